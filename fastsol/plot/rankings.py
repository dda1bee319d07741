"""Figures across a list of solvents or solutes."""

from typing import Any

import numpy as np
import xarray as xr

from fastsol.engine.status import METASTABLE, OK
from fastsol.errors import InputError
from fastsol.plot import style
from fastsol.plot.curves import INTERVAL
from fastsol.plot.preparing import in_unit, restored, x_label
from fastsol.plot.style import Units

_MOST_SERIES = 6
_DOT = {"marker": "o", "linestyle": "none"}
_BAR: dict[str, Any] = {"alpha": 0.35, "linewidth": 4}


def _draw(ax: Any, part: xr.Dataset, name: str, rows: np.ndarray, scale: Any, colour: Any) -> bool:
    """Gives whether there is an interval."""
    values, ok = scale(part[name].values), part["status"].values == OK
    ax.plot(np.where(ok, values, np.nan), rows, "o", color=colour)
    ax.plot(np.where(ok, np.nan, values), rows, "o", color=colour, markerfacecolor="white")
    if f"{name}_low" not in part or not np.isfinite(part[f"{name}_low"].values).any():
        return False
    ends = (scale(part[f"{name}_{end}"].values) for end in ("low", "high"))
    ax.hlines(rows, *ends, color=colour, zorder=1, **_BAR)
    return True


def ranking(
    result: xr.Dataset, *, ax: Any = None, T_unit: str = "K", P_unit: str = "bar", x_unit: str | None = None
) -> Any:
    """The listed solvents or solutes in order of x or H, with a bar for the interval if the result has one.

    Parameters
    ----------
    result : Dataset
        With a list of solvents or of solutes. Each value of the other dimensions gets a marker.
    ax : matplotlib Axes, optional
    T_unit, P_unit, x_unit : str, optional
        `x_unit` is any measure that `convert` gives, and the order is by that measure.

    Returns
    -------
    matplotlib.figure.Figure

    Examples
    --------
    >>> figure = fs.plot.ranking(fs.solubility("naphthalene", ["methanol", "toluene"], 298.15, interval=True))
    """
    from matplotlib.lines import Line2D

    name = "H" if isinstance(result, xr.Dataset) and "H" in result else "x"
    style.require(result, name, "ranking")
    units, heading, result = Units(T_unit, P_unit), style.title(result), restored(in_unit(result, x_unit))
    listed = next((role for role in ("solvent", "solute") if role in result.dims), None)
    if listed is None:
        if result[name].size > 1:
            raise InputError("the ranking figure needs a list of solvents or of solutes")
        listed, result = "solvent", result.squeeze().expand_dims(solvent=[result.attrs.get("solvent", "")])
    others = [other for other in result[name].dims if other != listed]
    own, in_pascals = ax is None, name == "H" and x_unit is None
    figure, [ax] = style.panels(1, ax)
    ax.set_xlabel(f"Henry's constant $H$ / {style.plain(units.P)}" if in_pascals else x_label(result, name))
    series = style.slices(style.caption_estimate(ax, result), others, _MOST_SERIES)
    order = np.argsort(np.nan_to_num(series[0][name].values, nan=-1e300))
    series, rows, entries = [part.isel({listed: order}).compute() for part in series], np.arange(len(order)), {}
    if own:
        figure.set_figheight(min(1.8 + max(0.27, 0.11 * len(series)) * len(order), 60))

    def scale(values: np.ndarray) -> np.ndarray:
        return units.values(xr.DataArray(values, name="P")) if in_pascals else values

    # Bars would hide each other on one line.
    offsets = (
        (np.arange(len(series)) - (len(series) - 1) / 2) * min(0.25, 0.8 / len(series)) * (f"{name}_low" in result)
    )
    bars = False
    for part, offset, colour in zip(series, offsets, style.colours(len(series)), strict=True):
        bars |= _draw(ax, part, name, rows + offset, scale, colour)
        entries[units.describe(part, list(dict.fromkeys([*others, "T"])))] = {"color": colour, **_DOT}
    statuses = np.array([part["status"].values for part in series]).T
    if ((statuses > OK) & (statuses <= METASTABLE)).any():
        entries["flagged, as named"] = {"color": "0.3", "markerfacecolor": "white", **_DOT}
    entries |= {INTERVAL: {"color": "0.3", **_BAR}} if bars else {}
    names = []
    for member, codes in zip(result[listed].values[order], statuses, strict=True):
        flags = ", ".join(style.status_name(code) for code in np.unique(codes) if code > OK)
        names.append(style.plain(member) + (f" ({flags})" if flags else ""))
    ax.set_yticks(rows, names)
    shown = [part[key].values for part in series for key in (name, f"{name}_low", f"{name}_high") if key in part]
    ax.set(xscale="log" if style.is_logarithmic(np.concatenate(shown)) else "linear", ylim=(-0.7, len(order) - 0.3))
    (figure.suptitle if own else ax.set_title)(heading)
    ax.grid(alpha=0.25)
    style.legend(ax, [Line2D([], [], **look) for look in entries.values()], entries)
    return figure
