"""The Peng-Robinson equation: a solid in a compressed fluid, or two fluid phases."""

import dataclasses
import itertools
import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from fastsol.engine.status import EXTRAPOLATED, METASTABLE, MISCIBLE, NO_SOLVENT_PHASE
from fastsol.errors import MissingDataError
from fastsol.models.peng_robinson.binary import henry, kernel
from fastsol.models.shared import solid, states
from fastsol.models.shared.solid_fitting import K12_OR_SUBLIMATION
from fastsol.physical_constants import ROOM_TEMPERATURE
from fastsol.quantities import DENSITY, ENHANCEMENT, X_OTHER, X
from fastsol.quantities import HENRY as HENRYS_CONSTANT
from fastsol.substances import catalogue
from fastsol.substances.common import WATER
from fastsol.substances.constant import Constant
from fastsol.system import intervals, pairs
from fastsol.system.equations import Equations, Input, Limits
from fastsol.system.interaction import K12, K12_SLOPE, interaction
from fastsol.system.model import Model
from fastsol.system.parameters import Option
from fastsol.system.questions import HENRY, SOLUBILITY
from fastsol.system.system import System

SOLUTE_PHASE = Option("solute_phase", ("auto", "solid", "fluid"), "the undissolved solute; auto goes by its Tm")
CHECK_STABILITY = Option("check_stability", (True, False), "test each answer against every other fluid phase")
VAPOUR_CORRECTION = Option("vapour_correction", (True, False), "allow for the non-ideality of a solid's own vapour")
KAPPA = Option("kappa", (1976, 1978), "year of the correlation kappa(omega); they differ above omega = 0.491")
PAIRS = Path(__file__).parent / "tables/k12.csv"

Inputs = dict[str, Input | float]

_CRITICAL = ("Tc", "Pc", "omega")
_NEVER_MELTS = 1e300
_SUPERCOOLING = 0.98  # of the solvent's melting point, which a solute lowers
_OUTPUTS = {
    "auto": (X, X_OTHER, DENSITY, ENHANCEMENT),
    "solid": (X, DENSITY, ENHANCEMENT),
    "fluid": (X, X_OTHER, DENSITY),
}
_ADVICE = {
    EXTRAPOLATED: "outside k12's range, a substance is frozen or its solid is estimated, or the root is the melt",
    METASTABLE: "the model has a stabler phase, mostly the solid's melt; solute_phase='fluid' gives that split",
    MISCIBLE: "one fluid phase at every composition, or the solid has melted or sublimed",
    NO_SOLVENT_PHASE: "the solvent has no liquid here",
}


def fitted_pairs() -> Mapping[Any, pairs.Pair]:
    return pairs.read(PAIRS)


def _own_pair(system: System) -> pairs.Pair | None:
    return fitted_pairs().get((system.solute.cas, system.solvent.cas))


def _pair(system: System) -> pairs.Pair | None:
    """k12 is symmetric, so a pair serves both ways round; but with water each phase needs a k12 of its own."""
    solute, solvent = system.solute, system.solvent
    if (pair := _own_pair(system)) or WATER in (solute.cas, solvent.cas) or system.given("k12"):
        return pair
    if pair := fitted_pairs().get((solvent.cas, solute.cas)):
        system.warnings.append(f"k12 was fitted to {solvent.name} in {solute.name}, the other side of the equilibrium")
    return pair


def _warn_of_other_constants(system: System) -> None:
    for role, name in itertools.product(("solute", "solvent"), _CRITICAL):
        own = getattr(system, role)
        given = own.given.get(name)
        usual = catalogue.look_up(own.cas, name) if isinstance(given, float) else None
        if usual and not math.isclose(given, usual.value, rel_tol=0.02, abs_tol=0.02):
            system.warnings.append(f"the shipped k12 was fitted with {role}.{name} = {usual.value:g}; refit it")


def _mixture(system: System) -> tuple[Inputs, Limits]:
    inputs: Inputs = {}
    for index, role in ((2, "solute"), (1, "solvent")):
        inputs |= {f"{name}{index}": system.constant(f"{role}.{name}") for name in _CRITICAL}
    k12, limits = interaction(system, pair := _pair(system))
    if pair and not system.given("k12"):
        _warn_of_other_constants(system)
    melting = system.solvent.constant("Tm")
    if melting and not melting.estimated and isinstance(melting.value, float):
        limits = limits.within(Limits(T_min=_SUPERCOOLING * system.value("solvent.Tm")))
    return inputs | k12 | {"kappa_1978": float(system.option("kappa") == 1978)}, limits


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


def _evidence(system: System) -> str | None:
    return intervals.FITTED if not system.given("k12") and _own_pair(system) else None


def _solubility(system: System) -> Equations:
    inputs, limits = _mixture(system)
    inputs["check_stability"] = float(system.option("check_stability"))
    phase = system.option("solute_phase")
    if WATER in (system.solute.cas, system.solvent.cas) and _own_pair(system) and not system.given("k12"):
        system.warnings.append(
            "with water peng-robinson is fitted to x alone, typically to 15 %; x_other can be off a hundredfold"
        )
    if phase == "solid":
        inputs |= _solid(system) | {"Tm": _NEVER_MELTS, "always_solid": 1.0}
    elif phase == "auto":
        solute, known = _by_melting_point(system)
        inputs, limits = inputs | solute, limits.within(known)
    return Equations(
        kernel.SOLUBILITY, inputs, _OUTPUTS[phase], limits=limits, advice=_ADVICE, evidence=_evidence(system)
    )


def _henry(system: System) -> Equations:
    inputs, limits = _mixture(system)
    limits = limits._replace(P_max=math.inf)
    return Equations(
        henry.HENRY, inputs, (HENRYS_CONSTANT, DENSITY), limits=limits, advice=_ADVICE, evidence=_evidence(system)
    )


PENG_ROBINSON = Model(
    name="peng-robinson",
    summary="a solid or a fluid in a compressed gas or a liquid, by the Peng-Robinson equation",
    parameters=(K12, K12_SLOPE, SOLUTE_PHASE, CHECK_STABILITY, VAPOUR_CORRECTION, KAPPA),
    questions={SOLUBILITY: _solubility, HENRY: _henry},
    knows=lambda system: _own_pair(system) is not None and not states.solid_in_liquid(system),
    fitting=dataclasses.replace(K12_OR_SUBLIMATION, shortcuts={"values_only": 1.0}),
)
