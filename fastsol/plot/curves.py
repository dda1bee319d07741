"""Figures made of curves: one for each temperature, or for each value of the other dimensions."""

import math
from collections.abc import Hashable, Iterator
from typing import Any

import numpy as np
import xarray as xr

from fastsol.analysis.selection import select_system
from fastsol.engine.status import METASTABLE, OK
from fastsol.errors import InputError
from fastsol.plot import style
from fastsol.plot.preparing import in_unit, measured_in_unit, restored, x_label
from fastsol.plot.style import Units

INTERVAL = "90 % interval"
_MOST_CURVES = 12
_SAME_TEMPERATURE = 0.6  # K
MARKER = {"marker": "o", "linestyle": "none", "markersize": 5, "markerfacecolor": "white"}


def _along(result: xr.Dataset) -> Hashable:
    """The coordinate to run along: the longest numeric one, and of equals P, then T."""
    numeric = [name for name, values in result.coords.items() if values.ndim == 1 and values.dtype.kind == "f"]
    numeric = [name for name in numeric if not str(name).endswith(".M") and np.ptp(np.nan_to_num(result[name].values))]
    if not numeric:
        raise InputError("this figure needs an axis with several values, such as T or P")
    return max(numeric, key=lambda name: (min(result[name].size, 20), name == "P", name == "T"))


def _curves(
    result: xr.Dataset, along: Hashable, units: Units, prefer: Any = None
) -> Iterator[tuple[xr.Dataset, str, Any]]:
    """Each curve with its name and colour. Of too many, a spread is shown, or those at the preferred temperatures."""
    others = [name for name in result["status"].dims if name not in result[along].dims]
    if "T" in others and prefer is not None and result.sizes["T"] > _MOST_CURVES:
        result = result.isel(T=np.unique(np.abs(result["T"].values[:, None] - prefer).argmin(axis=0)))
    count = math.prod(result.sizes[name] for name in others)
    named = all(result[name].dtype.kind != "f" for name in others)
    curves = style.slices(result, others, 8 if count > (20 if named else _MOST_CURVES) else count)
    for curve, colour in zip(curves, style.colours(len(curves), ordered=not named), strict=True):
        yield curve.sortby(along), units.describe(curve, others or ["T", "P"]), colour


def line(ax: Any, across: Any, up: Any, codes: np.ndarray, colour: Any, joined: bool = True) -> None:
    """Solid where `ok`, dashed where `extrapolated`, dotted where `metastable`."""
    for code, dashes in style.LINES.items():
        own = codes == code
        if joined and code != OK:  # reach the neighbouring stretch
            own = own | np.append(own[1:], False) | np.insert(own[:-1], 0, False)
        marker = {"marker": ".x+"[code]} if not joined or len(codes) < 15 else {}
        ax.plot(across, np.where(own, up, np.nan), color=colour, linestyle=dashes if joined else "none", **marker)


def band(ax: Any, across: Any, low: Any, high: Any, colour: Any, joined: bool = True) -> None:
    if joined and len(across) > 1:
        ax.fill_between(across, low, high, color=colour, alpha=0.15, linewidth=0)
    else:
        ax.vlines(across, low, high, color=colour, alpha=0.3, linewidth=3)


def legend(ax: Any, codes: np.ndarray, entries: dict[str, dict[str, Any]]) -> None:
    from matplotlib.lines import Line2D

    flagged = [code for code in np.unique(codes).tolist() if OK < code <= METASTABLE]
    entries = entries | {style.status_name(code): {"color": "0.3", "linestyle": style.LINES[code]} for code in flagged}
    gaps = [style.status_name(code) for code in np.unique(codes).tolist() if code > METASTABLE]
    entries |= {f"no value where {' or '.join(gaps)}": {"linestyle": "none"}} if gaps else {}
    if entries:
        handles = [Line2D([], [], **look) for look in entries.values()]
        style.legend(ax, handles, entries)
    ax.grid(alpha=0.2)


