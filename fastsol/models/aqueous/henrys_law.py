"""What the `association` and `iapws` models share: the gas phase, the solute's constants and water's table."""

import math
from collections.abc import Mapping
from functools import cache

import numpy as np

from fastsol.engine.kernel import Kernel
from fastsol.engine.status import EXTRAPOLATED, MISCIBLE, NO_SOLVENT_PHASE
from fastsol.engine.tile import Table
from fastsol.errors import InputError, MissingDataError
from fastsol.models.aqueous import constants
from fastsol.models.aqueous.henrys_law_kernels import T_MAX
from fastsol.quantities import DENSITY, HENRY, Quantity, X
from fastsol.system.equations import Equations, Input, Limits
from fastsol.system.system import System

GAS_PARAMETERS = (
    Quantity("gas_fraction", "1", "mole fraction of solute in the dry gas"),
    Quantity("partial_pressure", "Pa", "partial pressure of solute in the moist gas"),
)
PARTIAL_MOLAR_VOLUME = Quantity("partial_molar_volume", "m^3/mol", "solute's partial molar volume at infinite dilution")
SOLUTE_FIELDS = ("a0", "b0", "b1", "Tc")
INTERACTION_FIELDS = ("k12", "k12_slope", "k12_curvature")
P_MAX = 1013.3e5
_ADVICE = {
    EXTRAPOLATED: (
        "outside the solute's range of T, above 1013 bar (205 bar beyond 473 K), x above 0.03, a condensed solute,"
        " over 10 bar of other gases, or a partial_pressure that leaves no room for water vapour in P"
    ),
    MISCIBLE: "Henry's law gives x above 1",
    NO_SOLVENT_PHASE: "P is the total pressure, and water boils or is not a liquid here",
}
_HENRY_ADVICE = {EXTRAPOLATED: "outside the solute's range of T", NO_SOLVENT_PHASE: "water is not a liquid here"}

# Tc, Pc, and the pairs (a, b) of ln(P/Pc) = (Tc/T) sum a (1 - T/Tc)^b, from IAPWS G7-04.
VAPOUR_PRESSURE = {
    "water": (
        *(647.096, 22.064e6, -7.85951783, 1, 1.84408259, 1.5, -11.7866497, 3),
        *(22.6807411, 3.5, -15.9618719, 4, 1.80122502, 7.5),
    ),
    "heavy water": (643.847, 21.671e6, -7.896657, 1, 24.73308, 1.89, -27.81128, 2, 9.355913, 3, -9.220083, 3.6),
}


@cache
def table(solvent: str) -> Table:
    series = constants.water_series()
    parts = [series[name] for name in ("liquid_start", "vapour_start", "solute_saturation")]
    parts += [series[f"{solvent} {name}"] for name in ("density", "modulus", "stiffening")]
    return np.concatenate([*parts, VAPOUR_PRESSURE[solvent]])


def solvent_of(system: System, *allowed: str) -> str:
    solvent = constants.SOLVENTS.get(system.solvent.cas or "")
    if solvent is None or solvent not in allowed:
        raise MissingDataError(
            f"{system.model_name} is a model of solutes in {' or '.join(allowed)}, not in {system.solvent.name}"
        )
    return solvent


def solute_inputs(system: System) -> dict[str, Input]:
    return {field: system.constant(f"solute.association_{field}") for field in SOLUTE_FIELDS}


def _gas_inputs(system: System) -> dict[str, Input]:
    if system.given("partial_pressure") and system.given("gas_fraction"):
        raise InputError("give gas_fraction (of the dry gas) or partial_pressure, not both")
    if system.given("partial_pressure"):
        share, largest, rule = system.parameter("partial_pressure"), math.inf, "must not be negative"
    else:
        share, largest, rule = system.parameter("gas_fraction", 1.0), 1.0, 'lies from 0 to 1, as in 0.21 or "21 %"'
    if isinstance(share.value, float) and math.isfinite(share.value) and not 0 <= share.value <= largest:
        raise InputError(f"{share.name} {rule}; it is {share.value:g}")
    return {share.name: share}


def solubility(
    system: System, kernel: Kernel, inputs: Mapping[str, Input | float], solvent: str, limits: Limits
) -> Equations:
    inputs = {**inputs, **_gas_inputs(system)}
    limits = limits.within(Limits(T_max=T_MAX, P_max=P_MAX))
    return Equations(kernel, inputs, (X, DENSITY), table(solvent), limits, _ADVICE)


def henry(
    system: System, kernel: Kernel, inputs: Mapping[str, Input | float], solvent: str, limits: Limits
) -> Equations:
    return Equations(kernel, inputs, (HENRY, PARTIAL_MOLAR_VOLUME, DENSITY), table(solvent), limits, _HENRY_ADVICE)
