"""The lines of a phase diagram, alone or over a map."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import xarray as xr

from fastsol import diagram
from fastsol.engine.status import EXTRAPOLATED, OK
from fastsol.errors import InputError
from fastsol.plot import style
from fastsol.plot.style import Units

_LOOKS = {
    "vapour_pressure": ("vapour pressure", "0.1"),
    "critical": ("critical line", "#d7263d"),
    "llv": ("liquid-liquid-gas", "#1b6ec2"),
    "slv": ("solid with two fluids", "#e08a00"),
    "azeotrope": ("azeotrope", "#9c36b5"),
}
_MARKS: dict[str, Any] = {"linestyle": "none", "markersize": 6, "markeredgecolor": "0.1", "zorder": 5}
_END_POINT = _MARKS | {"marker": "^", "markerfacecolor": "white"}
_PURE_CRITICAL = _MARKS | {"marker": "o", "markerfacecolor": "0.1", "markersize": 5}
_MOST_PANELS = 9


def _checked(lines: Any) -> xr.Dataset:
    for name in ("kind", "curve", "T", "P", "x", "status"):
        style.require(lines, name, "phase diagram", ", as phase_diagram gives")
    lines = lines if "point" in lines.dims else lines.expand_dims("point")
    lines = style.with_codes(lines.compute()).transpose("point", ...)
    if not (known := np.isfinite(lines["T"].values)).any():
        raise InputError("the result has no points to draw")
    return lines.isel(point=known)


def _curves(lines: xr.Dataset, units: Units) -> Iterator[tuple[str, np.ndarray, np.ndarray]]:
    """Each curve's kind, its rows of T and P, and its statuses."""
    points, curve = np.c_[units.values(lines["T"]), units.values(lines["P"])], lines["curve"].values
    for number in np.unique(curve):
        own = curve == number
        yield str(lines["kind"].values[own][0]), points[own], lines["status"].values[own]


def strokes(lines: xr.Dataset, units: Units) -> list[np.ndarray]:
    return [points for _, points, _ in _curves(lines, units)]


def _draw(ax: Any, lines: xr.Dataset, units: Units, over_map: bool) -> dict[str, Any]:
    """Within the axes' limits, which must be set. Returns legend entries for what can be seen."""
    from matplotlib import patheffects
    from matplotlib.lines import Line2D
    from matplotlib.path import Path

    entries: dict[str, Any] = {}
    halo: Any = {"path_effects": [patheffects.withStroke(linewidth=3.2, foreground="white")]} if over_map else {}
    dashed = False
    for kind, points, codes in _curves(lines, units):
        if not (Path(points).intersects_bbox(ax.viewLim, filled=False) or ax.viewLim.contains(*points[0])):
            continue
        if kind == "end_point":
            entries["critical end point"] = ax.plot(*points.T, gid=kind, **_END_POINT)[0]
            continue
        name, colour = _LOOKS[kind]
        entries[name] = Line2D([], [], color=colour)
        doubtful = (codes == EXTRAPOLATED) & (not over_map)  # a map has its own marks for that
        reach = doubtful | np.append(doubtful[1:], False) | np.insert(doubtful[:-1], 0, False)
        look = {"color": colour, "linewidth": 1.6, "gid": kind, "zorder": 3 + (kind != "vapour_pressure"), **halo}
        for code, own in ((OK, ~doubtful), (EXTRAPOLATED, reach)):
            if own.any():
                ax.plot(*np.where(own, points.T, np.nan), linestyle=style.LINES[code], **look)
        dashed |= doubtful.any()
    first = lines["x"].values.reshape(lines.sizes["point"], -1)[:, 0]
    pure = lines.isel(point=(lines["kind"].values == "critical") & np.isin(first, (0, 1)))
    points = np.c_[units.values(pure["T"]), units.values(pure["P"])]
    if ax.viewLim.count_contains(points):
        entries["pure critical point"] = ax.plot(*points.T, **_PURE_CRITICAL)[0]
    return entries | (
        {"extrapolated": Line2D([], [], color="0.4", linestyle=style.LINES[EXTRAPOLATED])} if dashed else {}
    )


def draw_over_map(ax: Any, lines: xr.Dataset, units: Units) -> dict[str, Any]:
    return _draw(ax, lines, units, True)


