"""Figures over two axes, usually T and P."""

from collections.abc import Hashable
from typing import Any

import numpy as np
import xarray as xr

from fastsol.errors import InputError
from fastsol.plot import diagram, regions, style
from fastsol.plot.curves import draw_curves
from fastsol.plot.preparing import in_unit, x_label
from fastsol.plot.style import Units

_MOST_PANELS = 9
Lines = xr.Dataset | bool | None


def numeric_axes(result: xr.Dataset) -> list[Hashable]:
    """The dimensions with numbers as labels, T and P first."""
    found = [name for name in result["status"].dims if name in result.coords and result[name].dtype.kind in "fiu"]
    return sorted((name for name in found if result.sizes[name] > 1), key=lambda name: (name != "T", name != "P"))


def _facets(result: xr.Dataset, units: Units) -> tuple[list[Hashable], list[tuple[str, xr.Dataset]]]:
    """The two axes, and a named slice for each combination of the other dimensions."""
    axes = numeric_axes(result)[:2]
    if len(axes) < 2:
        raise InputError("a map needs two axes, such as T and P, each with several values")
    for name in axes:
        result = result.isel({name: np.isfinite(result[name].values)}).sortby(name)
    if min(result.sizes[name] for name in axes) < 2:
        raise InputError("a map needs several finite values along each axis")
    others = [name for name in result["status"].dims if name not in axes]
    slices = [part.transpose(*axes[::-1], ...) for part in style.slices(result, others, _MOST_PANELS)]
    return axes, [(units.describe(part, others), part) for part in slices]


def _finish(figure: Any, axs: list[Any], result: xr.Dataset, entries: dict[str, Any], own: bool) -> Any:
    (figure.suptitle if len(axs) > 1 else axs[0].set_title)(style.title(result))
    look = {"fontsize": "small", "frameon": False, "ncols": 3 if len(axs) == 1 else 5}
    if entries and own:
        figure.legend(entries.values(), entries.keys(), loc="outside lower center", **look)
    elif entries:
        axs[0].legend(entries.values(), entries.keys(), loc="upper center", bbox_to_anchor=(0.5, -0.2), **look)
    return figure


