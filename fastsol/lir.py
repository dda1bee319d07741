"""The linear isotherm regularity beyond solubility: its states, the paper's quartic, and fitting a fluid of your own.

Arguments broadcast as in `solubility`. Chemical potentials are over RT. A residual one is mu_i - ln(x_i rho), and a
total one adds ln(n_i Lambda_i^3), of the molecules' number density and thermal wavelength, as the paper's tables do.
"""

from typing import Any

import numpy as np
import xarray as xr

from fastsol.errors import InputError
from fastsol.grid.dataset import evaluate
from fastsol.grid.planning import make_plan
from fastsol.models.lir import model as lir
from fastsol.physical_constants import GAS_CONSTANT, STANDARD_PRESSURE
from fastsol.substances.substance import Substance, substance
from fastsol.units import to_si

__all__ = ["fit_fluid", "gas", "pure", "quartic", "state"]

_PLANCK, _AVOGADRO = 6.62607015e-34, 6.02214076e23


def __dir__() -> list[str]:
    return __all__


def _with_total(result: xr.Dataset, name: str, role: str, fraction: Any = 1.0) -> xr.Dataset:
    """Add the ideal gas's ln(n Lambda^3) to a residual potential. It is NaN for a substance with no molar mass."""
    mass = next((result[key] for key in (f"{role}.M", "M") if key in result.coords), result.attrs.get(f"{role}.M"))
    mass = mass if isinstance(mass, float | xr.DataArray) else np.nan
    with np.errstate(all="ignore"):
        wavelength = _PLANCK * _AVOGADRO / np.sqrt(2 * np.pi * mass * GAS_CONSTANT * result["T"])
        total = result[name] + np.log(fraction * result["density"] * _AVOGADRO * wavelength**3)
    total.attrs = {"units": "1", "long_name": "chemical potential over RT, with the ideal gas's translation"}
    return result.assign({f"{name}_total": total})


def state(solute: str | Substance, solvent: str | Substance, T: Any, P: Any, x: Any, **parameters: Any) -> xr.Dataset:
    """A liquid of a given composition.

    Parameters
    ----------
    solute, solvent, T, P, **parameters
        As for `solubility` with model="lir".
    x
        The solute's mole fraction.

    Returns
    -------
    A Dataset with `density`, the residual `mu_solute` and `mu_solvent`, `mu_solute_total`, `mu_solvent_total`, and
    `status`.

    Examples
    --------
    >>> round(fs.lir.state("ammonia", "water", 293.15, 2e5, x=0.4).density.item(), -3)
    50000.0
    """
    result = evaluate(make_plan(lir.STATE, solute, solvent, {"T": T, "P": P}, "lir", {"x": x, **parameters}), 1)
    result = _with_total(result, "mu_solute", "solute", result["x"])
    return _with_total(result, "mu_solvent", "solvent", 1 - result["x"])


def pure(fluid: str | Substance, T: Any, P: Any = STANDARD_PRESSURE, *, anchored: bool = True) -> xr.Dataset:
    """A pure dense fluid.

    Parameters
    ----------
    fluid, T, P
        As the solvent and the conditions of `solubility`.
    anchored
        False leaves out the constant that matches the fluid to its reference equation, as the paper does.

    Returns
    -------
    A Dataset with `density`, the residual `mu` as the sum of `covolume`, `attraction`, `repulsion` and `anchor`,
    `mu_total` and `status`.

    Examples
    --------
    >>> round(fs.lir.pure("water", 300).density.item(), -2)
    55300.0
    """
    result = evaluate(make_plan(lir.PURE, fluid, fluid, {"T": T, "P": P}, "lir", {"anchored": anchored}), 1)
    return _with_total(result, "mu", "solvent")


def gas(fluid: str | Substance, T: Any, P: Any = STANDARD_PRESSURE) -> xr.Dataset:
    """A pure gas by its virial series, which is what a solution is saturated with below the solute's vapour pressure.

    Parameters
    ----------
    fluid, T, P
        As the solute and the conditions of `solubility`.

    Returns
    -------
    A Dataset with `density`, the residual `mu`, `mu_total`, the residual Helmholtz energy `helmholtz`, and `status`.

    Examples
    --------
    >>> round(fs.lir.gas("CO2", 303.15, "20 bar").density.item(), -1)
    880.0
    """
    result = evaluate(make_plan(lir.GAS, fluid, fluid, {"T": T, "P": P}, "lir", {"anchored": False}), 1)
    return _with_total(result, "mu", "solvent")


