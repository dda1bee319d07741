"""What a named number means: the one description shared by constants, parameters and results."""

import math
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Quantity:
    name: str
    units: str
    long_name: str
    positive: bool = False
    scale: float = 0.0  # the size of a typical change, for an input that may be zero; it sets differencing steps
    flags: tuple[str, ...] = ()  # for a result that is a code: the meanings of 0, 1, ...; 0 where there is no value
    boolean: bool = False  # for a result that is a verdict; False where there is no value
    component: str = ""  # for a result that is one of several along the dimension "component": its label

    @property
    def lower_bound(self) -> float:
        return 0.0 if self.positive else -math.inf

    @property
    def attributes(self) -> dict[str, Any]:
        return {"units": self.units, "long_name": self.long_name}


TEMPERATURE = Quantity("T", "K", "temperature", positive=True)
PRESSURE = Quantity("P", "Pa", "pressure", positive=True)
SI_UNITS = {quantity.name: quantity.units for quantity in (TEMPERATURE, PRESSURE)}

X = Quantity("x", "1", "mole fraction of solute in the solvent-rich phase")
X_OTHER = Quantity("x_other", "1", "mole fraction of solute in the other fluid phase")
DENSITY = Quantity("density", "mol/m^3", "molar density of the solvent-rich phase")
ENHANCEMENT = Quantity("enhancement", "1", "enhancement factor, xP over the sublimation pressure")
HENRY = Quantity("H", "Pa", "Henry's constant, lim f/x")
ACTIVITY_COEFFICIENT = Quantity("activity_coefficient", "1", "activity coefficient of the solute at saturation")
MIXES = Quantity("miscible", "1", "whether the two liquids mix in all proportions", boolean=True)
