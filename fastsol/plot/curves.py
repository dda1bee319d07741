"""Figures made of curves: one for each temperature, or for each value of the other dimensions."""

import math
from collections.abc import Hashable, Iterator
from typing import Any

import numpy as np
import xarray as xr

from fastsol.analysis.selection import select_system
from fastsol.engine.status import METASTABLE, OK
from fastsol.errors import InputError
from fastsol.physical_constants import GAS_CONSTANT
from fastsol.plot import style
from fastsol.plot.style import Units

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


def legend(ax: Any, codes: np.ndarray, entries: dict[str, dict[str, Any]]) -> None:
    from matplotlib.lines import Line2D

    flagged = [code for code in np.unique(codes).tolist() if OK < code <= METASTABLE]
    entries = entries | {style.status_name(code): {"color": "0.3", "linestyle": style.LINES[code]} for code in flagged}
    gaps = [style.status_name(code) for code in np.unique(codes).tolist() if code > METASTABLE]
    entries |= {f"no value where {' or '.join(gaps)}": {"linestyle": "none"}} if gaps else {}
    if entries:
        handles = [Line2D([], [], **look) for look in entries.values()]
        ax.legend(
            handles, [" " + name for name in entries], fontsize="small", frameon=False, ncols=1 + (len(entries) > 9)
        )
    ax.grid(alpha=0.2)


def draw_curves(ax: Any, result: xr.Dataset, name: Hashable, units: Units, measured: xr.Dataset | None = None) -> None:
    along, entries = _along(result), dict[str, Any]()
    # Points scattered in both T and P are not a curve.
    joined = (
        sum(
            result[axis].dims == result[along].dims and np.ptp(result[axis].values) > 0
            for axis in ("T", "P")
            if axis in result.coords
        )
        < 2
    )
    unmatched = np.ones(0 if measured is None else measured["x"].size, bool)
    for curve, label, colour in _curves(result, along, units, None if measured is None else measured["T"].values):
        line(ax, units.values(curve[along]), curve[name].values, curve["status"].values, colour, joined)
        entries |= {label: {"color": colour}} if label and joined else {}
        if measured is not None and along in measured:
            here = unmatched & (
                along == "T" or not joined or np.abs(measured["T"].values - float(curve["T"])) < _SAME_TEMPERATURE
            )
            ax.plot(units.values(measured[along])[here], measured["x"].values[here], color=colour, **MARKER)
            unmatched &= ~here
            entries["measured"] = entries.pop("measured", {"color": "0.3", **MARKER})
    if measured is not None and along in measured and unmatched.any():
        other = {"color": "0.6", **MARKER, "marker": "x"}
        ax.plot(units.values(measured[along])[unmatched], measured["x"].values[unmatched], **other)
        entries["measured at other temperatures"] = other
    ax.set(
        xlabel=units.label(result[along]),
        xscale="log" if style.is_log_spaced(units.values(result[along])) else "linear",
    )
    style.plain_log_ticks(ax.xaxis)
    legend(ax, result["status"].values, entries)


def _own_rows(result: xr.Dataset, measurements: xr.Dataset | None) -> xr.Dataset | None:
    if measurements is None:
        return None
    style.require(measurements, "x", "measurements in this")
    return select_system(measurements, result.attrs.get("solute"), result.attrs.get("solvent"))


def isotherms(
    result: xr.Dataset,
    measurements: xr.Dataset | None = None,
    *,
    ax: Any = None,
    T_unit: str = "K",
    P_unit: str = "bar",
) -> Any:
    """x against P for each T, or against T where that is the axis, with any measurements laid over the curves."""
    style.require(result, "x", "isotherms")
    figure, [ax] = style.panels(1, ax)
    result = style.thinned(result)
    draw_curves(ax, result, "x", Units(T_unit, P_unit), _own_rows(result, measurements))
    values = result.x.values[result.x.values > 0]
    wide = values.size and np.quantile(values, 0.1) < values.max() / 30
    ax.set(ylabel=style.X_LABEL, yscale="log" if wide else "linear", title=style.title(result))
    return figure


def envelope(
    result: xr.Dataset,
    measurements: xr.Dataset | None = None,
    *,
    ax: Any = None,
    T_unit: str = "K",
    P_unit: str = "bar",
) -> Any:
    """The P-x-y diagram: both phases' compositions for each T, with the two-phase region shaded."""
    style.require(result, "x_other", "envelope", ", as lir and peng-robinson give for a fluid solute")
    result, units, entries = style.thinned(result), Units(T_unit, P_unit), {}
    if "P" not in result.dims:
        raise InputError("the envelope figure needs an axis of P")
    figure, [ax] = style.panels(1, ax)
    measured = _own_rows(result, measurements)
    for curve, label, colour in _curves(result, "P", units, None if measured is None else measured["T"].values):
        P = units.values(curve["P"])
        for name in ("x", "x_other"):
            line(ax, curve[name].values, P, curve["status"].values, colour)
        ax.fill_betweenx(P, curve["x"].values, curve["x_other"].values, color=colour, alpha=0.06, linewidth=0)
        entries[label] = {"color": colour}
        if measured is not None:
            here = np.abs(measured["T"].values - float(curve["T"])) < _SAME_TEMPERATURE
            ax.plot(measured["x"].values[here], units.values(measured["P"])[here], color=colour, **MARKER)
    solute = style.plain(result.attrs.get("solute", "solute"))
    ax.set(xlabel=f"mole fraction of {solute}, $x$ and $y$", ylabel=units.label(result["P"]), xlim=(0, 1))
    ax.set(title=style.title(result), ylim=(0, None))
    codes = result["status"].values
    legend(
        ax, codes[codes <= METASTABLE], entries | ({} if measured is None else {"measured": {"color": "0.3", **MARKER}})
    )
    return figure


def henry(result: xr.Dataset, *, ax: Any = None, T_unit: str = "K", P_unit: str = "bar") -> Any:
    """Henry's constant against T."""
    style.require(result, "H", "henry")
    figure, [ax] = style.panels(1, ax)
    result, units = style.thinned(result), Units(T_unit, P_unit)
    draw_curves(ax, result.assign(H=result["H"].copy(data=units.values(result["H"].rename("P")))), "H", units)
    ax.set(ylabel=f"Henry's constant $H$ / {style.plain(units.P)}", title=style.title(result))
    ax.set_yscale("log" if style.is_logarithmic(result["H"], 10) else "linear")
    return figure


def virial(result: xr.Dataset, *, ax: Any = None, T_unit: str = "K", P_unit: str = "bar") -> Any:
    """Ewald, Jepson and Rowlinson's plot: ln(y rho RT/p0) against the gas's density. Its first slope is Vs - 2 B12."""
    style.require(result, "enhancement", "virial")
    figure, [ax] = style.panels(1, ax)
    result, entries = style.thinned(result), {}
    for curve, label, colour in _curves(result, _along(result), Units(T_unit, P_unit)):
        ratio = curve["enhancement"] * curve["density"] * GAS_CONSTANT * curve["T"] / curve["P"]
        line(ax, curve["density"].values / 1e3, np.log(ratio.values), curve["status"].values, colour)
        entries[label] = {"color": colour}
    ax.set(xlabel=r"gas density $\rho$ / mol L$^{-1}$", ylabel=r"$\ln(y \rho RT / p_0)$", title=style.title(result))
    ax.set_xlim(left=0)
    legend(ax, result["status"].values, entries)
    return figure
