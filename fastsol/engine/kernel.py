"""A kernel: one set of equations, declared as a tile layout and three functions of (tile, count, table)."""

import importlib
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any

from fastsol.engine import cache, driver
from fastsol.engine.jit import compiled
from fastsol.engine.sources import source_hash
from fastsol.engine.tile import Field, Table, Tile, first_rows, tile_view

TileFunction = Callable[[Tile, int, Table], None]


@compiled
def nothing(tile: Tile, count: int, table: Table) -> None:
    """For a kernel with no coefficients, or no derivatives."""


class Kernel:
    """Every tile has `T`, `P`, `status`, `error` and `ln_result`, and then the fields declared here.

    prepare  fills `coefficients` from T and `inputs`, once an isotherm. It reads no P and sets no status.
    solve    fills `outputs`, the main one first, and raises `status` where a point needs it. Points whose input is
             invalid arrive flagged, with any values at all; they must not make it slow, and their results are dropped.
    step     sets `ln_result` to the logarithm of the main output after one exact Newton step from the root that
             `solve` left in the tile, and leaves that root as it is. The driver shifts an input and calls it, which
             gives derivatives. A term that no input changes may be left out. Explicit equations are just evaluated
             again. Without `step` there are no derivatives.

    None of them may write an input, and only `prepare` may write a coefficient. `scratch` is free, and starts as junk.
    """

    def __init__(
        self,
        name: str,
        *,
        inputs: Sequence[Field],
        outputs: Sequence[Field],
        solve: TileFunction,
        coefficients: Sequence[Field] = (),
        scratch: Sequence[Field] = (),
        prepare: TileFunction = nothing,
        step: TileFunction = nothing,
    ) -> None:
        self.name = name
        self.differentiable = step is not nothing
        self._functions = (prepare, solve, step)
        self._fields = (*driver.COMMON_FIELDS, *inputs, *coefficients, *outputs, *scratch)
        self.rows, self.row_count = first_rows(self._fields)
        self.first_coefficient = first_rows((*driver.COMMON_FIELDS, *inputs))[1]
        self.coefficient_count = first_rows(coefficients)[1]
        # Hashed now, while the files on disk are the ones just imported.
        self._module = solve.__module__
        modules = sorted({__name__, *(function.__module__ for function in self._functions)})
        self._sources = repr((self._fields, [source_hash(module) for module in modules]))
        self._sources += repr([function.__qualname__ for function in self._functions])
        _KERNELS[name] = self

    def compile(self) -> Any:
        """numba's compile result, made afresh."""
        first_output = self.first_coefficient + self.coefficient_count
        run = driver.build(tile_view(self.name, self._fields), *self._functions, self.first_coefficient, first_output)
        run.__qualname__ += f".{self.name}"
        return cache.compile_function(run, driver.SIGNATURE)

    @cached_property
    def run(self) -> Callable[..., None]:
        """The compiled driver. Its arrays must be exactly those of `driver.SIGNATURE`."""
        return cache.load_or_compile(self.name, self._sources, self.compile)

    def __reduce__(self) -> tuple[Any, ...]:
        return _find, (self._module, self.name)


_KERNELS: dict[str, Kernel] = {}


def _find(module: str, name: str) -> Kernel:
    """A worker process gets a kernel by its name, and loads or compiles it there."""
    importlib.import_module(module)
    return _KERNELS[name]
