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
    """The model's `vapour_pressure` of water, each phase's density and monomers, and `a_B`, `b_B` and `K_B`."""
    return _solve(states.SATURATION, "water", T, {})


def chains(T: Any, longest: int = 6, phase: str = "liquid") -> xr.Dataset:
    """Saturated water's chains by `length`: their `true_fraction` of all chains and `mass_fraction` of the water."""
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
    """The `pressure`, fugacities and true species of a solute (A) with water (B), whether or not the state is stable.

    `parameters` are `k12` and its companions, as in `solubility`.
    """
    return _solve(states.STATE, solute, T, {"density": density, "x": x, **parameters})


def binary(T: Any, density: Any, x: Any, **constants: Any) -> xr.Dataset:
    """As `state`, for any A and B that form chains of their own, a complex AB, and chains of that.

    `a_A`, `b_A`, `a_B` and `b_B` are required. `k12`, `K_A`, `K_B`, `K_solvation`, `K_AB` and `w` are 0 by default.
    """
    # A plan needs a substance, though the constants say all there is to know.
    found = _solve(states.BINARY, "water", T, {"density": density, "x": x, **constants})
    found.attrs = {key: value for key, value in found.attrs.items() if not key.startswith(("solute", "solvent"))}
    return found


def estimate_solute(name: str | Substance, **constants: Any) -> Substance:
    """A nonpolar solute with `association` constants from its Tc and Pc. Fit its k12 before you rely on it."""
    solute = substance(name, **constants)
    if not (isinstance(solute.Tc, float) and isinstance(solute.Pc, float)):
        raise InputError(f'estimate_solute needs one Tc and one Pc of {solute.name}, as in Tc=369.9, Pc="42.5 bar"')
    return substance(solute, association=aqueous_constants.from_critical_point(solute.Tc, solute.Pc))
