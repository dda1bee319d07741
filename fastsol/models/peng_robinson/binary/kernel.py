"""Solubility from the Peng-Robinson equation: of a solid below its melting point, and of a fluid otherwise."""

import math

from fastsol.engine.jit import compiled, inlined
from fastsol.engine.kernel import Kernel
from fastsol.engine.status import METASTABLE, MISCIBLE, OK
from fastsol.engine.tile import Table, Tile
from fastsol.engine.vector_math import at_least, bounded_exp, clip, log, replaced, select
from fastsol.models.peng_robinson import cubic, equation
from fastsol.models.peng_robinson.binary import causes, isotherms, mixing, newton, phases, search, stability
from fastsol.models.peng_robinson.binary.phases import OTHER, SOLUTION
from fastsol.models.shared import solid
from fastsol.physical_constants import GAS_CONSTANT

_LARGEST = 1e4  # of q and B; beyond it 1 - eta is lost in rounding


@compiled
def _prepare(tile: Tile, count: int, table: Table) -> None:
    mixing.prepare(tile, count)
    solids = 0
    for i in range(count):
        solids += tile.T[i] < 1.001 * tile.Tm[i]  # with room for the shifts that give derivatives
        # Roughly the largest q at any composition.
        b2 = 1.0 + tile.swell[i]
        q = at_least(at_least(tile.a0[i], abs(tile.a1[i]) / b2), abs(tile.a0[i] + tile.a1[i] + tile.a2[i]) / b2)
        tile.largest_B1[i] = select(q < _LARGEST, _LARGEST / at_least(b2, 1.0), 0.0)
    for i in range(0 if solids else count):
        tile.ln_solid_B[i], tile.poynting[i], tile.p0[i] = 0.0, 0.0, 0.0
    for i in range(count if solids else 0):
        tile.ln_solid_B[i] = solid.ln_sublimation_pressure(tile, i)
        tile.p0[i] = bounded_exp(tile.ln_solid_B[i])
    for i in range(count if solids else 0):
        tile.poynting[i] = tile.solid_volume[i] / tile.b1[i]
        tile.ln_solid_B[i] += log(tile.to_B[i]) - tile.solid_volume[i] * tile.p0[i] / (GAS_CONSTANT * tile.T[i])
    if solids and tile.vapour_correction[0] != 0.0:
        for i in range(count):
            fluid = tile.a0[i], tile.a1[i], tile.a2[i], tile.swell[i], tile.p0[i] * tile.to_B[i]
            q, B = mixing.mixed(fluid, 1.0)
            tile.q[i], tile.B[i] = q, clip(B, equation.LEAST_B, _LARGEST)
        cubic.solve_densities(tile, count, False)
        for i in range(count):
            tile.ln_solid_B[i] += equation.ln_phi(tile.q[i], tile.B[i], tile.light[i])


@compiled
def _why_unsaturated(tile: Tile, i: int) -> float:
    """The solvent may be frozen, or be a vapour that the solute, being more volatile, can't condense."""
    heavier, cold = tile.T[i] < tile.Tc1[i] and tile.Tc2[i] <= tile.Tc1[i], tile.T[i] < tile.frozen_below[i]
    if heavier or cold:
        tile.q[0], tile.B[0] = tile.a0[i], tile.B1[i]
        cubic.solve_densities(tile, 1, True)
        vapour = cubic.stable_eta(tile, 0) < equation.CRITICAL_ETA
        if heavier if vapour else cold:
            return causes.BOILED if vapour else causes.FROZEN
    return causes.ONE_PHASE if tile.solid[i] == 0.0 else causes.MELTED if tile.P[i] > tile.p0[i] else causes.SUBLIMED


@inlined
def _in_doubt(tile: Tile, i: int) -> bool:
    """A rival phase makes a solid's root metastable, but shows that a split is not the first."""
    clearance = tile.clearance[i]
    return (tile.status[i] == OK) & (not ((clearance >= 0.0) | ((clearance < 0.0) & (tile.solid[i] != 0.0))))


@compiled
def _solve(tile: Tile, count: int, table: Table) -> None:
    for i in range(count):
        tile.B1[i] = B1 = tile.P[i] * tile.to_B[i]
        held = (tile.P[i] > tile.p0[i]) | (tile.always_solid[i] != 0.0)
        tile.solid[i] = select((tile.T[i] < tile.Tm[i]) & held, 1.0, 0.0)
        sane = (B1 > equation.LEAST_B) & (tile.largest_B1[i] > B1)
        tile.status[i] = at_least(tile.status[i], select(sane, OK, causes.ABSURD))
    isotherms.solve_tile(tile, count)
    doubts = 0
    for i in range(count):
        doubts += _in_doubt(tile, i)
    for i in range(count if doubts else 0):
        if _in_doubt(tile, i):
            status = search.search(tile, i)
            tile.status[i] = _why_unsaturated(tile, i) if status == MISCIBLE else status
            tile.clearance[i] = 0.0
    for i in range(count):
        x, is_solid = tile.w[SOLUTION, i], tile.solid[i] != 0.0
        tile.x[i], tile.x_other[i] = x, select(is_solid, 1.0, tile.w[OTHER, i])
        tile.density[i] = phases.molar_density(tile, i)
        tile.enhancement[i] = select(is_solid, x * tile.P[i] / tile.p0[i], math.nan)
    for i in range(count):
        found = select(tile.x[i] < 1e-200, causes.UNDERFLOW, select(tile.overheated[i] != 0.0, causes.OVERHEATED, OK))
        found = select(tile.solid[i] * tile.rough_solid[i] != 0.0, causes.ROUGH_SOLID, found)
        tile.status[i] = at_least(tile.status[i], select(tile.clearance[i] < 0.0, METASTABLE, found))


@compiled
def _step(tile: Tile, count: int, table: Table) -> None:
    solids = 0
    for i in range(count):
        tile.B1[i] = tile.P[i] * tile.to_B[i]
        solids += tile.solid[i] != 0.0
    if solids < count:
        newton.evaluate_split(tile, count)
        for i in range(count):
            tile.ln_result[i] = newton.split_steps(tile, i)[0] / tile.x[i]
    if solids:
        newton.evaluate_solid(tile, count)
        for i in range(count):
            miss, slope = newton.solid_terms(tile, i)
            tile.ln_result[i] = replaced(tile.solid[i] != 0.0, miss / (slope * tile.x[i]), tile.ln_result[i])


SOLUBILITY = Kernel(
    "peng-robinson",
    inputs=(
        *mixing.INPUTS,
        *solid.INPUTS,
        *("Tm", "frozen_below", "always_solid", "rough_solid", "vapour_correction", "check_stability", "values_only"),
    ),
    coefficients=(*mixing.COEFFICIENTS, "largest_B1", "p0", "ln_solid_B", "poynting"),
    outputs=("x", "x_other", "density", "enhancement"),
    scratch=(*phases.SCRATCH, *newton.SCRATCH, *stability.SCRATCH, *search.SCRATCH, *isotherms.SCRATCH, "solid"),
    prepare=_prepare,
    solve=_solve,
    step=_step,
)
