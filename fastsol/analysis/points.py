"""The measurements that a fit works on, checked and in SI units."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from fastsol.analysis.objective import Vector
from fastsol.analysis.selection import select_system
from fastsol.errors import InputError
from fastsol.grid import arguments
from fastsol.physical_constants import STANDARD_PRESSURE
from fastsol.substances.substance import Substance
from fastsol.units import to_si

SAME_ISOTHERM = 0.5  # K


@dataclass(frozen=True)
class Points:
    T: Vector
    P: Vector
    x: Vector
    relative_uncertainty: Vector | None = None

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


def points_of(data: Any, solute: Substance, solvent: Substance, uncertainty: Any) -> Points:
    if not isinstance(data, xr.Dataset | pd.DataFrame | Mapping) or "T" not in data or "x" not in data:
        raise InputError("data must hold T, P and x, as read_measurements gives them")
    if "solute" in data or "solvent" in data:
        if not isinstance(data, xr.Dataset):
            names = [name for name in ("T", "P", "x", "x_uncertainty", "solute", "solvent") if name in data]
            data = xr.Dataset({name: ("point", np.asarray(data[name])) for name in names})
        data = select_system(data, solute, solvent)
    columns = data.variables if isinstance(data, xr.Dataset) else data
    given, values = {}, {}
    for name, unit in (("x", "1"), ("T", "K"), ("P", "Pa")):
        column = columns.get(name, STANDARD_PRESSURE)
        if not isinstance(column, xr.Variable):
            given[name] = column
        elif column.ndim != 1 or columns["x"].ndim != 1:
            column = data[name].broadcast_like(data["x"])
            column = column.transpose(*data["x"].dims).values.ravel() if name != "x" else column.values.ravel()
        elif column.attrs.get("units") != unit:
            given[name] = column = data[name]
        values[name] = np.asarray(to_si(column.data if isinstance(column, xr.Variable) else column, unit, name), float)
    x = np.atleast_1d(values["x"])
    T, P = (per_point(name, values[name], len(x)) for name in ("T", "P"))
    good = (x > 0) & (x <= 1) & (T > 0) & (P > 0) & np.isfinite(T + P)
    if not good.all():
        raise InputError(
            f"{np.sum(~good)} points lack a positive T and P or an x between 0 and 1, the first at index"
            f" {np.argmin(good)}; correct or remove them"
        )
    given.pop("x", None)
    arguments.warn_of_bare_units(given, values, solute, solvent)
    if uncertainty is None or uncertainty is False:
        return Points(T, P, x)
    if uncertainty is True:
        if "x_uncertainty" not in data:
            raise InputError("uncertainty=True needs data with x_uncertainty; or pass the uncertainties themselves")
        uncertainty = data["x_uncertainty"]
    relative = per_point("uncertainty", to_si(uncertainty, "1", "uncertainty"), len(x))
    relative = relative if isinstance(uncertainty, str) and "%" in uncertainty else relative / x
    if not ((relative > 0) & (relative < math.inf)).all():
        raise InputError("uncertainty: every point needs a positive one")
    return Points(T, P, x, relative)
