"""A fit: its measurements, its curves and its residuals."""

import warnings
from typing import Any

import numpy as np

from fastsol.analysis.fit_result import Fit
from fastsol.errors import FastsolWarning, InputError
from fastsol.plot import style
from fastsol.plot.curves import MARKER, legend, line
from fastsol.plot.style import Units

_MOST_NAMED = 10


def fit(fitted: Fit, *, T_unit: str = "K", P_unit: str = "bar") -> Any:
    """Measurements and the model, with a band of two standard errors, above the residuals in ln x."""
    from matplotlib import pyplot

    if not isinstance(fitted, Fit):
        raise InputError("this figure takes what fit returns")
    units, points = Units(T_unit, P_unit), fitted.predicted
    along = "P" if np.ptp(points["P"].values) > 0.05 * points["P"].values.max() else "T"
    groups = fitted._points.isotherms() if along == "P" else np.zeros(points.sizes["point"], int)
    figure, (upper, lower) = pyplot.subplots(
        2, sharex=True, height_ratios=(3, 1), figsize=(6.4, 6.2), layout="constrained"
    )
    entries, codes = {}, [points["status"].values]
    for group, colour in enumerate(style.colours(groups.max() + 1)):
        part = points.isel(point=groups == group).sortby(along)
        conditions: dict[str, Any] = {name: float(part[name].mean()) for name in ("T", "P")}
        if any(isinstance(value, np.ndarray) for value in fitted.fixed.values()):
            curve = part  # an input known only at the measured points
        else:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", FastsolWarning)  # the line's style shows the flags
                conditions[along] = np.linspace(part[along].values[0], part[along].values[-1], 200)
                curve = fitted.predict(**conditions)
        across, spread = units.values(curve[along]), np.exp(2 * curve.get("lnx_stderr", 0 * curve.x))
        line(upper, across, curve.x.values, curve["status"].values, colour)
        upper.fill_between(across, curve.x / spread, curve.x * spread, color=colour, alpha=0.15, linewidth=0)
        upper.plot(units.values(part[along]), part["x_measured"], color=colour, **MARKER)
        lower.plot(units.values(part[along]), part["residual"], color=colour, **MARKER)
        codes.append(curve["status"].values)
        if group % (1 + groups.max() // _MOST_NAMED) == 0:
            other = "T" if along == "P" else "P"
            entries[units.describe(curve.assign_coords({other: conditions[other]}), [other])] = {"color": colour}
    entries["measured"] = {"color": "0.3", **MARKER}
    if fitted.unsolved:
        lost = points.isel(point=list(fitted.unsolved))
        entries["measured, with no solution"] = look = {"color": "red", "marker": "x", "linestyle": "none"}
        upper.plot(units.values(lost[along]), lost["x_measured"], **look)
    legend(upper, np.concatenate(codes), entries)
    upper.set(ylabel=style.X_LABEL, yscale="log" if style.is_logarithmic(points["x_measured"]) else "linear")
    low, high = upper.get_ylim()  # a wide band must not flatten the data
    shown = np.concatenate([points["x_measured"], points["x"].dropna("point")])
    upper.set_ylim(max(low, 0.3 * shown.min()), min(high, 1.3 * shown.max()))
    upper.set_title(f"{style.title(points)}, AARD {100 * fitted.aard:.1f} %")
    lower.axhline(0, color="0.3", linewidth=0.8)
    lower.set(xlabel=units.label(points[along]), ylabel=r"$\ln(x_\mathrm{model}/x_\mathrm{measured})$")
    lower.grid(alpha=0.2)
    return figure
