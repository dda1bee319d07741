"""The association model's questions short of an equilibrium: saturated water, and the state of a mixture."""

from fastsol.engine.status import NO_SOLVENT_PHASE
from fastsol.models.aqueous import causes, henrys_law
from fastsol.models.aqueous.association import mixture, water
from fastsol.models.aqueous.association.inputs import INTERACTION, RANGE, setup
from fastsol.quantities import Quantity
from fastsol.system.equations import Equations
from fastsol.system.interaction import K12
from fastsol.system.intervals import FITTED, YOURS
from fastsol.system.parameters import Option
from fastsol.system.questions import Question
from fastsol.system.system import System

PHASE = Option("phase", ("liquid", "vapour"), "phase of saturated water")
_A, _B = (
    {name: Quantity(f"{letter}_{name}", units, f"{meaning} of {name}", positive=letter == "b") for name in "AB"}
    for letter, units, meaning in (("a", "Pa m^6/mol^2", "attraction"), ("b", "m^3/mol", "hard-core volume"))
)
_K = {name: Quantity(f"K_{name}", "1/Pa", f"equilibrium constant of chains of {name}") for name in ("A", "B", "AB")}
_MIXTURE = (
    Quantity("density", "mol/m^3", "apparent molar density", positive=True),
    Quantity("x", "1", "apparent mole fraction of A"),
)
_REQUIRED = (*_MIXTURE, *_A.values(), *_B.values())
_OPTIONAL = (
    *_K.values(),
    Quantity("K_solvation", "1/Pa", "equilibrium constant of A + B = AB"),
    Quantity("w", "1", "exponent in the attraction per true mole, a/r^(1 + w)"),
)
_SATURATION = (
    Quantity("vapour_pressure", "Pa", "vapour pressure"),
    *(Quantity(f"{phase}_density", "mol/m^3", f"apparent molar density of the {phase}") for phase in PHASE.choices),
    *(Quantity(f"{phase}_monomers", "1", f"true mole fraction of monomers in the {phase}") for phase in PHASE.choices),
    *(_A["B"], _B["B"], _K["B"]),
)
_STATE = (
    Quantity("pressure", "Pa", "pressure"),
    *(Quantity(f"fugacity_{name}", "Pa", f"fugacity of {name}") for name in "AB"),
    Quantity("true_moles", "1", "true moles per apparent mole, r"),
    *(Quantity(f"monomers_{name}", "1", f"true mole fraction of monomers of {name}") for name in "AB"),
)
_STATE_ADVICE = {
    NO_SOLVENT_PHASE: "the hard cores are denser than close packing",
    mixture.BAD_FRACTION: "x lies outside 0 to 1",
    mixture.BAD_EXPONENT: "w lies outside 0 to 1",
    mixture.NEGATIVE_CONSTANT: "an attraction or an equilibrium constant is negative",
}

SATURATION = Question("saturation", alone=True, pure=True)
STATE = Question("state", parameters=(*_MIXTURE, *INTERACTION), alone=True)
BINARY = Question("general state", parameters=(*_REQUIRED, K12, *_OPTIONAL), alone=True, pure=True)


def _saturation(system: System) -> Equations:
    return Equations(
        water.SATURATION, {}, _SATURATION, henrys_law.table("water"), RANGE, causes.ADVICE, evidence=FITTED
    )


def _state(system: System) -> Equations:
    found = setup(system)
    inputs = {**found.inputs, **{quantity.name: system.parameter(quantity.name) for quantity in _MIXTURE}}
    return Equations(
        mixture.AQUEOUS, inputs, _STATE, limits=found.limits, advice=_STATE_ADVICE, evidence=found.evidence
    )


def _binary(system: System) -> Equations:
    found = {quantity.name: system.parameter(quantity.name) for quantity in _REQUIRED}
    found |= {quantity.name: system.parameter(quantity.name, 0.0) for quantity in _OPTIONAL}
    found["k"] = system.parameter("k12", 0.0)
    return Equations(mixture.GENERAL, found, _STATE, advice=_STATE_ADVICE, evidence=YOURS)


BUILDERS = {SATURATION: _saturation, STATE: _state, BINARY: _binary}
