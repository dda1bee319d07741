"""The figure of which liquids mix."""

from collections.abc import Hashable
from typing import Any

import numpy as np
import xarray as xr

from fastsol.engine.status import EXTRAPOLATED, METASTABLE, OK
from fastsol.errors import InputError
from fastsol.plot import style
from fastsol.plot.preparing import restored
from fastsol.plot.style import Units

LOOKS = {"two liquids": "#f0a35e", "miscible": "#8ec6e6", "no verdict": "#e6e6e6"}  # by the code of a verdict
_MOST_NAMES = 60


def _verdicts(result: xr.Dataset) -> np.ndarray:
    codes = result["status"].values
    return np.where((codes < OK) | (codes > METASTABLE), 2, result["miscible"].values == 1)


def _is_numeric(result: xr.Dataset, name: Hashable) -> bool:
    return name in result.coords and result[name].dtype.kind == "f"


def _edges(centres: np.ndarray) -> np.ndarray:
    middles = 0.5 * (centres[1:] + centres[:-1])
    return np.concatenate([[2.0 * centres[0] - middles[0]], middles, [2.0 * centres[-1] - middles[-1]]])


def _label_axis(axis: Any, result: xr.Dataset, name: Hashable | None, units: Units) -> np.ndarray:
    """Gives the edges of the cells along it."""
    if name is not None and _is_numeric(result, name):
        axis.set_label_text(units.label(result[name]))
        return _edges(units.values(result[name]))
    count = 1 if name is None else result.sizes[name]
    ticks = np.arange(0, count if name is not None else 0, 1 + (count - 1) // _MOST_NAMES)
    names = [units.describe(result.isel({name: k}), [name] if name in result.coords else ["T"]) for k in ticks]
    slant = {"rotation": 45, "ha": "right", "rotation_mode": "anchor"} if axis.axis_name == "x" else {}
    axis.set_ticks(ticks, names, **slant)
    return np.arange(count + 1) - 0.5


def _chart(ax: Any, result: xr.Dataset, units: Units) -> tuple[np.ndarray, np.ndarray]:
    from matplotlib.colors import ListedColormap

    down, across = (None, None, *result["status"].dims)[-2:]
    columns, rows = _label_axis(ax.xaxis, result, across, units), _label_axis(ax.yaxis, result, down, units)
    colours = ListedColormap(list(LOOKS.values()))
    ax.pcolormesh(columns, rows, np.atleast_2d(_verdicts(result)), cmap=colours, vmin=0, vmax=2)
    for name, edges, rule in ((down, rows, ax.axhline), (across, columns, ax.axvline)):
        for edge in edges[1:-1] if len(edges) <= _MOST_NAMES and not _is_numeric(result, name) else ():
            rule(edge, color="white", linewidth=1.5, zorder=3)
    if not _is_numeric(result, down):
        ax.set_ylim(rows[-1], rows[0])
    return columns, rows


def _stability(ax: Any, result: xr.Dataset, units: Units) -> tuple[np.ndarray, np.ndarray]:
    """One pair along one axis: how far it is from the limit of mixing, over the verdict's colour."""
    from matplotlib.colors import ListedColormap

    [name], least = result["status"].dims, result["least_stability"].values
    columns = _label_axis(ax.xaxis, result, name, units)
    ax.axhline(0.0, color="0.35", linewidth=0.8)
    ax.plot(units.values(result[name]), least, color="black", zorder=4)
    rows, colours = np.array(ax.get_ylim()), ListedColormap(list(LOOKS.values()))
    ax.pcolormesh(columns, rows, _verdicts(result)[None], cmap=colours, vmin=0, vmax=2)
    ax.set(ylabel=r"least stability, d ln $a$/d ln $x$", xlim=columns[[0, -1]], ylim=rows)
    return columns, rows


def _hatch(ax: Any, flagged: np.ndarray, columns: np.ndarray, rows: np.ndarray) -> None:
    """One patch for each run of flagged cells along a row."""
    from matplotlib.collections import PolyCollection

    steps = np.diff(np.atleast_2d(flagged).astype(int), prepend=0, append=0)
    runs = zip(*np.nonzero(steps > 0), np.nonzero(steps < 0)[1], strict=True)
    corners = [
        [(columns[i], rows[row + j]) for i, j in ((first, 0), (last, 0), (last, 1), (first, 1))]
        for row, first, last in runs
    ]
    hatch = style.HATCHES[EXTRAPOLATED]
    ax.add_collection(PolyCollection(corners, facecolors="none", edgecolors="0.3", linewidths=0, hatch=hatch))


def _title(result: xr.Dataset, units: Units) -> str:
    heading = style.title(result) if "title" in result.attrs else " with ".join(style.title(result).split(" in ", 1))
    if "title" not in result.attrs and {"solute", "solvent"} <= set(result.dims):
        heading = style.plain(f"miscibility ({result.attrs.get('model')})")
    fixed = units.describe(result, ["T"])
    return f"{heading}, {fixed}" if fixed else heading


def miscibility(result: xr.Dataset, *, ax: Any = None, T_unit: str = "K", P_unit: str = "bar") -> Any:
    """Which liquids mix: a chart over lists of liquids and temperature, or one pair's stability along an axis.

    Parameters
    ----------
    result : Dataset
        From `fs.miscibility`, with at most two dimensions. Verdicts that are `extrapolated` are hatched.
    ax : Axes, optional
        To draw on, in place of a new figure.
    T_unit, P_unit : str
        The units of the axes.

    Returns
    -------
    Figure

    Examples
    --------
    >>> figure = fs.plot.auto(fs.miscibility("methanol", ["hexane", "toluene"], np.linspace(280, 340, 61)))
    >>> [label.get_text() for label in figure.axes[0].get_yticklabels()]
    ['hexane', 'toluene']
    """
    from matplotlib.patches import Patch

    style.require(result, "miscible", "miscibility", ", as fs.miscibility gives")
    result, units = style.thinned(restored(result)), Units(T_unit, P_unit)
    if result["status"].ndim > 2:
        raise InputError("the miscibility figure shows two dimensions at most; choose among the others with .sel()")
    numeric = [name for name in result["status"].dims if _is_numeric(result, name)]
    for name in numeric:
        result = result.isel({name: np.isfinite(result[name].values)}).sortby(name)
        if result.sizes[name] < 2:
            raise InputError(f"the miscibility figure needs two valid values of {name}, or one chosen with .sel()")
    result = result.transpose(..., *sorted(numeric, key=lambda name: name == "T"))
    if result["status"].ndim == 1 and not numeric:
        result = result.expand_dims("_", -1)  # a list reads best down the side
    own, (figure, [ax]) = ax is None, style.panels(1, ax)
    one_pair = len(numeric) == result["status"].ndim == 1 and "least_stability" in result
    draw = _stability if one_pair and result["least_stability"].notnull().any() else _chart
    columns, rows = draw(ax, result, units)
    if own and draw is _chart and len(numeric) < 2:
        figure.set_figheight(min(2.4 + 0.3 * len(rows), 20.0))
    if "_" in result.dims:
        ax.set_xticks([])
    ax.set_title(_title(result, units))

    shown = {
        name: Patch(color=colour) for code, (name, colour) in enumerate(LOOKS.items()) if code in _verdicts(result)
    }
    flagged = style.caption_estimate(ax, result)["status"].values == EXTRAPOLATED
    if flagged.any():
        _hatch(ax, flagged, columns, rows)
        shown["extrapolated"] = Patch(facecolor="none", edgecolor="0.3", hatch=style.HATCHES[EXTRAPOLATED])
    style.legend(ax, shown.values(), shown)
    return figure
