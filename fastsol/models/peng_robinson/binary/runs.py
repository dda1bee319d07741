"""The survey of runs of points along which one input rises or falls, be it P, T or any other.

A run is halved until its neighbouring anchors are alike, which also finds its boundaries to the point. All the runs of
a block are halved together, so that their anchors fill whole tiles.
"""

import math

import numpy as np

from fastsol.engine.driver import Array, Block
from fastsol.engine.jit import compiled, inlined
from fastsol.engine.tile import LANES, Table, Tile
from fastsol.engine.vector_math import select
from fastsol.models.peng_robinson.binary import anchors, hints, points
from fastsol.models.peng_robinson.binary.anchors import AXIS, LEFT, POINT, PRESSURE, RIGHT, VERDICT
from fastsol.models.peng_robinson.binary.phases import OTHER, SOLUTION

SCRATCH = ("left", "right", "knots")  # the first two list the anchors of the stretches that wait for a polynomial
SHORTEST = 24

_FIRST_STRETCHES = 4
_KNOTS = 6  # between two anchors
_NODES = -np.cos(np.linspace(0, np.pi, _KNOTS + 2))
_TO_POWERS = np.linalg.inv(np.vander(_NODES, increasing=True))
_ROUGHEST = 1.5e-3  # the highest Chebyshev terms, over the mean
_ROUGHEST_IF_LONG, _LONG = 3e-5, 64  # where another anchor costs less than a second Newton step at every point
_CHUNK = 64


@compiled
def _steady_until(values: Array, start: int, stop: int, direction: float) -> int:
    """The end of the values from `start` that all rise (direction 1), all fall (-1) or are all equal (0)."""
    while start + 1 < stop:
        part, count, breaks = values[start:], min(_CHUNK, stop - 1 - start), 0
        for i in range(count):
            breaks += not _follows(part[i], part[i + 1], direction)
        if breaks:
            while _follows(values[start], values[start + 1], direction):
                start += 1
            return start + 1
        start += count
    return stop


@inlined
def _follows(value: float, next_value: float, direction: float) -> bool:
    return ((next_value - value) * direction > 0.0) | ((direction == 0.0) & (next_value == value))


@compiled
def _run_from(block: Block, start: int) -> tuple[int, int]:
    """The end of the run that starts at a point, and its axis."""
    stop, axis, shared = len(block.pressures), PRESSURE, len(block.isotherms) > 0
    for k in range(0 if shared else len(block.varying_rows)):
        if block.varying[k, start] != block.varying[k, start + 1]:
            axis = k
    values = block.pressures if axis == PRESSURE else block.varying[axis]
    stop = _steady_until(values, start, stop, math.copysign(1.0, values[start + 1] - values[start]))
    if shared:
        return _steady_until(block.isotherms, start, stop, 0.0), axis
    for k in range(PRESSURE, len(block.varying_rows)):
        if k != axis:
            stop = _steady_until(block.pressures if k == PRESSURE else block.varying[k], start, stop, 0.0)
    return stop, axis


@compiled
def _add(block: Block, total: int, point: int, axis: float, left: int, right: int) -> int:
    note = block.notes[total]
    note[POINT], note[AXIS], note[LEFT], note[RIGHT] = point, axis, left, right
    return total + 1