def quartic(solute: str | Substance, solvent: str | Substance, T: Any, **parameters: Any) -> xr.Dataset:
    """The solute's potential under the published rule, as a quartic in x.

    Parameters
    ----------
    solute, solvent, T, **parameters
        As for `solubility` with model="lir".

    Returns
    -------
    A Dataset with the coefficients `a`, `b`, `c1`, `c2`, `d1`, `d2`, `e1` and `e2`, and `status`.

    Examples
    --------
    >>> coefficients = fs.lir.quartic("ammonia", "water", 293.15, k12=0)
    >>> (coefficients.b / coefficients.a).item()
    -4.0
    """
    if parameters.setdefault("mixing", "published") != "published":
        raise InputError("mixing: the quartic belongs to the published rule")
    return evaluate(make_plan(lir.QUARTIC, solute, solvent, {"T": T}, "lir", parameters), 1)


def fit_fluid(
    name: str | Substance, T: Any, P: Any, density: Any, *, vapour_pressure: Any = None, **constants: Any
) -> Substance:
    """A fluid of your own, from the densities of its dense states.

    Parameters
    ----------
    name, **constants
        As for `substance`. A new fluid needs `Vc`.
    T, P, density
        Of equal length, with the density molar. Each isotherm needs two densities or more.
    vapour_pressure
        One for each isotherm, in rising T. It anchors the fluid to an ideal vapour. Without it a shipped fluid keeps
        its anchor, and a new one needs `anchored=False`.

    Returns
    -------
    A Substance with the constant `lir`.

    Examples
    --------
    >>> mine = fs.lir.fit_fluid("benzene", [290, 290], [1e5, 5e7], density=[11293, 11740])
    >>> round(fs.lir.pure(mine, 290, 1e5).density.item())
    11293
    """
    columns = [np.ravel(to_si(*column)) for column in ((T, "K", "T"), (P, "Pa", "P"), (density, "mol/m^3", "density"))]
    if len({len(column) for column in columns}) > 1 or not all(np.all(np.isfinite(c) & (c > 0)) for c in columns):
        raise InputError("T, P and density must be positive and of equal length")
    T, P, density = columns
    line, squares = (P / (density * GAS_CONSTANT * T) - 1) / (density / 1e3) ** 2, (density / 1e3) ** 2
    rows = []
    for isotherm in np.unique(T):
        on = isotherm == T
        if len(np.unique(density[on])) < 2:
            raise InputError(f"the isotherm at {isotherm:g} K has one density; each needs two or more")
        rows.append((isotherm, *np.polyfit(squares[on], line[on], 1), P[on].min(), P[on].max()))
    T, B, A, lowest, highest = np.array(rows).T
    coefficients = {"T": T, "A": A, "B": B, "P_max": highest}
    fitted = substance(name, lir=coefficients, **constants)

    def ln_fugacity(fluid: Substance, pressures: Any, anchored: bool) -> Any:
        found = pure(fluid, xr.DataArray(T), xr.DataArray(pressures), anchored=anchored)
        return (np.log(found.density * GAS_CONSTANT * T) + found.mu).values

    if vapour_pressure is not None:
        saturated = coefficients["vapour_pressure"] = np.ravel(to_si(vapour_pressure, "Pa", "vapour_pressure"))
        if len(saturated) != len(T):
            raise InputError(f"vapour_pressure needs one value for each of the {len(T)} isotherms")
        coefficients["c"] = np.log(saturated) - ln_fugacity(fitted, saturated, False)
    elif (shipped := Substance(fitted.name, fitted.cas)).constant("lir"):
        coefficients["c"] = ln_fugacity(shipped, lowest, True) - ln_fugacity(fitted, lowest, False)
    return substance(fitted, lir=coefficients)
