"""The ideal solution: a solid's solubility from its melting alone, the same in every solvent."""

from fastsol.models.activity import ideal_kernel
from fastsol.models.activity.solid_in_liquid import DELTA_CP, equations
from fastsol.models.shared import states
from fastsol.system.equations import Equations, Limits
from fastsol.system.model import Fitting, Model
from fastsol.system.questions import SOLUBILITY
from fastsol.system.system import System


def _solubility(system: System) -> Equations:
    if system.chosen:
        system.warnings.append("the model is ideal, which ignores the solvent and can be far too high")
    return equations(system, ideal_kernel.IDEAL, {}, Limits())


IDEAL = Model(
    name="ideal",
    summary="a solid in a liquid much like it, from its melting point and enthalpy of fusion",
    parameters=(DELTA_CP,),
    questions={SOLUBILITY: _solubility},
    covers=states.solid_in_liquid,
    fitting=Fitting({"solute.Hfus": 2e4}),
)
