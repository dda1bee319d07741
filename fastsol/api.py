"""The questions that fastsol answers over a grid."""

from collections.abc import Iterable, Sequence
from typing import Any

import xarray as xr

from fastsol.grid.blocks import thread_count
from fastsol.grid.dataset import evaluate
from fastsol.grid.planning import make_plan
from fastsol.physical_constants import ROOM_TEMPERATURE, STANDARD_PRESSURE
from fastsol.system.questions import HENRY, MISCIBILITY, SOLUBILITY
from fastsol.system.system import Party

Substances = str | Party | Sequence[str | Party]


def solubility(
    solute: Substances,
    solvent: Substances,
    T: Any,
    P: Any = STANDARD_PRESSURE,
    *,
    model: str | None = None,
    derivatives: Iterable[str] = (),
    interval: bool = False,
    threads: int | None = None,
    **parameters: Any,
) -> xr.Dataset:
    """The mole fraction `x` of solute in the solvent-rich phase at saturation, with a `status` for each point.

    T, P (the total pressure) and every numeric parameter may be a number in SI units, a string or pint quantity with
    a unit, a 1-D array, which becomes a dimension, or a DataArray, which broadcasts by dimension name. A list of
    solutes or of solvents becomes a dimension too. Dask-backed input gives a lazy result.

    `parameters` are the model's (see `fastsol models`), or constants under names such as "solute.Tc".
    Each name in `derivatives` adds a variable `dlnx_d<name>`. `threads` defaults to every core.
    """
    workers = thread_count(threads)
    return evaluate(
        make_plan(SOLUBILITY, solute, solvent, {"T": T, "P": P}, model, parameters, derivatives, interval), workers
    )


def henry(
    solute: Substances,
    solvent: Substances,
    T: Any,
    *,
    model: str | None = None,
    derivatives: Iterable[str] = (),
    interval: bool = False,
    threads: int | None = None,
    **parameters: Any,
) -> xr.Dataset:
    """Henry's constant `H` = lim f/x in Pa, at the solvent's vapour pressure. The arguments are as in `solubility`."""
    workers = thread_count(threads)
    return evaluate(make_plan(HENRY, solute, solvent, {"T": T}, model, parameters, derivatives, interval), workers)


def miscibility(
    a: Substances,
    b: Substances,
    T: Any = ROOM_TEMPERATURE,
    *,
    model: str | None = None,
    threads: int | None = None,
    **parameters: Any,
) -> xr.Dataset:
    """Whether two liquids mix in all proportions, as the boolean `miscible`. `a` is the solute and `b` the solvent."""
    workers = thread_count(threads)
    return evaluate(make_plan(MISCIBILITY, a, b, {"T": T}, model, parameters), workers)
