"""The enhancement of a solid's concentration in a gas, as Ewald and co-workers plot it."""

from typing import Any

import numpy as np
import xarray as xr

from fastsol.analysis.selection import select_system
from fastsol.errors import InputError, unknown
from fastsol.physical_constants import GAS_CONSTANT
from fastsol.plot import curves, style
from fastsol.plot.style import Units

_ORDINATES = {"density": r"$\ln(x \rho RT / p_0)$", "pressure": r"$\ln(Px / p_0)$"}
_MOST_CURVES = 12
_SAME_TEMPERATURE = 0.6  # K


def _coordinates(points: xr.Dataset, against: str, units: Units) -> tuple[np.ndarray, np.ndarray]:
    enhancement, density, T, P = xr.broadcast(*(points[name] for name in ("enhancement", "density", "T", "P")))
    if against == "pressure":
        return units.values(P), np.log(enhancement.values)
    return density.values / 1e3, np.log((enhancement * density * GAS_CONSTANT * T / P).values)


def _measured(result: xr.Dataset, measurements: xr.Dataset) -> xr.Dataset:
    """The rows of this system, with their enhancement over the result's own sublimation pressure."""
    for name in ("x", "T", "P"):
        style.require(measurements, name, "measurements in this")
    a, b, c = (result.attrs.get(f"solute.sublimation_{part}") for part in "abc")
    if not (isinstance(a, float) and isinstance(b, float) and isinstance(c, float) and "P" in result.dims):
        raise InputError("measurements need a result of one solid, with one sublimation curve and an axis of P")
    rows = select_system(measurements, result.attrs.get("solute"), result.attrs.get("solvent"))
    x, T, P = (array.values.ravel() for array in xr.broadcast(rows["x"], rows["T"], rows["P"]))
    columns = {"T": T, "P": P, "enhancement": x * P / 10 ** (a - b / (T + c)), "density": np.full(len(x), np.nan)}
    return xr.Dataset({name: ("point", values) for name, values in columns.items()})


def _along(result: xr.Dataset) -> Any:
    """The dimension over which the gas's density changes."""
    for name in ("solvent_density", "P", "T"):
        if name in result.coords and result[name].ndim == 1:
            return result[name].dims[0]
    raise InputError("the virial figure needs an axis of P")


def virial(
    result: xr.Dataset,
    measurements: xr.Dataset | None = None,
    *,
    against: str | None = None,
    ax: Any = None,
    T_unit: str = "K",
    P_unit: str = "bar",
) -> Any:
    """How much more of a solid a gas holds than its own vapour would, on a logarithmic scale.

    Parameters
    ----------
    result : Dataset
        Of a solid in a gas, from the model `virial` or `peng-robinson`.
    measurements : Dataset, optional
        T, P and x. Each point is drawn with the curve of its temperature, and at that curve's density.
    against : "density" or "pressure", optional
        ln(x rho R T/p0) against the gas's density, whose first slope is Vs - 2 B12; or ln(P x/p0) against P.
        The default is "pressure" for a result of the pressure form, and else "density".
    ax : matplotlib Axes, optional
    T_unit, P_unit : str

    Returns
    -------
    Figure

    Examples
    --------
    >>> found = fs.solubility("CO2", "N2", [170, 190], np.linspace(5e5, 4e6, 20), model="virial", k12=0)
    >>> fs.plot.virial(found, against="pressure").axes[0].get_xlabel()
    'pressure $P$ / bar'
    """
    style.require(result, "enhancement", "virial", ", as virial and peng-robinson give for a solid")
    if against is None:
        against = "pressure" if result.attrs.get("form") == "pressure" else "density"
    if against not in _ORDINATES:
        raise unknown("value of against", against, _ORDINATES)
    result, units, entries = style.thinned(result), Units(T_unit, P_unit), dict[str, Any]()
    along, waiting = _along(result), None if measurements is None else _measured(result, measurements)
    figure, [ax] = style.panels(1, ax)
    others = [name for name in result["status"].dims if name != along]
    shown = style.slices(result, others, _MOST_CURVES)
    for curve, colour in zip(shown, style.colours(len(shown)), strict=True):
        curve = curve.sortby(along) if along in curve.coords else curve
        curves.line(ax, *_coordinates(curve, against, units), curve["status"].values, colour)
        entries[units.describe(curve, list(dict.fromkeys(["T", "P", *others])))] = {"color": colour}
        if waiting is not None and not curve["T"].ndim:
            waiting["density"].values = np.interp(waiting["P"], curve["P"], curve["density"], np.nan, np.nan)
            across, up = _coordinates(waiting, against, units)
            here = np.isfinite(across + up) & (np.abs(waiting["T"].values - float(curve["T"])) < _SAME_TEMPERATURE)
            ax.plot(across[here], up[here], color=colour, **curves.MARKER)
            waiting = waiting.isel(point=~here)
    if waiting is not None:
        left = f" ({waiting.sizes['point']} not shown, beyond these curves)" if waiting.sizes["point"] else ""
        entries[f"measured{left}"] = {"color": "0.3", **curves.MARKER}
    label = units.label(result["P"]) if against == "pressure" else r"gas density $\rho$ / mol L$^{-1}$"
    ax.set(xlabel=label, ylabel=_ORDINATES[against], title=style.title(result))
    ax.set_xlim(left=0)
    curves.legend(ax, result["status"].values, {name: look for name, look in entries.items() if name})
    return figure
