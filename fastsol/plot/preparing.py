"""A result made ready to draw: whole again after xarray's `where` or `transpose`, and in the measure asked for."""

import json
from typing import Any

import xarray as xr

from fastsol.analysis import conversion
from fastsol.errors import InputError
from fastsol.plot import style

_ENDS = ("", "_low", "_high")


def in_unit(result: xr.Dataset, x_unit: str | None, logarithms: bool = True) -> xr.Dataset:
    """With x, or H, and its interval in this measure. A figure that takes logarithms itself passes False."""
    if x_unit is None or not isinstance(result, xr.Dataset):
        return result
    main = "H" if "H" in result else "x"
    names = [main + end for end in _ENDS if main + end in result.variables]
    converted = {name: conversion.convert(result, x_unit, variable=name) for name in names or ["x"]}
    if not logarithms and str(converted[main].name).startswith(("ln_", "log", "minus_")):
        raise InputError("this figure has a logarithmic scale already; give the unit without its logarithm")
    return result.assign({name: array.assign_attrs(measure=array.name).variable for name, array in converted.items()})


def restored(result: xr.Dataset) -> xr.Dataset:
    """With whole status codes, and every variable laid out as the status is."""
    return style.with_codes(result).transpose(*result["status"].dims, ...)


def x_label(result: xr.Dataset, name: str = "x") -> str:
    """For the axis of x, after `in_unit`."""
    attributes = result[name].attrs
    if "measure" not in attributes:
        return style.X_LABEL
    unit = attributes["units"].replace("^3", "³")
    return style.plain(attributes["long_name"].replace(" of solute", "") + f" / {unit}" * (unit != "1"))


def measured_in_unit(measured: xr.Dataset, result: xr.Dataset, x_unit: str | None) -> Any:
    """Measurements know nothing of their substances, so they borrow the result's record."""
    if x_unit is None:
        return measured
    conditions = [name for name in ("T", "P", *json.loads(result.attrs.get("solvent_parts", "{}"))) if name in measured]
    own = measured[[*conditions, "H" if "H" in result else "x"]].set_coords(conditions).assign_attrs(result.attrs)
    return measured.assign(in_unit(own, x_unit).reset_coords().data_vars)
