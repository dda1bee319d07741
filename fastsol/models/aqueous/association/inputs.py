"""A solute's constants and k12 under the association model."""

from fastsol.models.aqueous import constants, henrys_law
from fastsol.models.aqueous import henrys_law_kernels as kernels
from fastsol.quantities import Quantity
from fastsol.system.equations import Limits
from fastsol.system.interaction import K12, K12_SLOPE, interaction
from fastsol.system.intervals import FITTED, PREDICTED, YOURS
from fastsol.system.k12_line import REFERENCE_TEMPERATURE
from fastsol.system.parameters import Option
from fastsol.system.system import System

K12_CURVATURE = Quantity(
    "k12_curvature", "1/K^2", f"coefficient of (T - {REFERENCE_TEMPERATURE} K)^2 in k12", scale=1e-4
)
K_SET = Option("k_set", ("quadratic", "linear", "printed"), "which shipped k12(T): two refits, or the paper's")
INTERACTION = (K12, K12_SLOPE, K12_CURVATURE, K_SET)
_ROUNDING = 0.005  # K, so that a range's ends stay inside it after a change of units
RANGE = Limits(293.15 - _ROUNDING, kernels.T_MAX)


def setup(system: System) -> henrys_law.Setup:
    """The solute's constants and k12, the solvent, and where they hold."""
    solvent = henrys_law.solvent_of(system, "water")
    found = henrys_law.solute_inputs(system)
    if not system.given("k12") and (shipped := constants.interaction(system.solute.cas, system.option("k_set"))):
        values = zip(henrys_law.INTERACTION_FIELDS, shipped.value, strict=True)
        found |= {name: system.parameter(name, value, shipped.source) for name, value in values}
        T_max = constants.association_T_max(system.solute.cas) or RANGE.T_max
        own = any(map(system.given, ("solute.association", *henrys_law.INTERACTION_FIELDS)))
        limits, usual = RANGE.within(Limits(T_max=T_max + _ROUNDING)), system.option("k_set") == K_SET.choices[0]
        return henrys_law.Setup(found, solvent, limits, YOURS if own else FITTED, usual)
    k12, limits = interaction(system, None)
    found |= k12 | {"k12_curvature": system.parameter("k12_curvature", 0.0)}
    return henrys_law.Setup(found, solvent, RANGE.within(limits), YOURS if system.given("k12") else PREDICTED)
