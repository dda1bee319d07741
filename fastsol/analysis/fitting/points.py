"""The measurements that a fit works on, checked and in SI units."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from fastsol.analysis.fitting.objective import Vector
from fastsol.errors import InputError
from fastsol.grid import arguments
from fastsol.models.shared.inverse.questions import SATURATION_PRESSURE
from fastsol.physical_constants import STANDARD_PRESSURE
from fastsol.substances.substance import Substance
from fastsol.system.questions import HENRY, SOLUBILITY, Question
from fastsol.units import to_si
from fastsol.wording import either

SAME_ISOTHERM = 0.5  # K
OBJECTIVES = {"x": SOLUBILITY, "H": HENRY, "P": SATURATION_PRESSURE}
_UNITS = {"x": "1", "H": "Pa", "T": "K", "P": "Pa"}


@dataclass(frozen=True)
class Points:
    T: Vector
    P: Vector
    x: Vector  # the measured H, where that is the objective
    relative_uncertainty: Vector | None = None
    objective: str = "x"  # the quantity whose logarithm the model is to match
    phase: str = "liquid"  # that x is of, where pressures are matched

    @property
    def question(self) -> Question:
        return OBJECTIVES[self.objective]

    @property
    def measured(self) -> Vector:
        return self.P if self.objective == "P" else self.x

    @property
    def conditions(self) -> dict[str, Vector]:
        return {quantity.name: getattr(self, quantity.name) for quantity in self.question.conditions}

    @property
    def weights(self) -> Vector:
        return np.ones_like(self.x) if self.relative_uncertainty is None else 1 / self.relative_uncertainty

    def isotherms(self) -> np.ndarray:
        """Each point's isotherm, counted in rising T."""
        numbers, first, number = np.zeros(len(self.T), int), self.T.min(), 0
        for index in np.argsort(self.T):
            if self.T[index] > first + SAME_ISOTHERM:
                first, number = self.T[index], number + 1
            numbers[index] = number
        return numbers


def per_point(name: str, value: Any, count: int) -> Vector:
    values = np.array(value, float)
    if values.shape not in ((), (count,)):
        raise InputError(f"{name} must be one value, or one for each of the {count} points")
    return values if values.ndim else np.full(count, values)


def check_table(data: Any) -> None:
    if not isinstance(data, xr.Dataset | pd.DataFrame | Mapping) or "T" not in data or not ("x" in data or "H" in data):
        raise InputError("data must hold T, P and x, or T and H, as read_measurements gives them")


def _column(data: Any, name: str, main: str) -> Any:
    """A grid is flattened. A Variable stands for values that are known to be in SI units."""
    columns = data.variables if isinstance(data, xr.Dataset) else data
    column = columns.get(name, STANDARD_PRESSURE)
    if not isinstance(column, xr.Variable):
        return column
    if column.ndim != 1 or columns[main].ndim != 1:
        flat = data[name].broadcast_like(data[main]).transpose(*data[main].dims).values.ravel()
        return xr.DataArray(flat, attrs={"units": _UNITS[name]} | column.attrs)
    return column if column.attrs.get("units") == _UNITS[name] else data[name]


def _relative(uncertainty: Any, data: Any, main: str, values: Vector) -> Vector:
    if uncertainty is True:
        if f"{main}_uncertainty" not in data:
            python = f"uncertainty=True needs data with {main}_uncertainty; or pass the uncertainties themselves"
            raise InputError(either(python, "--weighted needs a file with uncertainties"))
        uncertainty = data[f"{main}_uncertainty"]
    share = isinstance(uncertainty, str) and "%" in uncertainty
    stated = per_point("uncertainty", to_si(uncertainty, "1" if share else _UNITS[main], "uncertainty"), len(values))
    relative = stated if share else stated / values
    if not ((relative > 0) & (relative < math.inf)).all():
        raise InputError("uncertainty: every point needs a positive one")
    return relative


def points_of(data: Any, solute: Substance, solvent: Substance, uncertainty: Any) -> Points:
    main, given, values = "x" if "x" in data else "H", {}, {}
    for name in (main, "T", "P"):
        if isinstance(column := _column(data, name, main), xr.Variable):
            values[name] = np.asarray(column.data, float)
        else:
            given[name], values[name] = column, np.asarray(to_si(column, _UNITS[name], name), float)
    x = np.atleast_1d(values[main])
    T, P = (per_point(name, values[name], len(x)) for name in ("T", "P"))
    good = (x > 0) & (x <= (1 if main == "x" else 1e300)) & (T > 0) & (P > 0) & np.isfinite(T + P)
    if not good.all():
        raise InputError(
            f"{np.sum(~good)} points lack a positive T and P or"
            f" {'an x between 0 and 1' if main == 'x' else 'a positive H'},"
            f" the first at index {np.argmin(good)}; correct or remove them"
        )
    arguments.warn_of_bare_units(given, values, solute, solvent)
    weighted = not (uncertainty is None or uncertainty is False)
    return Points(T, P, x, _relative(uncertainty, data, main, x) if weighted else None, main)
