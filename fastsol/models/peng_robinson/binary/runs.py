"""The survey of runs of points along which one input rises or falls, be it P, T or any other.

A run is halved until its neighbouring anchors are alike, which also finds its boundaries to the point. All the runs of
a block are halved together, so that their anchors fill whole tiles.
"""

import math

import numpy as np

from fastsol.engine.driver import Array, Block
from fastsol.engine.jit import compiled, inlined
from fastsol.engine.tile import LANES, Table, Tile, from_lane
from fastsol.engine.vector_math import polynomial, select
from fastsol.models.peng_robinson.binary import anchors, hints, points
from fastsol.models.peng_robinson.binary.anchors import POINT, PRESSURE, PROFILE, VERDICT
from fastsol.models.peng_robinson.binary.phases import OTHER, SOLUTION

SCRATCH = ("left", "right", "knots", "position")  # the first two list the anchors of the stretches that await a guess
SHORTEST = 24

# In an anchor's note: its run's axis and the anchors that it was put between. Then, of the stretch that follows it: the
# next anchor and its point, the verdict, and the map from the axis to the variable of the polynomials.
_AXIS, _LEFT, _RIGHT, _NEXT, _STOP, _STRETCH, _CENTRE, _SCALE = range(POINT + 1, POINT + 9)
_CURSOR = _LEFT  # in the first note, which is no anchor's: the stretch that the next tile starts in

_FIRST_STRETCHES = 4
_TERMS, _KNOTS = 8, 6  # a polynomial passes through two anchors and the knots between
_NODES = -np.cos(np.linspace(0, np.pi, _TERMS))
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
    phase, axis, shared = start % block.period, PRESSURE, len(block.isotherms) > 0
    for k in range(0 if shared else len(block.varying_rows)):
        if block.varying[k, start] != block.varying[k, start + 1]:
            axis = k
    values = block.pressures if axis == PRESSURE else block.varying[axis]
    stop = _steady_until(values, phase, block.period, math.copysign(1.0, values[phase + 1] - values[phase]))
    if shared:
        return start - phase + _steady_until(block.isotherms, phase, stop, 0.0), axis
    for k in range(PRESSURE, len(block.varying_rows)):
        if k != axis:
            stop = _steady_until(block.pressures if k == PRESSURE else block.varying[k], start, stop, 0.0)
    return stop, axis


@compiled
def _insert(notes: Array, total: int, point: int, axis: float, left: int, right: int) -> int:
    """Add an anchor after `left`. Until they are judged, the stretches on both sides have no verdict."""
    note, before = notes[total], notes[left]
    note[POINT], note[_AXIS], note[_LEFT], note[_RIGHT] = point, axis, left, right
    note[_NEXT], note[_STOP], note[_STRETCH] = before[_NEXT], before[_STOP], math.nan
    before[_NEXT], before[_STOP] = total, point
    return total + 1


