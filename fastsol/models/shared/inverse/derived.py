"""A builder for the inverse questions, from any model's builder for solubility."""

import dataclasses
import math
from collections.abc import Mapping
from functools import partial
from typing import Any

from fastsol.errors import MissingDataError
from fastsol.models.shared import states
from fastsol.models.shared.inverse import request
from fastsol.models.shared.inverse.equations import forward_equations, inverted
from fastsol.quantities import X_OTHER, X
from fastsol.system.equations import Equations
from fastsol.system.model import Builder
from fastsol.system.questions import SOLUBILITY, Question
from fastsol.system.system import System

# Where the models live that know only liquids and solids, on which P has no effect.
_CONDENSED = (
    "activity.ideal",
    "activity.regular_solution",
    "activity.unifac",
    "structure.",
    "talaat.",
    "correlations.temperature_models",
)


def _is_condensed(solubility: Any) -> bool:
    return getattr(solubility, "func", solubility).__module__.removeprefix("fastsol.models.").startswith(_CONDENSED)


def _solvent_is_gas(system: System) -> bool:
    """Whether the solvent-rich phase is the gas: the solvent is one, and is more volatile than the solute."""
    solute, solvent = (states.one_value(member.Tc) for member in (system.solute, system.solvent))
    return not states.is_liquid(system.solvent) and not (solute and solvent and solute < solvent)


def searched(system: System, forward: Equations, condensed: bool = False) -> Equations:
    """The equations that search the forward kernel's answers for the given x."""
    from fastsol.models.shared.inverse import search  # the forward calls do without it

    kernel = search.inverse_of(forward.kernel)
    own = {q.name: kernel.rows[forward.rows.get(q, q.name)] for q in forward.outputs if not q.component}
    solid, gas = states.is_solid(system.solute), system.option("phase") == "gas"
    # The other phase of a mixture has other amounts than those given, so its x can't be asked for.
    other = X_OTHER.name in own and not system.mixtures
    if not condensed and _solvent_is_gas(system):
        counts = (search.ALWAYS, False) if gas or not other else (search.OVER_SOLID, True)
    elif not gas:
        counts = (search.ALWAYS, other and (condensed or states.is_liquid(system.solute)))
    elif other and not condensed:
        counts = (search.NEVER, True)
    else:
        raise MissingDataError(
            f"{system.model_name} does not know the gas over {system.title}, so it has no dew point;"
            " peng-robinson gives that of two substances"
        )
    pure_other = solid or (condensed and X_OTHER.name in own) or "enhancement" in own
    switches = (own[X.name], own.get(X_OTHER.name, 0), pure_other, *counts)
    extras = tuple(quantity for quantity in forward.outputs if quantity.name not in (X.name, X_OTHER.name))
    found = inverted(system, forward, kernel, extras, math.nan if condensed else 1.0)
    advice = dict(found.advice)
    if condensed and not solid:
        advice[request.NO_ROOT] += f" ({system.model_name} knows no gas; peng-robinson gives boiling points)"
    inputs = {**found.inputs, **{name: float(value) for name, value in zip(search.INPUTS, switches, strict=True)}}
    return dataclasses.replace(found, inputs=inputs, advice=advice)


def _build(solubility: Builder, system: System) -> Equations:
    return searched(system, forward_equations(system, solubility), _is_condensed(solubility))


def for_temperature(questions: Mapping[Question, Builder]) -> Builder | None:
    return partial(_build, questions[SOLUBILITY]) if SOLUBILITY in questions else None


def for_pressure(questions: Mapping[Question, Builder]) -> Builder | None:
    return None if SOLUBILITY in questions and _is_condensed(questions[SOLUBILITY]) else for_temperature(questions)
