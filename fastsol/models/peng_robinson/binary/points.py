"""Every point of a tile from scratch: Newton's method from the pure components, and then the checks of its answer."""

import math

from fastsol.engine.jit import compiled, inlined
from fastsol.engine.status import OK
from fastsol.engine.tile import Tile
from fastsol.engine.vector_math import replaced, select
from fastsol.models.peng_robinson import cubic, equation
from fastsol.models.peng_robinson.binary import mixing, newton, phases, stability
from fastsol.models.peng_robinson.binary.phases import OTHER, SOLUTION


@inlined
def _start(tile: Tile, k: int, count: int, w: float) -> None:
    for i in range(count):
        tile.w[k, i] = w
    phases.densities_of(tile, k, count, True)
    for i in range(count):
        tile.eta[k, i] = cubic.stable_eta(tile, i)


@inlined
def _verify(tile: Tile, k: int, count: int) -> None:
    """Doubt a phase that is barely stable, or that has ended on the density of higher Gibbs energy."""
    ambiguous = 0
    for i in range(count):
        q, B = mixing.mixed(mixing.mixture_at(tile, i), tile.w[k, i])
        ambiguous += (q > equation.CRITICAL_Q) & (B < equation.OMEGA_B)
    if ambiguous:
        phases.densities_of(tile, k, count, True)
    for i in range(count):
        eta = tile.eta[k, i]
        wrong = (ambiguous > 0) & (tile.excess[i] < math.inf) & (abs(cubic.stable_eta(tile, i) - eta) > 1e-6 * eta)
        sound = (not wrong) & (phases.stability(tile, k, i) > stability.NEAR_CRITICAL)
        absent = (k == OTHER) & (tile.solid[i] != 0.0)
        tile.clearance[i] = replaced(not (sound | absent), math.nan, tile.clearance[i])


@compiled
def converge(tile: Tile, count: int, solid: bool) -> None:
    """Iterate the points of one kind from where they stand. Those that fail get a NaN `clearance`."""
    for i in range(count):
        tile.error[i] = select((tile.clearance[i] == tile.clearance[i]) & ((tile.solid[i] != 0.0) == solid), 1.0, 0.0)
    if solid:
        newton.iterate_solid(tile, count)
    else:
        newton.iterate_split(tile, count)
    for i in range(count):
        tile.clearance[i] = replaced(not tile.error[i] <= newton.TOLERANCE, math.nan, tile.clearance[i])


@compiled
def solve_each(tile: Tile, count: int) -> None:
    """`clearance` ends as the distance of the nearest rival phase from the tangent plane, or NaN for a doubt."""
    solids = 0
    for i in range(count):
        solids += tile.solid[i] != 0.0
        tile.clearance[i] = select(tile.status[i] == OK, math.inf, math.nan)
    _start(tile, SOLUTION, count, 0.0)
    for i in range(count):
        tile.solvent_eta[i] = tile.eta[SOLUTION, i]
    if solids:
        converge(tile, count, True)
    if solids < count:
        _start(tile, OTHER, count, 1.0)
        converge(tile, count, False)
        phases.evaluate_other(tile, count)
        _verify(tile, OTHER, count)
    phases.evaluate_solution(tile, count)
    _verify(tile, SOLUTION, count)
    stability.trace_back(tile, count)
    # The check changes no solid's root, only its status.
    if tile.check_stability[0] != 0.0 and (solids < count or tile.values_only[0] == 0.0):
        stability.check(tile, count)