@compiled
def _halve(block: Block, total: int, left: int, right: int) -> int:
    """Add an anchor between two. With no room for it, or no hope, the points between are left without a verdict."""
    a, b = block.notes[left], block.notes[right]
    if total < len(block.notes) and not (anchors.is_hopeless(a) and anchors.is_hopeless(b)):
        return _add(block, total, int(a[POINT] + b[POINT]) // 2, a[AXIS], left, right)
    hints.fill(block, VERDICT, int(a[POINT]) + 1, int(b[POINT]), math.nan)
    return total


@inlined
def _power(n: int, a: float, knots: Array, b: float) -> float:
    total = _TO_POWERS[n, 0] * a + _TO_POWERS[n, _KNOTS + 1] * b
    for j in range(_KNOTS):
        total += _TO_POWERS[n, j + 1] * knots[j]
    return total


@compiled
def _interpolate(block: Block, row: int, a: Array, knots: Array, b: Array) -> bool:
    """Fill a row of hints between two anchors with the polynomial through the knots, if that is smooth."""
    y, z, start, stop = a[row], b[row], int(a[POINT]), int(b[POINT])
    c0, c1, c2, c3 = _power(0, y, knots, z), _power(1, y, knots, z), _power(2, y, knots, z), _power(3, y, knots, z)
    c4, c5, c6, c7 = _power(4, y, knots, z), _power(5, y, knots, z), _power(6, y, knots, z), _power(7, y, knots, z)
    if not abs(c6) / 32 + abs(c7) / 64 < c0 * (_ROUGHEST_IF_LONG if stop - start > _LONG else _ROUGHEST):
        return False
    values = block.pressures if a[AXIS] == PRESSURE else block.varying[int(a[AXIS])]
    centre, scale = 0.5 * (values[start] + values[stop]), 2.0 / (values[stop] - values[start])
    source, target = values[start + 1 :], block.hints[row][start + 1 :]
    for i in range(stop - start - 1):
        u = (source[i] - centre) * scale
        square = u * u
        target[i] = c0 + c1 * u + square * (c2 + c3 * u + square * (c4 + c5 * u + square * (c6 + c7 * u)))
    return True


@compiled
def _converge_knots(tile: Tile, block: Block, stretches: int, table: Table) -> None:
    """Newton's method at the knots of each stretch, from the straight line between its anchors."""
    for n in range(stretches):
        a, b = block.notes[int(tile.left[n])], block.notes[int(tile.right[n])]
        axis = int(a[AXIS])
        row = block.work[anchors.row_of(block, axis)]
        low, high = anchors.value_at(block, axis, int(a[POINT])), anchors.value_at(block, axis, int(b[POINT]))
        for j in range(_KNOTS):
            i, share = n * _KNOTS + j, 0.5 + 0.5 * _NODES[j + 1]
            anchors.load(block, i, int(a[POINT]))
            row[i], tile.verdict[i] = low + share * (high - low), a[VERDICT]
            tile.w[SOLUTION, i], tile.eta[SOLUTION, i] = a[1] + share * (b[1] - a[1]), a[2] + share * (b[2] - a[2])
            tile.w[OTHER, i], tile.eta[OTHER, i] = a[3] + share * (b[3] - a[3]), a[4] + share * (b[4] - a[4])
    used, solids = stretches * _KNOTS, 0
    count = anchors.make_ready(tile, block, used, table)
    for i in range(count):
        apt = (i < used) & ((tile.verdict[i] >= hints.SOLID) == (tile.solid[i] != 0.0))
        tile.clearance[i] = select(apt, 0.0, math.nan)
        solids += tile.solid[i] != 0.0
    if solids:
        points.converge(tile, count, True)
    if solids < count:
        points.converge(tile, count, False)
    for i in range(count):
        tile.w[SOLUTION, i] += tile.clearance[i]  # NaN where a knot has failed


@compiled
def _guess(tile: Tile, block: Block, stretches: int, total: int, table: Table) -> int:
    """Give the waiting stretches their guesses, and halve those that turn out not to be smooth."""
    _converge_knots(tile, block, stretches, table)
    for n in range(stretches):
        left, right = int(tile.left[n]), int(tile.right[n])
        a, b, smooth = block.notes[left], block.notes[right], True
        for row in range(hints.phase_rows(a[VERDICT])):
            for j in range(_KNOTS):
                i = n * _KNOTS + j
                tile.knots[j] = tile.eta[row // 2, i] if row % 2 else tile.w[row // 2, i]
            smooth = smooth and _interpolate(block, 1 + row, a, tile.knots, b)
        if smooth:
            hints.fill(block, VERDICT, int(a[POINT]) + 1, int(b[POINT]), a[VERDICT] + hints.GUESS)
        else:
            total = _halve(block, total, left, right)
    return total


@compiled
def _solve_anchors(tile: Tile, block: Block, start: int, stop: int, table: Table) -> None:
    for first in range(start, stop, LANES):
        count = min(LANES, stop - first)
        for i in range(count):
            anchors.load(block, i, int(block.notes[first + i, POINT]))
        anchors.solve(tile, block, first, count, table)
    for n in range(start, stop):
        for row in range(len(block.hints)):
            block.hints[row, int(block.notes[n, POINT])] = block.notes[n, row]


@compiled
def _judge(tile: Tile, block: Block, start: int, stop: int, table: Table) -> int:
    """Settle or halve the stretches on both sides of some anchors, and return the new count of all anchors."""
    total, waiting = stop, 0
    for side in range(2 * start, 2 * stop):
        n = side // 2
        left, right = (n, int(block.notes[n, RIGHT])) if side % 2 else (int(block.notes[n, LEFT]), n)
        a, b = block.notes[left], block.notes[right]
        if b[POINT] - a[POINT] < 2:
            continue
        if not anchors.are_alike(a, b):
            total = _halve(block, total, left, right)
        elif anchors.has_value(a):
            tile.left[waiting], tile.right[waiting] = left, right
            waiting += 1
            if waiting == LANES // _KNOTS:
                total, waiting = _guess(tile, block, waiting, total, table), 0
        else:
            for row in range(len(block.hints)):
                hints.fill(block, row, int(a[POINT]) + 1, int(b[POINT]), a[VERDICT] if row == VERDICT else 0.5)
    return _guess(tile, block, waiting, total, table) if waiting else total


@compiled
def survey(tile: Tile, block: Block, table: Table) -> bool:
    """False, with nothing done, if most points lie in no long run."""
    size, start, total, covered = len(block.pressures), 0, 0, 0
    while start < size:
        stop, axis = _run_from(block, start) if start + SHORTEST <= size else (size, PRESSURE)
        if stop - start >= SHORTEST and total + _FIRST_STRETCHES < len(block.notes):
            for j in range(_FIRST_STRETCHES + 1):
                point = start + j * (stop - 1 - start) // _FIRST_STRETCHES
                total = _add(block, total, point, axis, total - 1 if j else total, total)
            covered += stop - start
        elif stop > 2 * covered + 8 * LANES:
            return False
        else:
            hints.fill(block, VERDICT, start, stop, math.nan)
        start = stop
    if 2 * covered < size:
        return False
    solved = 0
    while solved < total:
        _solve_anchors(tile, block, solved, total, table)
        solved, total = total, _judge(tile, block, solved, total, table)
    return True
