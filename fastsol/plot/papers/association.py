"""Pure water under the association model: its saturation, and its chains."""

from typing import Any

import numpy as np
import xarray as xr

from fastsol.engine.status import METASTABLE, OK
from fastsol.errors import InputError
from fastsol.plot import curves, style
from fastsol.plot.style import Units

_PHASES = {"liquid": "tab:blue", "vapour": "tab:orange"}
_MOST_TEMPERATURES = 8


def _along_T(result: xr.Dataset) -> xr.Dataset:
    """With one dimension `state` in order of T, however T was laid out."""
    result = style.thinned(result)
    dimensions = result["status"].dims
    order = np.argsort(result["T"].transpose(*dimensions).values, axis=None)
    flat = {}
    for name in ("T", *result.data_vars):
        own = [dimension for dimension in result[name].dims if dimension not in dimensions]
        values = result[name].transpose(*dimensions, *own).values.reshape(-1, *(result.sizes[it] for it in own))
        flat[name] = xr.Variable(("state", *own), values[order], result[name].attrs)
    return xr.Dataset(flat, {name: result[name] for name in ("length",) if name in result.coords}, result.attrs)


def _legend(ax: Any, entries: dict[str, dict[str, Any]], codes: np.ndarray) -> None:
    from matplotlib.lines import Line2D

    flagged = [code for code in np.unique(codes).tolist() if OK < code <= METASTABLE]
    entries = entries | {style.status_name(code): {"color": "0.3", "linestyle": style.LINES[code]} for code in flagged}
    style.legend(ax, [Line2D([], [], **look) for look in entries.values()], entries)


def water_saturation(result: xr.Dataset, *, T_unit: str = "K", P_unit: str = "bar") -> Any:
    """Water's vapour pressure, and each phase's density and share of monomers, against T.

    Parameters
    ----------
    result : Dataset
        From `association.saturation`.
    T_unit, P_unit : str

    Returns
    -------
    Figure

    Examples
    --------
    >>> len(fs.plot.water_saturation(fs.association.saturation(np.linspace(300, 550, 26))).axes)
    3
    """
    style.require(result, "liquid_monomers", "water saturation", ", as association.saturation gives")
    result, units = _along_T(result), Units(T_unit, P_unit)
    figure, (pressure, density, monomers) = style.panels(3)
    T, codes = units.values(result["T"]), result["status"].values
    curves.line(pressure, T, units.values(result["vapour_pressure"].rename("P")), codes, "0.2")
    for phase, colour in _PHASES.items():
        curves.line(density, T, result[f"{phase}_density"].values / 1e3, codes, colour)
        curves.line(monomers, T, result[f"{phase}_monomers"].values, codes, colour)
    pressure.set(
        ylabel=f"vapour pressure / {style.plain(units.P)}", yscale="log" if (codes <= METASTABLE).any() else "linear"
    )
    density.set(ylabel="density / mol L$^{-1}$")
    monomers.set(ylabel="true mole fraction of monomers")
    for ax in (pressure, density, monomers):
        ax.set(xlabel=units.label(result["T"]))
        ax.grid(alpha=0.2)
    _legend(monomers, {phase: {"color": colour} for phase, colour in _PHASES.items()}, codes)
    figure.suptitle("Saturated water (association)")
    return figure


def chains(result: xr.Dataset, *, ax: Any = None, T_unit: str = "K", P_unit: str = "bar") -> Any:
    """The true mole fraction of water's chains against their length, for each T.

    Parameters
    ----------
    result : Dataset
        From `association.chains`. Of many temperatures an even spread is shown.
    ax : Axes, optional
    T_unit, P_unit : str

    Returns
    -------
    Figure

    Examples
    --------
    >>> fs.plot.chains(fs.association.chains([300, 400, 500])).axes[0].get_yscale()
    'log'
    """
    style.require(result, "true_fraction", "chains", ", as association.chains gives")
    result, units = _along_T(result), Units(T_unit, P_unit)
    result = result.isel(state=np.isfinite(result["true_fraction"].values).reshape(result.sizes["state"], -1).any(1))
    if not result.sizes["state"]:
        raise InputError("the result has no temperature at which water is a liquid")
    figure, [ax] = style.panels(1, ax)
    shown, entries = style.slices(result.set_coords("T"), ["state"], _MOST_TEMPERATURES), {}
    for state, colour in zip(shown, style.colours(len(shown)), strict=True):
        look = {"color": colour, "marker": "o", "markersize": 4}
        dashes = style.LINES[int(state["status"])]
        ax.plot(state["length"].values, state["true_fraction"].values, linestyle=dashes, **look)
        entries[units.describe(state, ["T"])] = look
    phase = style.plain(result.attrs.get("phase", "liquid"))
    ax.set(xlabel="molecules in a chain", ylabel="true mole fraction", yscale="log")
    ax.set(title=f"Chains in water's saturated {phase} (association)")
    ax.xaxis.get_major_locator().set_params(integer=True)
    ax.grid(alpha=0.2)
    _legend(ax, entries, np.array([int(state["status"]) for state in shown]))
    return figure
