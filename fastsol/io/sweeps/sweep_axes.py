"""A number or an axis as a sweep file writes it."""

import math
from typing import Any

import numpy as np
import xarray as xr

from fastsol import limits
from fastsol.errors import InputError, unknown
from fastsol.machine import memory
from fastsol.quantities import Quantity
from fastsol.units import has_units, to_si

AXIS_KEYS = ("start", "stop", "count", "step", "spacing", "values", "unit", "dimension")


def _with_unit(value: Any, unit: str | None) -> Any:
    if isinstance(value, list):
        return [_with_unit(item, unit) for item in value]
    return f"{value} {unit}" if unit and not has_units(value) else value


def _count(key: str, table: dict[str, Any], start: float, stop: float, units: str) -> tuple[int, float]:
    """The number of values, and the last of them."""
    if ("count" in table) == ("step" in table):
        raise InputError(f"{key}: a range needs either count or step")
    if "count" in table:
        count = table["count"]
        if type(count) not in (int, float) or not 1 <= count < math.inf or count != int(count):
            raise InputError(f"{key}.count must be a whole number of at least 1, not {count!r}")
        return int(count), stop
    if table.get("spacing", "linear") != "linear":
        raise InputError(f"{key}.step goes with linear spacing; use count")
    text = _with_unit(table["step"], table.get("unit"))
    if has_units(text) != has_units(_with_unit(table["start"], table.get("unit"))):
        raise InputError(f"{key}.step: give start, stop and step all with units, or all without")
    step = to_si(text, units, f"{key}.step")
    if isinstance(text, str) and units == "K":  # a difference, so without the scale's offset
        step -= to_si("0 " + text.strip().lstrip("+-0123456789.eE"), units, f"{key}.step")
    if not isinstance(step, float) or not 0 < abs(step) < math.inf or not 0 <= (stop - start) / step < 1e15:
        raise InputError(f"{key}.step must be one number that leads from start to stop")
    count = math.floor((stop - start) / step + 1e-9) + 1
    return count, start + (count - 1) * step


def _range(key: str, table: dict[str, Any], quantity: Quantity) -> np.ndarray:
    for end in ("start", "stop"):
        if end not in table:
            raise InputError(f"{key}.{end} is missing; an axis needs start, stop and count, or values")
    ends = {end: _with_unit(table[end], table.get("unit")) for end in ("start", "stop")}
    start, stop = (to_si(value, quantity, f"{key}.{end}") for end, value in ends.items())
    if not all(isinstance(value, float) and math.isfinite(value) for value in (start, stop)):
        raise InputError(f"{key}: start and stop must each be one finite number")
    if has_units(ends["start"]) != has_units(ends["stop"]):
        raise InputError(f"{key}: give both start and stop with a unit, or neither")
    spacing = table.get("spacing", "linear")
    if spacing not in ("linear", "log"):
        raise unknown(f"{key}.spacing", spacing, ("linear", "log"))
    if spacing == "log" and min(start, stop) <= 0:
        raise InputError(f"{key}: log spacing needs a positive start and stop")
    count, stop = _count(key, table, start, stop, quantity.units)
    limits.AXIS.check(count, f"{key}: an axis of {count:,} values")
    memory.require((count,), 24)
    with np.errstate(all="ignore"):  # ends too far apart give points that are flagged as invalid
        return (np.geomspace if spacing == "log" else np.linspace)(start, stop, count)


def read_axis(key: str, value: Any, quantity: Quantity, dimension: str) -> Any:
    """An argument for the call. One without a unit stays bare, so that the call can warn of Celsius or bar."""
    if not isinstance(value, dict):
        if np.ndim(converted := to_si(value, quantity, key)) > 1 or not np.size(converted):
            raise InputError(f"{key} must be a value, a plain list of values, or a range")
        return value
    for name, entry in value.items():
        if name not in AXIS_KEYS:
            raise unknown("key", f"{key}.{name}", (f"{key}.{valid}" for valid in AXIS_KEYS))
        if name in ("unit", "dimension") and not (isinstance(entry, str) and entry.strip()):
            raise InputError(f"{key}.{name} must be text")
    if "values" in value:
        if not value.keys() <= {"values", "unit", "dimension"}:
            raise InputError(f"{key}: give either values or a range, not both")
        given = read_axis(f"{key}.values", _with_unit(value["values"], value.get("unit")), quantity, dimension)
        values = np.atleast_1d(to_si(given, quantity, f"{key}.values"))
    else:
        given, values = _with_unit(value.get("start"), value.get("unit")), _range(key, value, quantity)
    dimension = value.get("dimension", dimension)
    if "dimension" in value and not dimension.replace(".", "_").isidentifier():
        raise InputError(f"{key}.dimension must be a plain name, not {dimension!r}")
    return xr.DataArray(values, dims=dimension, attrs={"units": quantity.units} if has_units(given) else {})
