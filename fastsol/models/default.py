"""The choice of a model when the user names none."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any

from fastsol.errors import InputError
from fastsol.models import registry
from fastsol.models.shared import states
from fastsol.substances.common import WATERS
from fastsol.system.case import Case
from fastsol.system.questions import MISCIBILITY, Question
from fastsol.system.system import Party, System

_LAST_RESORT = "peng-robinson"  # it takes any pair, so that a missing constant gets named


def _with_water(system: System) -> bool:
    return system.solvent.cas in WATERS or system.solute.cas in WATERS


def _in_liquid(system: System) -> bool:
    return states.is_liquid(system.solvent)


def _anywhere(system: System) -> bool:
    return True


# In order of preference, each with a quick test that spares importing a model which can't apply.
_ORDER: dict[str, Callable[[System], bool]] = {
    "aqueous": _with_water,
    "iapws": _with_water,
    "association": _with_water,
    "lir": _anywhere,
    "talaat": _with_water,
    "unifac": _in_liquid,
    "structure": _in_liquid,
    "ideal": _in_liquid,
    "dilute-water": _with_water,
    "peng-robinson": _anywhere,
    "kumar-johnston": _anywhere,
}


def _candidates(question: Question, solute: Party, solvent: Party) -> Iterator[str]:
    """The models that ship a fit to this system, and then those that can predict it."""
    system = System("", question, solute, solvent)
    if question is MISCIBILITY:
        yield "unifac"
        return
    for claim in ("knows", "covers"):
        for name, applies in _ORDER.items():
            if name in registry.MODELS and applies(system):
                model = registry.get(name)
                able = model.builder(question) and system.mixtures.keys() <= set(model.mixtures)
                if able and getattr(model, claim)(Case(model, question, solute, solvent)):
                    yield name
    yield _LAST_RESORT


def choose(question: Question, solute: Party, solvent: Party, parameters: Mapping[str, Any]) -> Case:
    """The first candidate that takes the user's keywords, or else the first, which will name the one at fault."""
    cases = []
    for name in _candidates(question.basis or question, solute, solvent):
        case = Case(registry.get(name), question, solute, solvent)
        if case.model.builder(question):
            case.chosen = True
            if all(case.takes(key) for key, value in parameters.items() if value is not None):
                return case
            cases.append(case)
    if not cases:
        raise InputError(f"no model gives {question.name} for {solute.name} in {solvent.name}")
    return cases[0]
