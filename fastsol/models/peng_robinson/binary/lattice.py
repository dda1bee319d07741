"""The survey of points that are scattered over two inputs, mostly T and P: a lattice of anchors is laid over them.

A point takes its verdict and its guess from the corners of its cell, if those are all alike.
"""

import math

import numpy as np

from fastsol.engine.driver import Array, Block
from fastsol.engine.jit import compiled, inlined
from fastsol.engine.tile import LANES, Table, Tile
from fastsol.engine.vector_math import at_least, at_most
from fastsol.models.peng_robinson.binary import anchors, hints, points
from fastsol.models.peng_robinson.binary.anchors import AXIS, PRESSURE, VERDICT

_FEWEST_POINTS = 1024
_POINTS_PER_CELL = 32
_CELL_VERDICT = AXIS  # the place in the note of a cell's first corner

Span = tuple[int, float, float]  # an axis, its least value and its width


@compiled
def _span(block: Block, axis: int) -> Span:
    """A NaN is passed over, unless it comes first."""
    values = block.pressures if axis == PRESSURE else block.varying[axis]
    low, high = values[0], values[0]
    for i in range(len(values)):
        low, high = at_most(low, values[i]), at_least(high, values[i])
    return axis, low, high - low


@compiled
def _solve_corners(tile: Tile, block: Block, spans: tuple[Span, Span], cells: tuple[int, int], table: Table) -> None:
    corners = (cells[0] + 1) * (cells[1] + 1)
    for first in range(0, corners, LANES):
        count = min(LANES, corners - first)
        for i in range(count):
            anchors.load(block, i, 0)
            places = divmod(first + i, cells[1] + 1)
            for k in range(2):
                axis, low, width = spans[k]
                block.work[anchors.row_of(block, axis), i] = low + width * places[k] / cells[k]
        anchors.solve(tile, block, first, count, table)


@compiled
def _judge_cells(notes: Array, cells: tuple[int, int]) -> None:
    stride = cells[1] + 1
    for n in range(cells[0] * stride - 1):
        corners, alike = (n, n + 1, n + stride, n + stride + 1), n % stride < cells[1]
        for j in range(4):
            for k in range(j):
                alike = alike and anchors.are_alike(notes[corners[j]], notes[corners[k]])
        verdict = notes[n, VERDICT] + (hints.GUESS if anchors.has_value(notes[n]) else 0.0)
        notes[n, _CELL_VERDICT] = verdict if alike else math.nan


@inlined
def _position(block: Block, point: int, span: Span, cells: int) -> float:
    axis, low, width = span
    return (anchors.value_at(block, axis, point) - low) * (cells / width)


@compiled
def _solve_rest(tile: Tile, block: Block, count: int, table: Table) -> None:
    """Solve from scratch the points that `left` lists."""
    for i in range(count):
        anchors.load(block, i, int(tile.left[i]))
    points.attempt(tile, anchors.make_ready(tile, block, count, table))
    hint = block.notes[len(block.notes) - 1]
    for i in range(count):
        anchors.conclude(tile, i, hint)
        for row in range(len(block.hints)):
            block.hints[row, int(tile.left[i])] = hint[row]


@compiled
def _give_hints(tile: Tile, block: Block, spans: tuple[Span, Span], cells: tuple[int, int], table: Table) -> None:
    waiting, notes, stride = 0, block.notes, np.uint64(cells[1] + 1)
    for point in range(len(block.pressures)):
        u, v = _position(block, point, spans[0], cells[0]), _position(block, point, spans[1], cells[1])
        verdict = math.nan
        if u >= 0.0 and v >= 0.0:
            j, k = min(int(u), cells[0] - 1), min(int(v), cells[1] - 1)
            n, one = np.uint64(j * (cells[1] + 1) + k), np.uint64(1)
            u, v, verdict = u - j, v - k, notes[n, _CELL_VERDICT]
            for row in range(1, 5):
                near = notes[n, row] + v * (notes[n + one, row] - notes[n, row])
                far = notes[n + stride, row] + v * (notes[n + stride + one, row] - notes[n + stride, row])
                block.hints[row, point] = near + u * (far - near)
        block.hints[VERDICT, point] = verdict
        if math.isnan(verdict):
            tile.left[waiting] = point
            waiting += 1
            if waiting == LANES:
                _solve_rest(tile, block, waiting, table)
                waiting = 0
    if waiting:
        _solve_rest(tile, block, waiting, table)


@compiled
def survey(tile: Tile, block: Block, table: Table) -> bool:
    """False, with nothing done, if the points are few or differ in more than two inputs."""
    if len(block.pressures) < _FEWEST_POINTS:
        return False
    found, spans = 0, ((PRESSURE, 0.0, 0.0), (PRESSURE, 0.0, 0.0))
    for axis in range(PRESSURE, len(block.varying_rows)):
        span = _span(block, axis)
        if not span[2] < math.inf:
            return False
        if span[2] > 0.0:
            found, spans = found + 1, (spans[1] if found else span, span)
    if not 1 <= found <= 2:
        return False
    # With one input both spans are the same, and the second decides where a corner lies.
    total = len(block.pressures) // _POINTS_PER_CELL
    side = int(math.sqrt(total))
    cells = (side, side) if found == 2 else (1, total // 2)
    _solve_corners(tile, block, spans, cells, table)
    _judge_cells(block.notes, cells)
    _give_hints(tile, block, spans, cells, table)
    return True