def _draw_contours(ax: Any, across: Any, up: Any, logs: Any, low: float, high: float) -> None:
    """Lines of equal x, each with its value: round numbers, a few a decade where the range allows."""
    from matplotlib import patheffects, ticker

    levels: Any
    decades = np.arange(np.floor(low), np.ceil(high) + 1)
    if high - low > 3.5:
        levels = ticker.MaxNLocator(7, integer=True).tick_values(low, high)
    elif high - low > 1.2:
        levels = (decades[:, None] + np.log10([1, 2, 5])).ravel()
    else:
        levels = ticker.MaxNLocator(7).tick_values(10**low, 10**high)
        levels = np.log10(levels[levels > 0])
    levels = levels[(levels > np.fmin.reduce(logs, None)) & (levels < np.fmax.reduce(logs, None)) & (levels >= low)]
    if len(levels):
        rows, columns = (slice(None, None, 1 + size // 400) for size in logs.shape)  # labelling costs by the point
        look = {"colors": "white", "linewidths": 0.6, "linestyles": "-"}
        contours = ax.contour(across[columns], up[rows], logs[rows, columns], levels, **look)
        labels = ax.clabel(contours, fmt=lambda level: f"{10**level:.4g}", fontsize=8, colors="black", inline=False)
        taken: list[Any] = []
        for label in labels[::-1]:
            place = (ax.transData - ax.transAxes).transform(label.get_position())
            label.set_visible(all(np.abs((place - other) / (0.08, 0.05)).max() > 1 for other in taken))
            label.set(path_effects=[patheffects.withStroke(linewidth=2.2, foreground="white")], clip_on=False)
            taken += [place] * label.get_visible()


def _draw_crossover(ax: Any, across: Any, up: Any, slopes: xr.DataArray) -> dict[str, Any]:
    from matplotlib.lines import Line2D

    if crosses := slopes.min() < 0 < slopes.max():
        ax.contour(across, up, slopes.values, [0.0], colors="crimson", linewidths=2)
    return {"crossover, d ln $x$/d$T$ = 0" + ("" if crosses else " (none in range)"): Line2D([], [], color="crimson")}


def _log_map(result: xr.Dataset, ax: Any, units: Units, lines: Lines, x_unit: str | None, with_crossover: bool) -> Any:
    result = in_unit(style.thinned(result), x_unit, logarithms=False)
    axes, facets = _facets(result, units)
    if lines is not None and lines is not False and axes != ["T", "P"]:
        raise InputError("lines: a phase diagram's lines go on a map over T and P")
    boundaries = [diagram.lines_for(part, lines) for _, part in facets]
    figure, axs = style.panels(len(facets), ax)
    facets = _facets(style.caption_estimate(axs[-1], result), units)[1]
    logs = [np.log10(np.where(part.x > 0, part.x, np.nan)) for _, part in facets]
    finite = np.concatenate([values[np.isfinite(values)] for values in logs])
    # x falls to zero along a boiling line, which would take up the whole colour scale.
    low, high = (np.quantile(finite, 0.01), finite.max()) if finite.size else (-1, 0)
    least_contour = np.quantile(finite, 0.05) if finite.size else high
    entries: dict[str, Any] = {}
    for panel, (name, part), values, own in zip(axs, facets, logs, boundaries, strict=True):
        mesh, found = regions.draw(panel, part, axes, values, units, own, vmin=low, vmax=high)
        entries |= found | ({} if own is None else diagram.draw_over_map(panel, own, units))
        across, up = (units.values(part[axis]) for axis in axes)
        if with_crossover:
            entries |= _draw_crossover(panel, across, up, part["dlnx_dT"])
        elif high > least_contour:
            _draw_contours(panel, across, up, values, least_contour, high)
        panel.set_title(name, fontsize="medium")
    label = rf"$\log_{{10}}$({x_label(result)})" if x_unit else r"$\log_{10} x$"
    figure.colorbar(mesh, ax=axs, label=label, extend="min" if finite.size and finite.min() < low else "neither")
    return _finish(figure, axs, result, entries, ax is None)


def solubility_map(
    result: xr.Dataset,
    *,
    lines: Lines = None,
    ax: Any = None,
    T_unit: str = "K",
    P_unit: str = "bar",
    x_unit: str | None = None,
) -> Any:
    """log x over two axes, with labelled contours of x, and the flagged regions shaded and named.

    Parameters
    ----------
    result
        Of `solubility`, over T and P or any two numeric axes. Other dimensions become panels.
    lines
        A result of `phase_diagram`, whose lines then border the regions. True traces those of a Peng-Robinson result.
    ax, T_unit, P_unit, x_unit
        The matplotlib axes to draw on, the units of T and P, and any measure of `convert` in place of x.

    Returns
    -------
    A matplotlib Figure.

    Examples
    --------
    >>> result = fs.solubility("ammonia", "water", np.linspace(290, 320, 30), np.linspace(1e5, 5e5, 30))
    >>> fs.plot.solubility_map(result, T_unit="degC").axes[0].get_xlabel()
    'temperature $T$ / °C'
    """
    style.require(result, "x", "map")
    style.require(result, "status", "map")
    return _log_map(result, ax, Units(T_unit, P_unit), lines, x_unit, False)


def crossover(
    result: xr.Dataset,
    *,
    lines: Lines = None,
    ax: Any = None,
    T_unit: str = "K",
    P_unit: str = "bar",
    x_unit: str | None = None,
) -> Any:
    """The map with the line on which d ln x/dT = 0.

    Parameters
    ----------
    result
        Of `solubility` with `derivatives=["T"]`.
    lines, ax, T_unit, P_unit, x_unit
        As for `solubility_map`.

    Returns
    -------
    A matplotlib Figure.

    Examples
    --------
    >>> T, P = np.linspace(308, 325, 20), np.linspace(1e7, 2e7, 20)
    >>> figure = fs.plot.crossover(fs.solubility("naphthalene", "CO2", T, P, derivatives=["T"]))
    """
    style.require(result, "dlnx_dT", "crossover", '; solve with derivatives=["T"]')
    return _log_map(result, ax, Units(T_unit, P_unit), lines, x_unit, True)


def _sensitivities(result: xr.Dataset, units: Units) -> dict[str, xr.DataArray]:
    if "total_order" in result:
        names = result["parameter"].values.tolist()
        return {
            f"total index of {style.plain(name)}": result["total_order"].sel(parameter=name, drop=True)
            for name in names
        }
    found = {}
    for name, values in result.data_vars.items():
        if str(name).startswith("dln"):
            of, _, by = str(name)[3:].partition("_d")
            unit = f"1/{units.P}" if by == "P" else values.attrs["units"]
            per_unit = values / units.values(xr.DataArray(1.0, name="P")) if by == "P" else values
            found[f"d ln ${of}$ / d {style.plain(by)}" + ("" if unit == "1" else f"  ({style.plain(unit)})")] = per_unit
    if not found:
        raise InputError("the sensitivity figure needs the result of sobol, or one solved with derivatives=[...]")
    return found


def sensitivity(result: xr.Dataset, *, T_unit: str = "K", P_unit: str = "bar") -> Any:
    """A panel for each derivative, or for each total Sobol index: maps over two axes, curves over one, else bars.

    Parameters
    ----------
    result
        Of `sobol`, or of a call with `derivatives`.
    T_unit, P_unit
        The units of T and P.

    Returns
    -------
    A matplotlib Figure.

    Examples
    --------
    >>> result = fs.solubility("ammonia", "water", 300, np.linspace(1e5, 5e5, 30), derivatives=["T", "k12"])
    >>> len(fs.plot.sensitivity(result).axes)
    2
    """
    style.require(result, "status", "sensitivity")
    units, sobol = Units(T_unit, P_unit), "total_order" in result
    fields = _sensitivities(result, units)
    result = style.thinned(xr.Dataset({**fields, "status": result["status"]}, attrs=result.attrs))
    axes, entries = numeric_axes(result), dict[str, Any]()
    figure, axs = style.panels(len(fields) if result["status"].ndim else 1)
    result = style.caption_estimate(axs[-1], result)
    if not result["status"].ndim:
        axs[0].barh(list(fields), [float(result[name]) for name in fields])
    elif len(axes) == 2 == result["status"].ndim and min(result.sizes.values()) > 5:
        axes, [(_, part)] = _facets(result, units)
        for ax, name in zip(axs, fields, strict=True):
            values = part[name].values
            reach = np.nanquantile(np.abs(values), 0.98) if np.isfinite(values).any() else 1.0
            colouring = (
                {"vmin": 0, "vmax": 1, "cmap": "YlGnBu"} if sobol else {"vmin": -reach, "vmax": reach, "cmap": "RdBu_r"}
            )
            mesh, entries = regions.draw(ax, part, axes, values, units, None, **colouring)
            figure.colorbar(mesh, ax=ax, label=name, extend="neither" if sobol else "both")
    else:
        for ax, name in zip(axs, fields, strict=True):
            draw_curves(ax, result, name, units)
            ax.set_ylabel(name)
    return _finish(figure, axs, result, entries, True)