@compiled
def _halve(notes: Array, total: int, left: int, right: int) -> int:
    """With no room for another anchor, or no hope, the points between two are left to be solved from scratch."""
    a, b = notes[left], notes[right]
    if total == len(notes) or (anchors.is_hopeless(a) and anchors.is_hopeless(b)):
        return total
    return _insert(notes, total, int(a[POINT] + b[POINT]) // 2, a[_AXIS], left, right)


@inlined
def _term(n: int, halves: tuple[float, float, float, float]) -> float:
    weights = _TO_POWERS[n]
    return (weights[0] * halves[0] + weights[1] * halves[1]) + (weights[2] * halves[2] + weights[3] * halves[3])


@compiled
def _fit(values: Array, terms: Array, roughest: float) -> bool:
    """Find the polynomial through the values at the nodes, and tell whether it is smooth."""
    # The nodes are symmetric, so the even terms need only the sums of opposite values, and the odd their differences.
    sums = values[0] + values[7], values[1] + values[6], values[2] + values[5], values[3] + values[4]
    differences = values[0] - values[7], values[1] - values[6], values[2] - values[5], values[3] - values[4]
    for n in range(0, _TERMS, 2):
        terms[n], terms[n + 1] = _term(n, sums), _term(n + 1, differences)
    return abs(terms[6]) / 32 + abs(terms[7]) / 64 < roughest * terms[0]


@compiled
def _converge_knots(tile: Tile, block: Block, stretches: int, table: Table) -> None:
    """Newton's method at the knots of each stretch, from the straight line between its anchors."""
    for n in range(stretches):
        a, b = block.notes[int(tile.left[n])], block.notes[int(tile.right[n])]
        axis = int(a[_AXIS])
        row = block.work[anchors.row_of(block, axis)]
        low, high = anchors.value_at(block, axis, int(a[POINT])), anchors.value_at(block, axis, int(b[POINT]))
        a[_CENTRE], a[_SCALE] = 0.5 * (low + high), 2.0 / (high - low)
        for k in range(PRESSURE, len(block.varying_rows)):
            value, lanes = anchors.value_at(block, k, int(a[POINT])), block.work[anchors.row_of(block, k)][n * _KNOTS :]
            for j in range(_KNOTS):
                lanes[j] = value
        for j in range(_KNOTS):
            i, share = n * _KNOTS + j, 0.5 + 0.5 * _NODES[j + 1]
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
        roughest = _ROUGHEST_IF_LONG if b[POINT] - a[POINT] > _LONG else _ROUGHEST
        for row in range(2 if a[VERDICT] >= hints.SOLID else 4):
            tile.knots[0], tile.knots[_TERMS - 1] = a[1 + row], b[1 + row]
            for j in range(_KNOTS):
                i = n * _KNOTS + j
                tile.knots[1 + j] = tile.eta[row // 2, i] if row % 2 else tile.w[row // 2, i]
            smooth = smooth and _fit(tile.knots, a[PROFILE + _TERMS * row :], roughest)
        if smooth:
            a[_STRETCH] = a[VERDICT] + hints.GUESS
        else:
            total = _halve(block.notes, total, left, right)
    return total


@compiled
def _solve_anchors(tile: Tile, block: Block, start: int, stop: int, table: Table) -> None:
    for first in range(start, stop, LANES):
        count = min(LANES, stop - first)
        for i in range(count):
            anchors.load(block, i, int(block.notes[first + i, POINT]))
        anchors.solve(tile, block, first, count, table)


@compiled
def _judge(tile: Tile, block: Block, start: int, stop: int, table: Table) -> int:
    """Settle or halve the stretches on both sides of some anchors, and return the new count of all anchors."""
    total, waiting = stop, 0
    for side in range(2 * start, 2 * stop):
        n = side // 2
        left, right = (n, int(block.notes[n, _RIGHT])) if side % 2 else (int(block.notes[n, _LEFT]), n)
        a, b = block.notes[left], block.notes[right]
        if b[POINT] - a[POINT] < 2:
            continue
        if not anchors.are_alike(a, b):
            total = _halve(block.notes, total, left, right)
        elif anchors.has_value(a):
            tile.left[waiting], tile.right[waiting] = left, right
            waiting += 1
            if waiting == LANES // _KNOTS:
                total, waiting = _guess(tile, block, waiting, total, table), 0
        else:
            a[_STRETCH] = a[VERDICT]
    return _guess(tile, block, waiting, total, table) if waiting else total


@compiled
def survey(tile: Tile, block: Block, table: Table) -> bool:
    """False, with nothing done, if most points lie in no long run."""
    size, notes, start, total, covered = block.size, block.notes, 0, 1, 0
    notes[0, POINT], notes[0, _CURSOR], notes[0, _STOP], notes[0, _STRETCH] = -1, 0, size, math.nan
    notes[0, _NEXT], notes[0, _AXIS] = 0, PRESSURE
    while start < size:
        stop, axis = _run_from(block, start) if start + SHORTEST <= size else (size, PRESSURE)
        if stop - start >= SHORTEST and total + _FIRST_STRETCHES < len(notes):
            for j in range(_FIRST_STRETCHES + 1):
                point = start + j * (stop - 1 - start) // _FIRST_STRETCHES
                total = _insert(notes, total, point, axis, total - 1, total)
            notes[total - 1 - _FIRST_STRETCHES, _LEFT] = total - 1 - _FIRST_STRETCHES  # no stretch joins two runs
            covered += stop - start
        elif stop > 2 * covered + 8 * LANES:
            return False
        start = stop
    if 2 * covered < size:
        return False
    solved = 1
    while solved < total:
        _solve_anchors(tile, block, solved, total, table)
        solved, total = total, _judge(tile, block, solved, total, table)
    return True


@inlined
def _terms(note: Array, row: int) -> tuple[float, ...]:
    c = note[PROFILE + _TERMS * row :]
    return c[0], c[1], c[2], c[3], c[4], c[5], c[6], c[7]


@inlined
def _interpolate(tile: Tile, k: int, count: int, note: Array) -> None:
    of_w, of_eta = _terms(note, 2 * k), _terms(note, 2 * k + 1)
    for i in range(count):
        tile.w[k, i], tile.eta[k, i] = polynomial(of_w, tile.position[i]), polynomial(of_eta, tile.position[i])


@compiled
def _recall_stretch(tile: Tile, count: int, note: Array, values: Array) -> None:
    verdict, centre, scale = note[_STRETCH], note[_CENTRE], note[_SCALE]
    for i in range(count):
        tile.verdict[i] = verdict
    if verdict >= hints.GUESS:
        for i in range(count):
            tile.position[i] = (values[i] - centre) * scale
        _interpolate(tile, SOLUTION, count, note)
        if verdict < hints.GUESS + hints.SOLID:
            _interpolate(tile, OTHER, count, note)


@compiled
def recall(tile: Tile, count: int, block: Block, start: int) -> None:
    """Give a tile its hints."""
    n, lane = int(block.notes[0, _CURSOR]), 0
    while lane < count:
        note = block.notes[n]
        if note[POINT] == start + lane:
            hints.take(tile, lane, note)
            lane += 1
        stop = min(int(note[_STOP]) - start, count)
        if lane < stop:
            values = block.work[anchors.row_of(block, int(note[_AXIS]))][lane:]
            _recall_stretch(from_lane(tile, lane), (stop - lane + 7) & -8, note, values)  # in whole vectors
        if note[_STOP] <= start + count:
            n = int(note[_NEXT])
        lane = stop
    block.notes[0, _CURSOR] = n
