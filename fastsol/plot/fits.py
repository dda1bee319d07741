"""A fit: its measurements, its curves and its residuals."""

import warnings
from typing import Any

import numpy as np
import xarray as xr

from fastsol.analysis.fitting.result import Fit
from fastsol.errors import FastsolWarning, InputError
from fastsol.plot import style
from fastsol.plot.curves import MARKER, band, legend, line
from fastsol.plot.preparing import in_unit, x_label
from fastsol.plot.style import Units
from fastsol.saturation import saturation_pressure

_MOST_NAMED = 10


def _axes(fitted: Fit, points: xr.Dataset) -> tuple[str, np.ndarray]:
    """The coordinate to run along, and each point's curve."""
    isotherms = fitted._points.isotherms()
    if fitted.objective == "P":
        return ("x", isotherms) if isotherms.max() < len(isotherms) / 2 else ("T", 0 * isotherms)
    amounts = [
        name for name, value in fitted.fixed.items() if np.ndim(value) and np.ptp(value) and name in points.coords
    ]
    if "P" in points.coords and np.ptp(points["P"].values) > 0.05 * points["P"].values.max():
        return "P", isotherms
    return (amounts[0], isotherms) if len(amounts) == 1 else ("T", 0 * isotherms)


def _curve(fitted: Fit, part: xr.Dataset, along: str) -> xr.Dataset:
    """A smooth one, unless some other input is known only at the measured points."""
    varying = [name for name, value in fitted.fixed.items() if isinstance(value, np.ndarray)]
    if any(name != along and (name not in part.coords or np.ptp(part[name].values)) for name in varying):
        return part
    if fitted.objective == "P" and along == "T":
        return part
    names = [quantity.name for quantity in fitted._points.question.conditions]
    inputs: dict[str, Any] = {name: float(part[name].mean()) for name in (*names, *varying)}
    inputs[along] = np.linspace(part[along].values[0], part[along].values[-1], 200)
    with warnings.catch_warnings(action="ignore", category=FastsolWarning):  # the line's style shows the flags
        if fitted.objective != "P":
            return fitted.predict(**inputs)
        keywords: dict[str, Any] = fitted.fixed | fitted.parameters | inputs | {"phase": fitted._points.phase}
        return saturation_pressure(fitted.solute, fitted.solvent, model=fitted.model, **keywords)


def fit(fitted: Fit, *, T_unit: str = "K", P_unit: str = "bar", x_unit: str | None = None) -> Any:
    """Measurements and the model, with a band of two standard errors, above the residuals.

    Parameters
    ----------
    fitted : Fit
    T_unit, P_unit, x_unit : str
        As in `isotherms`.

    Returns
    -------
    Figure

    Examples
    --------
    >>> runs = {"T": [280, 300, 320], "x": [0.04, 0.06, 0.08]}
    >>> len(fs.plot.fit(fs.fit(runs, "dye", "ethanol", model="vant-hoff")).axes)
    2
    """
    from matplotlib import pyplot

    if not isinstance(fitted, Fit):
        raise InputError("this figure takes what fit returns")
    units, points, name = Units(T_unit, P_unit), fitted.predicted, fitted.objective
    form = None if name == "P" else x_unit or (P_unit if name == "H" else None)

    def drawn(result: xr.Dataset, values: Any) -> np.ndarray:
        shown = in_unit(result.assign({name: values}), form)[name]
        return units.values(shown)

    along, groups = _axes(fitted, points)
    figure, (upper, lower) = pyplot.subplots(
        2, sharex=True, height_ratios=(3, 1), figsize=(6.4, 6.2), layout="constrained"
    )
    entries, codes, measured = {}, [points["status"].values], drawn(points, points[f"{name}_measured"])
    for group, colour in enumerate(style.colours(groups.max() + 1)):
        part = points.isel(point=groups == group).sortby(along)
        curve = _curve(fitted, part, along)
        across, spread = units.values(curve[along]), np.exp(2 * curve.get(f"ln{name}_stderr", 0.0))
        line(upper, across, drawn(curve, curve[name]), curve["status"].values, colour)
        band(upper, across, drawn(curve, curve[name] / spread), drawn(curve, curve[name] * spread), colour)
        upper.plot(units.values(part[along]), drawn(part, part[f"{name}_measured"]), color=colour, **MARKER)
        lower.plot(units.values(part[along]), part["residual"], color=colour, **MARKER)
        codes.append(curve["status"].values)
        other = "T" if along != "T" else "P"
        if group % (1 + groups.max() // _MOST_NAMED) == 0 and other in part.coords:
            entries[units.describe(xr.Dataset(coords={other: part[other].mean()}), [other])] = {"color": colour}
    entries["measured"] = {"color": "0.3", **MARKER}
    if lost := list(fitted.unsolved):
        entries["measured, with no solution"] = look = {"color": "red", "marker": "x", "linestyle": "none"}
        upper.plot(units.values(points[along])[lost], measured[lost], **look)
    label = units.label(points["P"]) if name == "P" else x_label(in_unit(points, form), name)
    upper.set(ylabel=label, yscale="log" if style.is_logarithmic(measured) else "linear")
    shown, (low, high) = np.concatenate([measured, drawn(points, points[name])]), upper.get_ylim()
    if np.nanmin(shown) > 0:  # a wide band must not flatten the data
        upper.set_ylim(max(low, 0.3 * np.nanmin(shown)), min(high, 1.3 * np.nanmax(shown)))
    upper.set_title(f"{style.title(points)}, AARD {100 * fitted.aard:.1f} %")
    legend(upper, np.concatenate(codes), entries)
    lower.axhline(0, color="0.3", linewidth=0.8)
    lower.set(xlabel=units.label(points[along]), ylabel=rf"$\ln({name}_\mathrm{{model}}/{name}_\mathrm{{measured}})$")
    lower.grid(alpha=0.2)
    return figure
