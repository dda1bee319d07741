"""The association equation of state beyond solubility: water's saturation and chains, and the state of a mixture.

Arguments broadcast as in `solubility`. Densities and x are apparent ones, which count every molecule as a monomer.
"""

from typing import Any

import numpy as np
import xarray as xr

from fastsol.errors import InputError
from fastsol.grid.dataset import evaluate
from fastsol.grid.planning import make_plan
from fastsol.models.aqueous import constants as aqueous_constants
from fastsol.models.aqueous.association import states
from fastsol.substances.substance import Substance, substance
from fastsol.system.questions import Question

__all__ = ["binary", "chains", "estimate_solute", "saturation", "state"]


def __dir__() -> list[str]:
    return __all__


def _solve(question: Question, solute: Any, T: Any, keywords: dict[str, Any]) -> xr.Dataset:
    return evaluate(make_plan(question, solute, "water", {"T": T}, "association", keywords), 1)


def saturation(T: Any) -> xr.Dataset:
    """Pure water at its vapour pressure, as the association model has it.

    Parameters
    ----------
    T : number, string or array
        The model holds from 293.15 to 573.15 K.

    Returns
    -------
    Dataset
        `vapour_pressure`, `liquid_density`, `vapour_density`, each phase's true mole fraction of monomers as
        `liquid_monomers` and `vapour_monomers`, the constants `a_B`, `b_B` and `K_B`, and `status`.

    Examples
    --------
    >>> round(fs.association.saturation("25 degC").vapour_pressure.item())
    3180
    """
    return _solve(states.SATURATION, "water", T, {})


def chains(T: Any, longest: int = 6, phase: str = "liquid") -> xr.Dataset:
    """How saturated water is shared among chains of each length.

    Parameters
    ----------
    T : number, string or array
    longest : int
        The most molecules in a chain to list.
    phase : "liquid" or "vapour"

    Returns
    -------
    Dataset
        Along `length`, each chain's `true_fraction` of all chains and its `mass_fraction` of the water; and `status`.

    Examples
    --------
    >>> fs.association.chains("20 degC", longest=3).true_fraction.round(2).values.tolist()
    [0.73, 0.2, 0.05]
    """
    if isinstance(longest, bool) or not isinstance(longest, int | np.integer) or not 1 <= longest <= 10_000:
        raise InputError(f"longest must be a whole number from 1 to 10000, not {longest!r:.60}")
    phase = states.PHASE.checked(phase)
    water = saturation(T)
    lengths = xr.Variable("length", np.arange(1, longest + 1), {"units": "1", "long_name": "molecules in a chain"})
    length, u = xr.DataArray(lengths, {"length": lengths}), water[f"{phase}_monomers"]
    z = u * (1 - u) ** (length - 1)
    fractions = {
        "true_fraction": z.assign_attrs(units="1", long_name="true mole fraction of chains of this length"),
        "mass_fraction": (z * u * length).assign_attrs(units="1", long_name="share of the water in such chains"),
    }
    return xr.Dataset(fractions | {"status": water["status"]}, {"length": lengths}, water.attrs | {"phase": phase})


def state(solute: str | Substance, T: Any, density: Any, x: Any, **parameters: Any) -> xr.Dataset:
    """A solute (A) with water (B) at a given density and composition, whether or not that state is stable.

    Parameters
    ----------
    solute : name or Substance
    T, density, x : number, string or array
        The density is molar, and x is the solute's mole fraction.
    **parameters
        `k_set`, or `k12`, `k12_slope` and `k12_curvature`, as in `solubility`.

    Returns
    -------
    Dataset
        `pressure`, `fugacity_A`, `fugacity_B`, `true_moles` per apparent mole, the true mole fractions `monomers_A`
        and `monomers_B`, and `status`.

    Examples
    --------
    >>> found = fs.association.state("CO2", 373.15, "52.5 mol/L", 0.02, k_set="printed")
    >>> round(found.pressure.item() / 1e5)
    223
    """
    return _solve(states.STATE, solute, T, {"density": density, "x": x, **parameters})


def binary(T: Any, density: Any, x: Any, **constants: Any) -> xr.Dataset:
    """As `state`, for any A and B that form chains of their own, a complex AB, and chains of that.

    Parameters
    ----------
    T, density, x : number, string or array
        The density is molar, and x is the mole fraction of A.
    **constants
        The attractions `a_A` and `a_B` and the hard-core volumes `b_A` and `b_B` are required. `k12`, the equilibrium
        constants `K_A`, `K_B`, `K_solvation` and `K_AB`, and the exponent `w` are 0 by default.

    Returns
    -------
    Dataset
        As from `state`.

    Examples
    --------
    >>> found = fs.association.binary(400, 1e4, 0.4, a_A=0.4, b_A=2e-5, a_B=0.6, b_B=9e-6)
    >>> found.true_moles.item()
    1.0
    """
    # A plan needs a substance, though the constants say all there is to know.
    found = _solve(states.BINARY, "water", T, {"density": density, "x": x, **constants})
    found.attrs = {key: value for key, value in found.attrs.items() if not key.startswith(("solute", "solvent"))}
    return found


def estimate_solute(name: str | Substance, **constants: Any) -> Substance:
    """A nonpolar solute with `association` constants from its Tc and Pc. Fit its k12 before you rely on it.

    Parameters
    ----------
    name : name or Substance
    **constants
        Any to replace, as in `substance`.

    Returns
    -------
    Substance

    Examples
    --------
    >>> round(fs.association.estimate_solute("propane").association_Tc)
    370
    """
    solute = substance(name, **constants)
    if not (isinstance(solute.Tc, float) and isinstance(solute.Pc, float)):
        raise InputError(f'estimate_solute needs one Tc and one Pc of {solute.name}, as in Tc=369.9, Pc="42.5 bar"')
    return substance(solute, association=aqueous_constants.from_critical_point(solute.Tc, solute.Pc))
