"""What sort of substance this is, as far as the choice of a model or of its limits needs to know."""

import math
import re
from typing import Any

import numpy as np

from fastsol.physical_constants import ROOM_TEMPERATURE
from fastsol.substances.common import WATERS
from fastsol.substances.constant import measured
from fastsol.substances.phase import is_solid
from fastsol.substances.substance import Substance, remembered_by_substance
from fastsol.system.system import System

__all__ = ["holds_metal", "is_liquid", "is_measured", "is_solid", "is_water", "one_value", "solid_in_liquid", "typical"]

_NON_METALS = {"H", "D", "B", "C", "N", "O", "F", "Si", "P", "S", "Cl", "As", "Se", "Br", "I"}
_NON_METALS |= {"He", "Ne", "Ar", "Kr", "Xe", "Rn"}


def is_water(substance: Substance) -> bool:
    return substance.cas in WATERS


@remembered_by_substance
def holds_metal(substance: Substance) -> bool:
    return not _NON_METALS.issuperset(re.findall("[A-Z][a-z]?", substance.formula or ""))


def is_measured(system: System, name: str) -> bool:
    label, _, key = name.rpartition(".")
    return measured(system.components[label].constant(key)) is not None


def typical(system: System, name: str, otherwise: float) -> float:
    """A measured constant as one number, for a limit or a choice that holds for the whole call."""
    return float(np.nanmean(system.value(name))) if is_measured(system, name) else otherwise


def one_value(T: Any) -> float | None:
    """One value for an axis too, whatever bad points it holds."""
    return T if T is None or isinstance(T, float) else float(np.nanmedian(np.asarray(T)))


@remembered_by_substance
def is_liquid(solvent: Substance) -> bool:
    """At room temperature. Tb is about 0.65 Tc, and a solvent with neither is one that the user made for a liquid."""
    Tb, Tc = one_value(solvent.Tb), one_value(solvent.Tc)
    return (Tb or 0.65 * (Tc or math.inf)) > ROOM_TEMPERATURE


def solid_in_liquid(system: System) -> bool:
    """A solid whose user gave its sublimation curve is meant for an equation of state."""
    return is_solid(system.solute) and "sublimation_a" not in system.solute.given and is_liquid(system.solvent)
