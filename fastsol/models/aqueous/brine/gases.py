"""A dry gas: the substances in it, with air taken apart, and where each has been measured."""

import math
from typing import NamedTuple

import numpy as np

from fastsol.errors import MissingDataError
from fastsol.models.aqueous import constants
from fastsol.models.aqueous.brine import layout
from fastsol.substances.common import AIR
from fastsol.substances.substance import Substance, substance
from fastsol.system.equations import Input
from fastsol.system.system import System

# Nitrogen stands in for the traces.
DRY_AIR = {"nitrogen": 0.78078, "oxygen": 0.20946, "argon": 0.00934, "carbon dioxide": 0.00042}
CARBON_DIOXIDE, HYDROGEN_SULFIDE, ETHANE = "124-38-9", "7783-06-4", "74-84-0"
_SEAWATER = 0.8  # mol of positive charge per kg, at a salinity of 44


class Range(NamedTuple):
    """A gas is doubtful above `hot_T` and `hot_P` together, or in a brine stronger than any of the rest."""

    hot_T: float = math.inf
    hot_P: float = math.inf
    hot_cause: float = 0.0
    most_salt: float = math.inf
    most_hot_salt: float = math.inf
    most_other_cations: float = math.inf


_SOUR = Range(423.5, 60e5, layout.HOT_HYDROGEN_SULFIDE)
_DISSOLVED: dict[str | None, Range] = {
    HYDROGEN_SULFIDE: _SOUR._replace(most_other_cations=0.2),
    ETHANE: Range(473.5, 0.0, layout.HOT_ETHANE, most_salt=_SEAWATER),
    **dict.fromkeys(("74-82-8", "7727-37-9", "1333-74-0"), Range(most_hot_salt=1.005)),
    **dict.fromkeys(("7782-44-7", "7440-37-1"), Range(most_salt=_SEAWATER)),
}
_MOIST: dict[str | None, Range] = {
    CARBON_DIOXIDE: Range(423.5, 150e5, layout.HOT_CARBON_DIOXIDE),
    HYDROGEN_SULFIDE: _SOUR,
}


def range_of(gas: Substance, water_is_solute: bool) -> Range:
    return (_MOIST if water_is_solute else _DISSOLVED).get(gas.cas, Range())


class Gas(NamedTuple):
    label: str  # of its constants
    name: str  # along the dimension "component"
    substance: Substance
    recipe: np.ndarray  # its moles for an amount of 1 of the balance, and of each part


class DryGas(NamedTuple):
    gases: list[Gas]
    amounts: list[Input]
    by_fraction: bool


def labels(system: System, role: str) -> list[str]:
    return [role, *(part.label for part in (system.mixtures[role].parts if role in system.mixtures else ()))]


def objection(system: System, role: str) -> str:
    """Why what fills this role is no gas of the model's; empty if it is one."""
    for label in labels(system, role):
        member = system.components[label]
        if member.cas != AIR and not (member.constant("aqueous") and member.constant("iapws")):
            known = ", ".join(entry["name"] for entry in constants.brine_gases().values())
            return f"aqueous knows {known}, air and their dry mixtures, but not {member.name}"
    return ""


def dry_gas_of(system: System, role: str) -> DryGas:
    """Each gas of air becomes a component of the system, so that its constants are on record."""
    if reason := objection(system, role):
        raise MissingDataError(reason)
    own, basis = labels(system, role), system.mixtures[role].basis if role in system.mixtures else "mole"
    # Equal volumes of gases hold equal moles.
    recipes = np.diag(np.ones(len(own)) if basis in ("mole", "volume") else system.moles_per_amount(role))
    listed = [(label, system.components[label], recipe) for label, recipe in zip(own, recipes, strict=True)]
    found = {
        member.cas or member.name: Gas(label, member.name if label == role else label, member, recipe)
        for label, member, recipe in listed
        if member.cas != AIR
    }
    for recipe in (recipe for _, member, recipe in listed if member.cas == AIR):
        for name, fraction in DRY_AIR.items():
            member = substance(name)
            gas = found.get(str(member.cas)) or Gas(name, name, system.components.setdefault(name, member), 0 * recipe)
            found[str(member.cas)] = gas._replace(recipe=gas.recipe + fraction * recipe)
    if len(found) > layout.MOST_GASES:
        raise MissingDataError(f"aqueous takes at most {layout.MOST_GASES} gases at once")
    return DryGas(list(found.values()), list(system.amounts(role).values()), basis != "molality")
