"""The association equation of state (Hu, Azevedo, Luedecke and Prausnitz): nonpolar solutes in water."""

from fastsol.models.aqueous import henrys_law
from fastsol.models.aqueous import henrys_law_kernels as kernels
from fastsol.models.aqueous.association import states
from fastsol.models.aqueous.association.inputs import INTERACTION, setup
from fastsol.models.shared.states import solid_in_liquid
from fastsol.substances.common import WATER
from fastsol.system.model import Fitting, Model
from fastsol.system.questions import HENRY, SOLUBILITY
from fastsol.system.system import System


def _knows(system: System) -> bool:
    return system.solvent.cas == WATER and system.has("solute.association") and not solid_in_liquid(system)


ASSOCIATION = Model(
    name="association",
    summary="a gas or a hydrocarbon in water, by an equation of state in which water forms chains",
    parameters=(*INTERACTION, *henrys_law.GAS_PARAMETERS),
    questions={
        SOLUBILITY: lambda system: henrys_law.solubility(system, kernels.ASSOCIATION, setup(system)),
        HENRY: lambda system: henrys_law.henry(system, kernels.ASSOCIATION_HENRY, setup(system)),
        **states.BUILDERS,
    },
    knows=_knows,
    fitting=Fitting({"k12": 0.0}),
)
