"""Many pressures on one isotherm: solve a few anchors from scratch, and start all the points from their interpolant.

Each point is still converged by Newton's method, so its value does not depend on the anchors. It inherits their
checks only if they all lie on one smooth branch, and all are clearly stable or all clearly metastable.
"""

import math

import numpy as np

from fastsol.engine.jit import compiled, inlined
from fastsol.engine.status import OK
from fastsol.engine.tile import Tile, from_lane
from fastsol.engine.vector_math import at_least, at_most, select
from fastsol.models.peng_robinson.binary import points
from fastsol.models.peng_robinson.binary.phases import OTHER, SOLUTION
from fastsol.models.peng_robinson.binary.stability import CLEAR

SCRATCH = ("boundary", "position", "own_B1")

_ANCHORS = 8
_SHORTEST_RUN = 3 * _ANCHORS
_ROUGHEST = 1.5e-3  # the highest Chebyshev terms, over the least value
_NODES = -np.cos(np.linspace(0, np.pi, _ANCHORS))
_TO_POWERS = np.linalg.inv(np.vander(_NODES, increasing=True))


@inlined
def _power(values: Tile, k: int, n: int) -> float:
    total = 0.0
    for j in range(_ANCHORS):
        total += _TO_POWERS[n, j] * values[k, j]
    return total


@inlined
def _interpolate(values: Tile, k: int, tile: Tile, count: int) -> bool:
    """Replace the anchors' values by their polynomial at every point, and tell whether that is smooth."""
    c0, c1, c2, c3 = _power(values, k, 0), _power(values, k, 1), _power(values, k, 2), _power(values, k, 3)
    c4, c5, c6, c7 = _power(values, k, 4), _power(values, k, 5), _power(values, k, 6), _power(values, k, 7)
    least = at_most(values[k, 0], values[k, _ANCHORS - 1])
    for i in range(count):
        u = tile.position[i]
        square = u * u
        values[k, i] = c0 + c1 * u + square * (c2 + c3 * u + square * (c4 + c5 * u + square * (c6 + c7 * u)))
    # The last term keeps away from the solvent's vapour pressure, where rounding would tell two starts apart.
    return abs(c6) / 32 + abs(c7) / 64 + 1e-3 * _ROUGHEST * c0 < _ROUGHEST * least


@compiled
def _solve_run(tile: Tile, count: int) -> bool:
    """Solve points that differ in pressure alone, unless their anchors speak against it."""
    low, high = at_most(tile.B1[0], tile.B1[count - 1]), at_least(tile.B1[0], tile.B1[count - 1])
    centre, scale, outside = 0.5 * (high + low), 2.0 / (high - low), 0
    for i in range(count):
        tile.own_B1[i], tile.position[i] = tile.B1[i], (tile.B1[i] - centre) * scale
        outside += abs(tile.position[i]) > 1.000001
    if outside or not high > 1.001 * low:
        return False
    for j in range(_ANCHORS):
        tile.B1[j] = centre + _NODES[j] / scale
    points.solve_each(tile, _ANCHORS)
    stable, metastable = 0, 0
    for j in range(_ANCHORS):
        tile.B1[j] = tile.own_B1[j]
        stable, metastable = stable + (tile.clearance[j] > CLEAR), metastable + (tile.clearance[j] < -CLEAR)
    solid = tile.solid[0] != 0.0
    smooth = stable == _ANCHORS or (solid and metastable == _ANCHORS)
    smooth = smooth and _interpolate(tile.w, SOLUTION, tile, count) and _interpolate(tile.eta, SOLUTION, tile, count)
    if smooth and not solid:
        smooth = _interpolate(tile.w, OTHER, tile, count) and _interpolate(tile.eta, OTHER, tile, count)
    if smooth:
        for i in range(count):
            tile.clearance[i] = math.inf if stable else -math.inf
        points.converge(tile, count, solid)
    return smooth


@compiled
def _mark_runs(tile: Tile, count: int) -> int:
    """Mark each point whose equations differ from the next one's by more than the pressure, and count them."""
    marks, following = 0, from_lane(tile, 1)
    for i in range(count - 1):
        same = (tile.a0[i] == following.a0[i]) & (tile.a1[i] == following.a1[i]) & (tile.a2[i] == following.a2[i])
        same &= (tile.swell[i] == following.swell[i]) & (tile.solid[i] == following.solid[i])
        same &= (tile.ln_solid_B[i] == following.ln_solid_B[i]) & (tile.poynting[i] == following.poynting[i])
        same &= (tile.status[i] == OK) & (following.status[i] == OK)
        tile.boundary[i] = select(same, 0.0, 1.0)
        marks += not same
    tile.boundary[count - 1] = 1.0
    return marks


@compiled
def solve_tile(tile: Tile, count: int) -> None:
    """Solve each long run from anchors, halving it where that fails, and the points in between from scratch."""
    marks = _mark_runs(tile, count)
    solved, start = 0, 0 if marks <= count - _SHORTEST_RUN else count
    while start < count:
        stop = start if marks else count - 1
        while tile.boundary[stop] == 0.0:
            stop += 1
        length = stop + 1 - start
        while length >= _SHORTEST_RUN and not _solve_run(from_lane(tile, start), length):
            length //= 2
        if length >= _SHORTEST_RUN:
            if solved < start:
                points.solve_each(from_lane(tile, solved), start - solved)
            solved = start + length
        start += length
    if solved < count:
        points.solve_each(from_lane(tile, solved), count - solved)
