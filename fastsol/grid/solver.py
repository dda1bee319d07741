"""The array layer: equations bound to plain arrays, and solved one block at a time. Fitting loops work here."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fastsol.engine import driver
from fastsol.engine.status import CAUSES, MEANINGS
from fastsol.engine.tile import LANES
from fastsol.quantities import Quantity
from fastsol.system.equations import Equations, Input

Region = tuple[slice, ...]
_NO_ISOTHERMS = np.zeros(0, np.int64)
_NOTHING_STORED = np.zeros((0, 0, 0))
_NO_SURVEY = (np.zeros((0, 0)),) * 2
_POINTS_PER_NOTE = 8


def part_of(array: Any, region: Region) -> Any:
    """The part of a laid-out argument that a region needs."""
    if isinstance(array, float):
        return array
    return array[tuple(slice(None) if size == 1 else part for size, part in zip(array.shape, region, strict=True))]


def workspace(rows: int) -> NDArray[np.float64]:
    """A tile's memory, on a cache line's edge so that no vector straddles two."""
    memory = np.zeros(rows * LANES + 8)
    start = -memory.__array_interface__["data"][0] % 64 // 8
    return memory[start : start + rows * LANES].reshape(rows, LANES)


class Solver:
    """Results have a row for each output, then one for each derivative. What the equations lack is NaN."""

    def __init__(
        self, equations: Equations, derivatives: Sequence[str] = (), outputs: Sequence[Quantity] | None = None
    ) -> None:
        self.kernel = kernel = equations.kernel
        self.rows = {"T": driver.TEMPERATURE_ROW, "P": driver.PRESSURE_ROW}
        values, bounds, scales = ([fill] * kernel.first_coefficient for fill in (0.0, -math.inf, 0.0))
        for row in self.rows.values():
            values[row], bounds[row] = 1.0, 0.0
        for field, entry in equations.inputs.items():
            row = kernel.rows[field]
            if isinstance(entry, Input):
                self.rows[entry.name] = row
                values[row] = entry.value if isinstance(entry.value, (float, int)) else 1.0
                bounds[row], scales[row] = entry.quantity.lower_bound, entry.quantity.scale
            else:
                values[row] = entry
        self.inputs = np.array([values, bounds, scales], float)  # in the driver's order
        own = {(q.name, q.component): kernel.rows[equations.rows.get(q, q.name)] for q in equations.outputs}
        output_rows = [own.get((q.name, q.component)) for q in outputs or equations.outputs]
        derivative_rows = [self.rows.get(name) if kernel.differentiable else None for name in derivatives]
        self._absent = [k for k, row in enumerate((*output_rows, *derivative_rows)) if row is None]
        self.result_rows = len(output_rows) + len(derivatives)
        self._derivative_count = len(derivatives)
        self._fixed = (
            np.ascontiguousarray(equations.table, float).ravel(),
            np.array(equations.limits, float),
            *(
                np.array([row or driver.PRESSURE_ROW for row in rows], np.int64)
                for rows in (output_rows, derivative_rows)
            ),
        )

    def fingerprint(self) -> bytes:
        """Equal for two solvers just when they give the same results."""
        return self.kernel._sources.encode() + b"".join(array.tobytes() for array in (self.inputs, *self._fixed))

    def bind(
        self,
        arguments: Mapping[str, Any],
        shape: tuple[int, ...],
        results: NDArray[np.float64],
        statuses: NDArray[np.int8],
        offset: int = 0,
    ) -> tuple[Callable[[], NDArray[np.int64]], NDArray[np.float64]]:
        """A call that solves one block and returns its counts by status and cause, and the scalar inputs that it reads.

        The arguments are floats, or arrays that broadcast to `shape`. The block goes to `results[:, offset:]`.
        """
        size = math.prod(shape)
        inputs = self.inputs.copy()
        varying = {}
        for name, value in arguments.items():
            if name in self.rows and name != "P":
                if isinstance(value, float):
                    inputs[driver.VALUE, self.rows[name]] = value
                else:
                    varying[self.rows[name]] = value
        # An isotherm is a set of points that differ in P alone, and so share their coefficients.
        shapes = [value.shape for value in varying.values()]
        isotherm_shape = tuple(map(max, zip((1,) * len(shape), *shapes, strict=True)))
        isotherm_count = math.prod(isotherm_shape)
        matrix = np.empty((len(varying), *isotherm_shape))
        for index, value in enumerate(varying.values()):
            matrix[index] = value
        pressures = np.empty(shape)
        pressures[...] = arguments["P"]
        isotherms, stored = _NO_ISOTHERMS, _NOTHING_STORED
        survey, memory = self.kernel.survey, _NO_SURVEY
        if size >= survey.fewest_points:
            memory = np.empty((len(survey.rows), size)), np.empty((64 + size // _POINTS_PER_NOTE, survey.note_length))
        if isotherm_count < size:
            isotherms = np.empty(shape, np.int64)
            isotherms[...] = np.arange(isotherm_count).reshape(isotherm_shape)
            stored = np.empty((1 + 2 * self._derivative_count, self.kernel.coefficient_count, isotherm_count))
        # The compiled code checks nothing.
        assert results.shape == (self.result_rows, statuses.size) and offset + size <= statuses.size
        assert results.flags.c_contiguous and results.dtype == float and statuses.dtype == np.int8
        counts = np.zeros(len(MEANINGS) * CAUSES, np.int64)
        run = self.kernel.run
        bound = (
            *(inputs, *self._fixed, np.array(list(varying), np.int64), matrix.reshape(len(varying), isotherm_count)),
            *(isotherms.reshape(-1), pressures.reshape(-1), results, statuses, offset, counts),
            *(workspace(self.kernel.row_count), stored, *memory),
        )

        def solve() -> NDArray[np.int64]:
            counts.fill(0)
            run(*bound)
            for row in self._absent:
                results[row, offset : offset + size] = np.nan
            return counts

        return solve, inputs[driver.VALUE]
