"""The model that release 0.1 chose. Its keywords still select it, and its variables still stand in a result."""

from fastsol.models import registry
from fastsol.models.shared import states
from fastsol.physical_constants import ROOM_TEMPERATURE
from fastsol.quantities import ACTIVITY_COEFFICIENT, DENSITY, ENHANCEMENT, X_OTHER, Quantity
from fastsol.substances.common import HEAVY_WATER, WATER
from fastsol.system.case import Case
from fastsol.system.questions import HENRY, SOLUBILITY
from fastsol.system.system import System

_AMMONIA = "7664-41-7"


def _family(system: System) -> str | None:
    solute, solvent = system.solute, system.solvent
    if system.mixtures or system.question not in (SOLUBILITY, HENRY):
        return None
    if (kind := {WATER: "iapws", HEAVY_WATER: "iapws_d2o"}.get(solvent.cas or "")) and solute.constant(kind):
        return "iapws"
    solid = (states.one_value(solute.Tm) or 0.0) > ROOM_TEMPERATURE and "sublimation_a" not in solute.given
    if solid and system.question is SOLUBILITY and states.is_liquid(solvent):
        return "unifac"
    if solvent.cas == WATER and solute.constant("association"):
        return "association"
    if (solute.cas, solvent.cas) == (_AMMONIA, WATER):
        return "lir"
    return "peng-robinson" if solute.cas or "Tc" in solute.given else None


def outputs(system: System) -> tuple[Quantity, ...]:
    family = _family(system)
    if family == "unifac":
        return (ACTIVITY_COEFFICIENT,)
    if family == "peng-robinson" and system.question is SOLUBILITY:
        return X_OTHER, DENSITY, ENHANCEMENT
    return (DENSITY,) if family else ()


def models(system: System) -> list[str]:
    """A solid in a liquid had the ideal solution wherever UNIFAC lacked something."""
    if (family := _family(system)) != "unifac":
        return [family] if family else []
    from fastsol.models.activity.unifac import has_parameters

    trial = Case(registry.get("unifac"), system.question, system.solute, system.solvent)
    return ["unifac" if has_parameters(trial) else "ideal"]
