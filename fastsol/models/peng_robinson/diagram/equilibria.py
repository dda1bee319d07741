"""The equations of each kind of line, and Newton's method on them.

A state is ln T, ln P and then (u, v) of up to three phases. A line has one equation fewer than unknowns, and the
last is supplied by a plane on which the answer must lie.
"""

import math
from typing import Any

from fastsol.engine.jit import compiled
from fastsol.engine.tile import Table
from fastsol.models.peng_robinson.diagram.helmholtz import Pair, criticality, isotherm_at, potentials, solid_potential

VAPOUR_PRESSURE, CRITICAL, LLV, SLV, AZEOTROPE, END_POINT = range(6)
PHASES = (2, 1, 3, 2, 2, 2)  # fluid ones, by kind; an end point's first is the critical one
WIDTH = 8
PURE = 1e4  # |u| of a pure component: beyond the solubility of a wax in liquid helium

# The rows of `work`. The first hold the Jacobian and its inverse, side by side.
NORMAL, TANGENT, STRIDES, RIVAL, GUESS, HEADING, _AHEAD, _BEHIND, WORK_ROWS = range(WIDTH, WIDTH + 9)
WORK_COLUMNS = 2 * WIDTH
_DIFFERENCE = 1e-5
_TOLERANCE = 1e-6  # in strides, on the last step; what remains after it is far smaller
_LONGEST_STEP = 8.0  # in strides

Matrix = Any


@compiled
def set_strides(constants: Table, state: Table, strides: Table) -> None:
    """How far each unknown may move between two points of a line, for the line to look smooth."""
    thinness = 0.2 * min(constants[1], constants[4]) * math.exp(-state[1])
    strides[0] = min(0.006 * (1.0 + 0.01 * thinness), 0.02)
    strides[1] = min(0.025 * (1.0 + thinness), 1.5)
    for k in range(2, WIDTH):
        strides[k] = 0.08 + 0.3 * max(abs(state[k]) - 4.0, 0.0)


@compiled
def _residuals(kind: int, constants: Table, state: Table, towards: Pair, result: Table) -> None:
    isotherm = isotherm_at(constants, state[0])
    mu1, mu2, result[0] = potentials(isotherm, state[1], state[2], state[3])
    for k in range(1, PHASES[kind]):
        other1, other2, result[3 * k] = potentials(isotherm, state[1], state[2 + 2 * k], state[3 + 2 * k])
        result[3 * k - 2], result[3 * k - 1] = other1 - mu1, other2 - mu2
    last = 3 * PHASES[kind] - 2
    if kind == VAPOUR_PRESSURE:
        result[last] = abs(state[2]) - PURE
    elif kind == AZEOTROPE:
        result[last] = state[4] - state[2]
    elif kind == SLV:
        result[last] = mu2 - solid_potential(constants, isotherm, state[0], state[1])
    elif kind != LLV:
        result[last], result[last + 1], _, _ = criticality(isotherm, state[2], state[3], towards)


@compiled
def _invert(matrix: Matrix, size: int) -> None:
    """Gauss and Jordan's method with pivoting. The inverse of the leading square appears to its right."""
    for i in range(size):
        for j in range(size):
            matrix[i, size + j] = 1.0 if i == j else 0.0
    for k in range(size):
        pivot = k
        for i in range(k + 1, size):
            if abs(matrix[i, k]) > abs(matrix[pivot, k]):
                pivot = i
        scale = 1.0 / matrix[pivot, k]
        for j in range(k, 2 * size):
            value = matrix[pivot, j] * scale
            matrix[pivot, j] = matrix[k, j]
            matrix[k, j] = value
        for i in range(size):
            factor = matrix[i, k]
            for j in range(k, 2 * size if i != k and factor != 0.0 else k):
                matrix[i, j] -= factor * matrix[k, j]


@compiled
def _invert_jacobian(kind: int, constants: Table, state: Table, towards: Pair, work: Matrix) -> None:
    size, ahead, behind = 2 + 2 * PHASES[kind], work[_AHEAD], work[_BEHIND]
    for j in range(size):
        centre = state[j]
        state[j] = centre + _DIFFERENCE
        _residuals(kind, constants, state, towards, ahead)
        state[j] = centre - _DIFFERENCE
        _residuals(kind, constants, state, towards, behind)
        state[j] = centre
        for i in range(size):
            work[i, j] = (ahead[i] - behind[i]) * (0.5 / _DIFFERENCE)
        if kind != END_POINT:
            work[size - 1, j] = work[NORMAL, j]
    _invert(work, size)
    for j in range(size):
        work[TANGENT, j] = work[j, 2 * size - 1]


@compiled
def correct(kind: int, constants: Table, state: Table, work: Matrix, limit: int) -> bool:
    """Move `state` onto the line, within the plane whose normal is `work[NORMAL]`, and set `work[TANGENT]`.

    A Jacobian serves for as long as the steps shrink fast.
    """
    size, critical = 2 + 2 * PHASES[kind], (kind == CRITICAL) | (kind == END_POINT)
    misses, change, strides = work[_AHEAD], work[_BEHIND], work[STRIDES]
    towards, fresh, previous = (1.0, 0.0), True, math.inf
    for _ in range(limit):
        if fresh:
            if critical:
                towards = criticality(isotherm_at(constants, state[0]), state[2], state[3], towards)[2]
            _invert_jacobian(kind, constants, state, towards, work)
            set_strides(constants, state, strides)
        _residuals(kind, constants, state, towards, misses)
        length = 0.0
        for j in range(size):
            total = 0.0
            for i in range(size if kind == END_POINT else size - 1):
                total -= work[j, size + i] * misses[i]
            if not abs(total) < math.inf:
                return False
            change[j], length = total, max(length, abs(total) / strides[j])
        for j in range(size):
            state[j] += change[j] * min(1.0, _LONGEST_STEP / length)
        if length < _TOLERANCE * (1.0 if fresh else 1e-3):
            return True
        fresh, previous = length > min(0.2, 0.1 * previous), length
    return False
