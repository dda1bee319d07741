"""The figures of the linear isotherm regularity: its straight isotherms, and the terms of its quartic."""

from typing import Any

import numpy as np
import xarray as xr

from fastsol.engine.status import METASTABLE
from fastsol.errors import InputError
from fastsol.physical_constants import GAS_CONSTANT
from fastsol.plot import style
from fastsol.plot.style import Units

_MOST_ISOTHERMS = 10
_MARKER: dict[str, Any] = {"marker": "o", "linestyle": "none", "markersize": 4, "markerfacecolor": "white"}


def _coordinates(states: xr.Dataset) -> list[np.ndarray]:
    """rho^2, and (Z - 1)/rho^2, in mol/L."""
    square = (states["density"] / 1e3) ** 2
    Z = states["P"] / (states["density"] * GAS_CONSTANT * states["T"])
    return [array.values.ravel() for array in xr.broadcast(square, (Z - 1) / square)]


def regularity(result: xr.Dataset, measurements: xr.Dataset | None = None, *, ax: Any = None, T_unit: str = "K") -> Any:
    """(Z - 1)/rho^2 against rho^2, in which a dense fluid's isotherms are straight.

    Parameters
    ----------
    result
        Of `fs.lir.pure` or `fs.lir.state`, with an axis of P.
    measurements
        A Dataset with `T`, `P` and the molar `density` in SI units, to lay over the lines.
    ax, T_unit
        The matplotlib axes to draw on, and the unit of T.

    Returns
    -------
    A matplotlib Figure.

    Examples
    --------
    >>> figure = fs.plot.regularity(fs.lir.pure("ammonia", [273.15, 323.15], np.linspace(3e6, 4e7, 20)))
    """
    from matplotlib.lines import Line2D

    style.require(result, "density", "regularity", ", as fs.lir.pure gives")
    result, units, entries = style.thinned(result), Units(T_unit), {}
    if "P" not in result.dims:
        raise InputError("the regularity figure needs an axis of P")
    for name in ("T", "P", "density") if measurements is not None else ():
        style.require(measurements, name, "measurements in this")  # type: ignore[arg-type]
    figure, [ax] = style.panels(1, ax)
    others = [name for name in result["status"].dims if name != "P"]
    isotherms = style.slices(result, others, _MOST_ISOTHERMS)
    for isotherm, colour in zip(isotherms, style.colours(len(isotherms)), strict=True):
        (across, up), codes = _coordinates(isotherm), isotherm["status"].values
        ax.plot(across, np.where(codes <= METASTABLE, up, np.nan), color=colour, linestyle=":" if codes.any() else "-")
        if codes.any():
            ax.plot(across, np.where(codes == 0, up, np.nan), color=colour)
        entries[units.describe(isotherm, others or ["T"])] = Line2D([], [], color=colour)
    if (result["status"] > 0).any():
        entries["flagged"] = Line2D([], [], color="0.3", linestyle=":")
    if measurements is not None:
        entries["measured"] = ax.plot(*_coordinates(measurements), color="0.3", **_MARKER)[0]
    ax.set(xlabel=r"$\rho^2$ / mol$^2$ L$^{-2}$", ylabel=r"$(Z - 1)/\rho^2$ / L$^2$ mol$^{-2}$")
    pure = result.attrs.get("solute") == result.attrs.get("solvent")
    ax.set_title(style.plain(f"{result.attrs.get('solvent')} (lir)") if pure else style.title(result))
    ax.grid(alpha=0.2)
    style.legend(ax, entries.values(), entries)
    return figure


def quartic(coefficients: xr.Dataset, state: xr.Dataset, *, ax: Any = None, T_unit: str = "K") -> Any:
    """Each term of the solute's residual potential against x, and their sum.

    Parameters
    ----------
    coefficients, state
        Of `fs.lir.quartic` at one T, and of `fs.lir.state` with the same parameters, at one P and over x.
    ax, T_unit
        The matplotlib axes to draw on, and the unit of T.

    Returns
    -------
    A matplotlib Figure.

    Examples
    --------
    >>> state = fs.lir.state("ammonia", "water", 323.15, 3e6, np.linspace(0, 1, 21))
    >>> figure = fs.plot.quartic(fs.lir.quartic("ammonia", "water", 323.15), state)
    """
    style.require(coefficients, "e2", "quartic", ", as fs.lir.quartic gives")
    style.require(state, "mu_solute", "quartic", ", as fs.lir.state gives")
    q, state = style.thinned(coefficients), style.thinned(state)
    if q["a"].ndim or state["density"].ndim != 1 or state["x"].ndim != 1:
        raise InputError("the quartic figure needs one T and one P, and an axis of x")
    if q["T"] != state["T"] or any(q.attrs.get(key) != state.attrs.get(key) for key in ("solute", "mixing", "k12")):
        raise InputError("the coefficients and the state must have the same T, solute, k12 and published mixing rule")
    x, half = state["x"].values, (state["density"].values / 1e3) ** 2 / 2
    a, b, c1, c2, d1, d2, e1, e2 = (q[name].item() for name in ("a", "b", "c1", "c2", "d1", "d2", "e1", "e2"))
    factors = {"$x^4$": a, "$x^3$": b, "$x^2$": c1 + c2 * half, "$x$": d1 + d2 * half, "$x^0$": e1 + e2 * half}
    terms = {f"term in {name}": half * factor * x ** (4 - k) for k, (name, factor) in enumerate(factors.items())}
    figure, [ax] = style.panels(1, ax)
    handles = [ax.plot(x, values)[0] for values in terms.values()]
    handles += ax.plot(x, sum(terms.values()), color="0.1", linewidth=2.2)
    title = f"{style.title(state)}, {Units(T_unit).describe(state, ['T'])}"
    ax.set(xlabel=style.X_LABEL, ylabel=r"residual $\mu/RT$ of the solute, unanchored", title=title)
    ax.grid(alpha=0.2)
    style.legend(ax, handles, [*terms, "sum"])
    return figure
