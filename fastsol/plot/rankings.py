"""Figures across a list of solvents or solutes."""

from typing import Any

import numpy as np
import xarray as xr

from fastsol.engine.status import METASTABLE, OK
from fastsol.errors import InputError
from fastsol.plot import style
from fastsol.plot.style import Units

_MOST_SERIES = 6


def ranking(result: xr.Dataset, *, ax: Any = None, T_unit: str = "K", P_unit: str = "bar") -> Any:
    """The listed solvents or solutes in order of x or H, with a marker for each value of the other dimensions."""
    name = "H" if "H" in result else "x"
    style.require(result, name, "ranking")
    units, heading = Units(T_unit, P_unit), style.title(result)
    listed = next((role for role in ("solvent", "solute") if role in result.dims), None)
    if listed is None:
        if result[name].size > 1:
            raise InputError("the ranking figure needs a list of solvents or of solutes")
        listed, result = "solvent", result.squeeze().expand_dims(solvent=[result.attrs.get("solvent", "")])
    others = [other for other in result[name].dims if other != listed]
    series = [part.compute() for part in style.slices(result, others, _MOST_SERIES)]
    order = np.argsort(np.nan_to_num(series[0][name].values, nan=-1.0))
    own, rows = ax is None, np.arange(len(order))
    figure, [ax] = style.panels(1, ax)
    if own:
        figure.set_figheight(min(1.6 + 0.27 * len(order), 60))
    for part, colour in zip(series, style.colours(len(series)), strict=True):
        values, codes = part[name].values[order], part["status"].values[order]
        values = units.values(xr.DataArray(values, name="P")) if name == "H" else values
        label = units.describe(part, list(dict.fromkeys([*others, "T"])))
        ax.plot(np.where(codes == OK, values, np.nan), rows, "o", color=colour, label=" " + label)
        ax.plot(np.where(codes == OK, np.nan, values), rows, "o", color=colour, markerfacecolor="white")
    statuses = np.array([part["status"].values[order] for part in series]).T
    if ((statuses > OK) & (statuses <= METASTABLE)).any():
        ax.plot([], [], "o", color="0.3", markerfacecolor="white", label="flagged, as named")
    names = []
    for member, codes in zip(result[listed].values[order], statuses, strict=True):
        flags = ", ".join(style.status_name(code) for code in np.unique(codes) if code != OK)
        names.append(style.plain(member) + (f" ({flags})" if flags else ""))
    ax.set_yticks(rows, names)
    finite = np.concatenate([part[name].values for part in series])
    label = style.X_LABEL if name == "x" else f"Henry's constant $H$ / {style.plain(units.P)}"
    ax.set(xlabel=label, xscale="log" if style.is_logarithmic(finite) else "linear", ylim=(-0.7, len(order) - 0.3))
    (figure.suptitle if own else ax.set_title)(heading)
    ax.grid(alpha=0.25)
    ax.legend(fontsize="small", loc="best")
    return figure


def verdicts(result: xr.Dataset, *, ax: Any = None, T_unit: str = "K", P_unit: str = "bar") -> Any:
    """Miscibility as a table over at most two dimensions."""
    from matplotlib.colors import ListedColormap
    from matplotlib.patches import Patch

    result, units = style.thinned(result), Units(T_unit, P_unit)
    dimensions = result["status"].dims
    if len(dimensions) > 2:
        raise InputError("the miscibility figure shows two dimensions at most; choose among the others with .sel()")
    looks = {"immiscible": "#d95f02", "miscible": "#1b9e77", "no verdict": "#dcdcdc"}
    figure, [ax] = style.panels(1, ax)
    table = np.atleast_2d(np.where(result["status"] > METASTABLE, 2, result["miscible"]))
    ax.imshow(table, cmap=ListedColormap(list(looks.values())), vmin=0, vmax=2, aspect="auto", interpolation="none")
    doubtful = np.atleast_2d((result["status"] > OK) & (result["status"] <= METASTABLE))
    ax.plot(*np.nonzero(doubtful)[::-1], "k.", markersize=3)
    ax.set(xticks=[], yticks=[], title=style.title(result))
    for axis, name in zip((ax.xaxis, ax.yaxis), dimensions[::-1], strict=False):
        ticks = np.arange(0, result.sizes[name], 1 + result.sizes[name] // (8 if name == "T" else 40))
        if result[name].dtype.kind == "f":
            axis.set_ticks(ticks, [f"{value:.4g}" for value in units.values(result[name])[ticks]])
            axis.set_label_text(units.label(result[name]))
        else:
            labels = [units.describe(result.isel({name: k}), [name]) for k in ticks]
            axis.set_ticks(ticks, labels, rotation=90 * (axis is ax.xaxis))
    handles = [Patch(color=colour, label=name) for k, (name, colour) in enumerate(looks.items()) if k in table]
    handles += ax.plot([], [], "k.", label="extrapolated") if doubtful.any() else []
    ax.legend(handles=handles, loc="upper left", bbox_to_anchor=(1, 1), frameon=False, fontsize="small")
    return figure
