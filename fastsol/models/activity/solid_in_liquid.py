"""What the models of a solid in a liquid share: the melting of the solid, the solvent's liquid range, the flags."""

import math
from collections.abc import Mapping

from fastsol.engine.kernel import Kernel
from fastsol.engine.status import EXTRAPOLATED, METASTABLE, MISCIBLE
from fastsol.models.shared.states import holds_metal, is_measured, is_water, typical
from fastsol.quantities import ACTIVITY_COEFFICIENT, Quantity, X
from fastsol.system.equations import NOWHERE, Equations, Input, Limits
from fastsol.system.system import System

DELTA_CP = Quantity("delta_Cp", "J/(mol K)", "heat capacity of the solute's liquid less its solid's", scale=100.0)

_HIGHEST_PRESSURE = 1e7  # where the volume of fusion, which is left out, changes x by several per cent
_ADVICE = {
    METASTABLE: "the solid oils out as a second liquid, or the solvent freezes",
    MISCIBLE: "the solute is above its melting point; fs.miscibility tells whether the two liquids mix",
}


def liquid_range(system: System) -> Limits:
    """Where both substances can be liquid."""
    roles = ("solute", "solvent")
    melting = max(typical(system, f"{role}.Tm", 0.0) for role in roles)
    return Limits(melting, min(typical(system, f"{role}.Tc", math.inf) for role in roles))


def equations(
    system: System, kernel: Kernel, liquid: Mapping[str, Input], limits: Limits, *, in_water: bool = False
) -> Equations:
    """`liquid` holds the inputs of the model of the solution, and `in_water` says whether that model suits water."""
    inputs = {name: system.constant(f"solute.{name}") for name in ("Tm", "Hfus")}
    inputs["delta_Cp"] = system.parameter("delta_Cp", 0.0)
    for name in ("solvent.Tm", "solvent.Hfus", "solvent.Tb"):
        if is_measured(system, name):
            inputs[name.replace(".", "_")] = system.constant(name)
    doubts = {
        "is orders of magnitude off in water": is_water(system.solvent) and not in_water,
        "does not hold for salts or metals": holds_metal(system.solute) or holds_metal(system.solvent),
        "can't be trusted with an estimated melting point": not is_measured(system, "solute.Tm"),
    }
    reasons = [f"{system.model_name} {doubt}" for doubt, applies in doubts.items() if applies]
    system.warnings += [f"{system.solute.name} in {system.solvent.name} is extrapolated: {text}" for text in reasons]
    advice = {
        EXTRAPOLATED: "the solution would boil at this P, or T, P, gamma or the pair is outside the model's range"
    }
    liquid_ends = typical(system, "solvent.Tc", math.inf)
    limits = NOWHERE if reasons else limits.within(Limits(T_max=liquid_ends, P_max=_HIGHEST_PRESSURE))
    return Equations(kernel, {**inputs, **liquid}, (X, ACTIVITY_COEFFICIENT), limits=limits, advice=_ADVICE | advice)
