"""How sure an answer is, given its k12 and the constants that went into it."""

import dataclasses

from fastsol.engine.status import TOO_COLD
from fastsol.models.peng_robinson.interactions.choice import Interaction
from fastsol.models.peng_robinson.interactions.spreads import UNKNOWN, Either
from fastsol.models.shared import states
from fastsol.system.equations import NOWHERE, Equations, Input
from fastsol.system.intervals import FITTED
from fastsol.system.system import System


def judged(system: System, equations: Equations, found: Interaction) -> Equations:
    """The equations with the evidence, the spread and the range of the k12 that fastsol supplied."""
    spread, advice, melting = found.spread, dict(equations.advice), equations.inputs.get("Tm")
    rough = melting is not None and (curve := system.solute.constant("sublimation")) and curve.estimated
    if rough and found.evidence != FITTED:
        Tm = states.one_value(melting.value if isinstance(melting, Input) else melting)
        spread = Either("T", Tm or 0.0, UNKNOWN, spread)
    limits = equations.limits.within(found.limits)
    if found.distrust:
        limits, advice[TOO_COLD] = NOWHERE, found.distrust
    return dataclasses.replace(equations, limits=limits, advice=advice, evidence=found.evidence, spread=spread)
