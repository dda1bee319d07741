"""Which states the substances may take: the solute as a solid, and the solvent frozen."""

import numpy as np

from fastsol.errors import MissingDataError
from fastsol.models.shared import solid
from fastsol.physical_constants import ROOM_TEMPERATURE
from fastsol.substances.constant import Constant, measured
from fastsol.system.equations import Input, Limits
from fastsol.system.system import System

Inputs = dict[str, Input | float]

_NEVER_MELTS = 1e300
_SUPERCOOLING = 0.98  # of the solvent's melting point, which a solute lowers


def frozen_below(system: System, label: str = "solvent") -> float:
    """The T below which a solvent is taken to be frozen; 0 without a measured melting point."""
    known = isinstance(measured(system.components[label].constant("Tm")), float)
    return _SUPERCOOLING * system.value(f"{label}.Tm") if known else 0.0


def _solid(system: System) -> Inputs:
    inputs: Inputs = {name: system.constant(f"solute.{name}") for name in solid.INPUTS}
    return inputs | {"vapour_correction": float(system.option("vapour_correction"))}


def _by_melting_point(system: System) -> tuple[Inputs, Limits]:
    """The inputs that make the solute a solid below its melting point, as far as its constants allow."""
    melting, described = system.solute.constant("Tm"), not system.solute.given.keys().isdisjoint(solid.INPUTS)
    if described and (melting is None or melting.estimated):
        return _solid(system) | {"Tm": _NEVER_MELTS}, Limits()
    if melting is None:
        if system.solute.cas:
            system.warnings.append(f"{system.solute.name} has no known melting point Tm, so it is taken as a fluid")
        return {}, Limits()
    Tm = system.constant("solute.Tm")
    highest = Tm.value if isinstance(Tm.value, float) else float(np.nanmax(Tm.value))
    if described or highest > ROOM_TEMPERATURE:
        try:
            return _solid(system) | {"Tm": Tm}, Limits()
        except MissingDataError as error:
            raise MissingDataError(f"{error}. Above {highest:g} K, solute_phase='fluid' does without") from None
    # A gas or a liquid is seldom wanted frozen, so gaps in its solid's constants flag just the points that need them.
    if not all(system.has(f"solute.{name}") for name in solid.INPUTS):
        return {}, Limits(T_min=highest)
    inputs = _solid(system) | {"Tm": Tm}
    for name in (f"solute.{name}" for name in solid.INPUTS):
        if system.used[name].estimated:
            system.used[name] = Constant(system.used[name].value, system.used[name].credit)
            inputs["rough_solid"] = 1.0
    return inputs, Limits()


def solute_inputs(system: System) -> tuple[Inputs, Limits]:
    """The kernel inputs that say where the undissolved solute is a solid, and describe that."""
    phase = system.option("solute_phase")
    if phase == "solid":
        return _solid(system) | {"Tm": _NEVER_MELTS, "always_solid": 1.0}, Limits()
    return _by_melting_point(system) if phase == "auto" else ({}, Limits())