def labels(lines: xr.Dataset) -> list[Any]:
    """The coordinates that tell several diagrams apart."""
    found = (name for name, values in lines.coords.items() if values.dims == ("point",))
    return [
        name for name in found if name not in ("point", "type", "model", "evidence") and not str(name).endswith(".M")
    ]


def lines_for(panel: xr.Dataset, lines: xr.Dataset | bool | None) -> xr.Dataset | None:
    """Those that belong on one panel of a map."""
    if lines is None or lines is False:
        return None
    if lines is True:
        return diagram.of_result(panel)
    lines = _checked(lines)
    for name in labels(lines):
        if name in panel.coords and not panel[name].ndim:
            lines = lines.isel(point=lines[name].values == panel[name].item())
            if not lines.sizes["point"]:
                raise InputError(f"lines: they have no diagram for {name} = {panel[name].item()}")
    return lines


def _set_view(ax: Any, lines: xr.Dataset, units: Units) -> None:
    """Take in every end point and hump, but not all of a line that runs off to high pressure, nor the cold tails."""
    T, P, kind, curve = (lines[name].values for name in ("T", "P", "kind", "curve"))
    runs_off = np.isin(curve, curve[(0.999 * P.max() < P) & (P > 1e8)]) | (kind == "slv")
    hump = np.zeros(len(P), bool)
    hump[1:-1] = (P[1:-1] > np.maximum(P[:-2], P[2:])) & (curve[:-2] == curve[2:])
    features = P[~runs_off | hump]
    top = 1.15 * features.max() if features.size else P.max()
    if (runs_off & (kind == "critical")).any():
        top = max(top, 3 * P[kind == "vapour_pressure"].max(initial=0))
    seen = T[((0.003 * top < P) & (top >= P)) | (kind == "end_point")]
    T_range = np.array([seen.min(), seen.max()]) + 0.04 * (np.ptp(seen) or 1.0) * np.array([-1, 1])
    ax.set_xlim(units.values(xr.DataArray(T_range, name="T")))
    ax.set_ylim(units.values(xr.DataArray([-0.015 * top, top], name="P")))


def phase_diagram(result: xr.Dataset, *, ax: Any = None, T_unit: str = "K", P_unit: str = "bar") -> Any:
    """The P-T diagram: every line, with its end points. Several diagrams become panels.

    Parameters
    ----------
    result
        Of `fs.phase_diagram`.
    ax, T_unit, P_unit
        The matplotlib axes to draw on, and the units of T and P.

    Returns
    -------
    A matplotlib Figure.

    Examples
    --------
    >>> figure = fs.plot.phase_diagram(fs.phase_diagram("N2", "ethane", k12=0.04))
    >>> figure.axes[0].get_title()
    'nitrogen in ethane (peng-robinson), type III'
    """
    lines, units = _checked(result), Units(T_unit, P_unit)
    apart = labels(lines)
    begins = np.arange(lines.sizes["point"]) == 0
    for name in apart:
        begins[1:] |= lines[name].values[1:] != lines[name].values[:-1]
    number = begins.cumsum()
    shown = np.unique(np.linspace(1, number[-1], _MOST_PANELS).astype(int))
    figure, axs = style.panels(len(shown), ax)
    lines, entries = style.caption_estimate(axs[-1], lines), dict[str, Any]()
    for panel, k in zip(axs, shown, strict=True):
        own = lines.isel(point=number == k)
        _set_view(panel, own, units)
        entries |= _draw(panel, own, units, False)
        first = own.isel(point=0)
        kind = first["type"].item() if "type" in first.coords else lines.attrs.get("type")
        names = [style.title(first) if len(axs) == 1 else "", units.describe(first, apart), style.plain(f"type {kind}")]
        panel.set(xlabel=units.label(own["T"]), ylabel=units.label(own["P"]), title=", ".join(filter(None, names)))
        panel.grid(alpha=0.2)
    if len(axs) > 1:
        figure.suptitle(style.title(lines))
    beside = [panel for panel in axs if len(axs) == 1 or panel.get_subplotspec().is_first_row()][-1]
    style.legend(beside, entries.values(), entries)
    return figure
