"""The linear isotherm regularity beyond solubility: its states, the paper's quartic, and fitting a fluid of your own.

Arguments broadcast as in `solubility`. Chemical potentials are residual and over RT: mu_i - ln(x_i rho).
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

__all__ = ["fit_fluid", "pure", "quartic", "state"]


def __dir__() -> list[str]:
    return __all__


def state(solute: str | Substance, solvent: str | Substance, T: Any, P: Any, x: Any, **parameters: Any) -> xr.Dataset:
    """The `density`, `mu_solute` and `mu_solvent` of a liquid of composition x."""
    return evaluate(make_plan(lir.STATE, solute, solvent, {"T": T, "P": P}, "lir", {"x": x, **parameters}), 1)


def pure(fluid: str | Substance, T: Any, P: Any = STANDARD_PRESSURE, *, anchored: bool = True) -> xr.Dataset:
    """A pure fluid's `density`, and its `mu` as the sum of `covolume`, `attraction`, `repulsion` and `anchor`."""
    return evaluate(make_plan(lir.PURE, fluid, fluid, {"T": T, "P": P}, "lir", {"anchored": anchored}), 1)


def quartic(solute: str | Substance, solvent: str | Substance, T: Any, **parameters: Any) -> xr.Dataset:
    """The coefficients a, b, c1, c2, d1, d2, e1 and e2 of the solute's potential under the published rule."""
    if parameters.setdefault("mixing", "published") != "published":
        raise InputError("mixing: the quartic belongs to the published rule")
    return evaluate(make_plan(lir.QUARTIC, solute, solvent, {"T": T}, "lir", parameters), 1)


def fit_fluid(
    name: str | Substance, T: Any, P: Any, density: Any, *, vapour_pressure: Any = None, **constants: Any
) -> Substance:
    """A substance with LIR coefficients fitted to dense states, given as equal-length T, P and molar density.

    Each isotherm needs two densities or more. `vapour_pressure`, one for each isotherm in rising T, anchors the
    fluid to an ideal vapour; without it a shipped fluid keeps its anchor, and a new one needs `anchored=False`.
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