def draw_curves(ax: Any, result: xr.Dataset, name: Hashable, units: Units, measured: xr.Dataset | None = None) -> None:
    along, entries, last = _along(result), dict[str, Any](), dict[str, Any]()
    result = style.caption_estimate(ax, result)
    # Points scattered in both T and P are not a curve.
    joined = (
        sum(
            result[axis].dims == result[along].dims and np.ptp(result[axis].values) > 0
            for axis in ("T", "P")
            if axis in result.coords
        )
        < 2
    )
    unmatched = np.ones(0 if measured is None else measured[name].size, bool)
    for curve, label, colour in _curves(result, along, units, None if measured is None else measured["T"].values):
        line(ax, across := units.values(curve[along]), curve[name].values, curve["status"].values, colour, joined)
        if f"{name}_low" in curve and np.isfinite(curve[f"{name}_low"].values).any():
            band(ax, across, curve[f"{name}_low"].values, curve[f"{name}_high"].values, colour, joined)
            last[INTERVAL] = {"color": "0.3", "alpha": 0.2, "linewidth": 8}
        entries |= {label: {"color": colour}} if label and joined else {}
        if measured is not None and along in measured:
            here = unmatched & (
                along == "T" or not joined or np.abs(measured["T"].values - float(curve["T"])) < _SAME_TEMPERATURE
            )
            ax.plot(units.values(measured[along])[here], measured[name].values[here], color=colour, **MARKER)
            unmatched &= ~here
            last["measured"] = {"color": "0.3", **MARKER}
    if measured is not None and along in measured and unmatched.any():
        other = {"color": "0.6", **MARKER, "marker": "x"}
        ax.plot(units.values(measured[along])[unmatched], measured[name].values[unmatched], **other)
        last["measured at other temperatures"] = other
    ax.set(
        xlabel=units.label(result[along]),
        xscale="log" if style.is_log_spaced(units.values(result[along])) else "linear",
    )
    style.plain_log_ticks(ax.xaxis)
    legend(ax, result["status"].values, entries | last)


def _own_rows(result: xr.Dataset, measurements: xr.Dataset | None) -> xr.Dataset | None:
    if measurements is None:
        return None
    style.require(measurements, "H" if "H" in result else "x", "measurements in this")
    solvent = (
        result.attrs.get("solvent_cas") or None if "solvent_parts" in result.attrs else result.attrs.get("solvent")
    )
    return select_system(measurements, result.attrs.get("solute"), solvent)


def isotherms(
    result: xr.Dataset,
    measurements: xr.Dataset | None = None,
    *,
    ax: Any = None,
    T_unit: str = "K",
    P_unit: str = "bar",
    x_unit: str | None = None,
) -> Any:
    """x against P for each T, or against whichever is the axis, with its interval if the result has one.

    Parameters
    ----------
    result : Dataset
    measurements : Dataset, optional
        From `read_measurements`, to lay over the curves.
    ax : matplotlib Axes, optional
    T_unit, P_unit, x_unit : str
        The axes' units. `x_unit` is any that `convert` takes.

    Returns
    -------
    Figure

    Examples
    --------
    >>> result = fs.solubility("CO2", "water", [300, 350], np.linspace(1e5, 5e6, 20), interval=True)
    >>> fs.plot.isotherms(result, x_unit="molality").axes[0].get_ylabel()
    'solute per mass of solvent / mol/kg'
    """
    style.require(result, "x", "isotherms")
    measured = _own_rows(result, measurements)
    measured = None if measured is None else measured_in_unit(measured, result, x_unit)
    result = restored(in_unit(style.thinned(result), x_unit))
    figure, [ax] = style.panels(1, ax)
    draw_curves(ax, result, "x", Units(T_unit, P_unit), measured)
    values = result.x.values[np.isfinite(result.x.values) & (result.x.values != 0)]
    wide = values.size and values.min() > 0 and np.quantile(values, 0.1) < values.max() / 30
    wide = wide or (
        "x_low" in result and values.size and values.min() > 0 and bool((result.x_high > 10 * result.x_low).any())
    )
    ax.set(ylabel=x_label(result), yscale="log" if wide else "linear", title=style.title(result))
    return figure


def henry(
    result: xr.Dataset,
    measurements: xr.Dataset | None = None,
    *,
    ax: Any = None,
    T_unit: str = "K",
    P_unit: str = "bar",
    x_unit: str | None = None,
) -> Any:
    """Henry's constant against T, with its interval if the result has one.

    Parameters
    ----------
    result : Dataset
        From `henry`.
    measurements, ax, T_unit
        As in `isotherms`.
    P_unit, x_unit : str
        H is in `P_unit`, unless `x_unit` names another form that `convert_henry` takes.

    Returns
    -------
    Figure

    Examples
    --------
    >>> fs.plot.henry(fs.henry("O2", "water", np.linspace(280, 450, 30)), P_unit="GPa").axes[0].get_ylabel()
    "Henry's constant $H$ / GPa"
    """
    style.require(result, "H", "henry")
    units, measured = Units(T_unit, P_unit), _own_rows(result, measurements)
    form = x_unit or P_unit
    measured = None if measured is None else measured_in_unit(measured, result, form)
    result = restored(in_unit(style.thinned(result), form))
    figure, [ax] = style.panels(1, ax)
    draw_curves(ax, result, "H", units, measured)
    label = x_label(result, "H") if x_unit else f"Henry's constant $H$ / {style.plain(units.P)}"
    ax.set(ylabel=label, title=style.title(result), yscale="log" if style.is_logarithmic(result["H"], 10) else "linear")
    return figure
