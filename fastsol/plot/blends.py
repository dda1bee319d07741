"""Solubility against the make-up of a mixed solvent."""

import json
from typing import Any

import numpy as np
import xarray as xr

from fastsol.engine.status import NO_SOLVENT_PHASE
from fastsol.errors import InputError
from fastsol.plot import curves, style
from fastsol.plot.preparing import in_unit, measured_in_unit, restored, x_label
from fastsol.plot.style import Units

_MOST_CURVES = 8
_SAME_TEMPERATURE = 0.6  # K
_BEST = {"marker": "*", "markersize": 13, "markeredgecolor": "white", "linestyle": "none"}


def amount_axes(result: xr.Dataset) -> list[str]:
    """The parts of the solvent whose amounts vary along one dimension, the longest first."""
    labels = json.loads(result.attrs.get("solvent_parts", "{}"))
    varying = [label for label in labels if label in result.coords and result[label].ndim == 1 < result[label].size]
    return sorted(varying, key=lambda label: -result[label].size)


def _draw_curve(ax: Any, curve: xr.Dataset, along: str, colour: Any, entries: dict[str, Any]) -> str:
    """Gives the words for its best blend."""
    across, x, codes = curve[along].values, curve["x"].values, curve["status"].values
    curves.line(ax, across, x, codes, colour)
    if "x_low" in curve and np.isfinite(curve["x_low"].values).any():
        curves.band(ax, across, curve["x_low"].values, curve["x_high"].values, colour)
        entries[curves.INTERVAL] = {"color": "0.3", "alpha": 0.2, "linewidth": 8}
    if (split := codes == NO_SOLVENT_PHASE).any():
        look = {"color": "0.5", "alpha": 0.15, "linewidth": 0, "zorder": 0}
        ax.fill_between(across, 0, 1, where=split, transform=ax.get_xaxis_transform(), **look)
    if not np.isfinite(x).any():
        return ""
    best = np.nanargmax(x)
    ax.plot(across[best], x[best], color=colour, clip_on=False, zorder=5, gid="best", **_BEST)
    entries["best blend"] = {"color": "0.3", **_BEST}
    return f"best at {across[best]:.2g}"


def blend(
    result: xr.Dataset,
    measurements: xr.Dataset | None = None,
    *,
    ax: Any = None,
    T_unit: str = "K",
    P_unit: str = "bar",
    x_unit: str | None = None,
) -> Any:
    """x against the amount of one part of a mixed solvent, with a star at the blend that dissolves most.

    Parameters
    ----------
    result : Dataset
        From `solubility` in a mixture with an amount that is an axis. Each value of any other axis gets a curve.
    measurements : Dataset, optional
        With `x`, and the amount under its label.
    ax : matplotlib Axes, optional
    T_unit, P_unit, x_unit : str, optional
        `x_unit` is any measure that `convert` gives. The best blend is the best by that measure.

    Returns
    -------
    matplotlib.figure.Figure

    Examples
    --------
    >>> solvent = fs.mixture("water", {"ethanol": np.linspace(0, 1, 21)}, basis="mass")
    >>> figure = fs.plot.blend(fs.solubility("paracetamol", solvent, 298.15))
    """
    style.require(result, "x", "blend")
    if not (axes := amount_axes(result)):
        raise InputError("the blend figure needs a mixed solvent with an amount that has several values")
    along, units, heading = axes[0], Units(T_unit, P_unit), style.title(result)
    if measurements is not None:
        for name in ("x", along):
            style.require(measurements, name, "measurements in this")
        measurements = measured_in_unit(measurements, result, x_unit)
    result = style.thinned(restored(in_unit(result, x_unit)))
    figure, [ax] = style.panels(1, ax)
    ax.set(xlabel=style.plain(result[along].attrs.get("long_name", along)), ylabel=x_label(result), title=heading)
    if units.unit(result[along]):
        ax.set_xlabel(f"{ax.get_xlabel()} / {units.unit(result[along])}")
    result = style.caption_estimate(ax, result)
    others = [name for name in result["status"].dims if name not in result[along].dims]
    parts, named, marks = style.slices(result, others, _MOST_CURVES), dict[str, Any](), dict[str, Any]()
    for curve, colour in zip(parts, style.colours(len(parts)), strict=True):
        best = _draw_curve(ax, curve.sortby(along), along, colour, marks)
        named[", ".join(filter(None, (units.describe(curve, others or ["T"]), best)))] = {"color": colour}
        if measurements is not None:
            here = np.ones(measurements["x"].shape, bool)
            if "T" in measurements and "T" in curve.coords and not curve["T"].ndim:
                here &= np.abs(measurements["T"].values - float(curve["T"])) < _SAME_TEMPERATURE
            ax.plot(measurements[along].values[here], measurements["x"].values[here], color=colour, **curves.MARKER)
            marks["measured"] = {"color": "0.3", **curves.MARKER}
    ax.set_yscale("log" if style.is_logarithmic(result["x"].values, 10.0) else "linear")
    curves.legend(ax, result["status"].values, named | marks)
    return figure
