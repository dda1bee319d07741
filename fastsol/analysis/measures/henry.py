"""The forms of Henry's constant. Each grows either with solubility or, as H = lim f/x does, with volatility."""

import contextlib
import math
import re
from typing import Any, NamedTuple

import numpy as np

from fastsol.analysis.measures.concentration import logarithm
from fastsol.analysis.measures.solution import Solution
from fastsol.physical_constants import GAS_CONSTANT, STANDARD_PRESSURE
from fastsol.quantities import Quantity
from fastsol.units import conversion

_ICE_POINT = 273.15
_SCALES = {
    "mole": ("Pa", "mole fraction"),
    "mass": ("Pa kg/mol", "molality"),
    "volume": ("Pa m^3/mol", "concentration"),
}


class HenryForm(NamedTuple):
    quantity: Quantity
    scale: str = "mole"  # the solute is counted per mole, mass or volume of solvent
    size: float = 1.0  # the SI value of the volatility, where the form is 1
    solubility: bool = False  # it is the volatility's inverse
    by_gas: bool = False  # the gas is counted by its concentration, not its pressure
    base: float = 0.0  # of its logarithm, if it is one

    def __str__(self) -> str:
        return self.quantity.long_name + f", in {self.quantity.units}" * (self.quantity.units != "1")

    def _unit(self, T: Any, solution: Solution) -> Any:
        """The H at which the form is 1."""
        size = self.size * GAS_CONSTANT * T if self.by_gas else self.size
        return size / (solution.shares("volume")[1] if self.scale == "volume" else solution.solvent(self.scale))

    def from_H(self, H: Any, T: Any, solution: Solution) -> Any:
        with np.errstate(all="ignore"):
            value = (H / self._unit(T, solution)) ** (-1 if self.solubility else 1)
            return np.log(value) / math.log(self.base) if self.base else value

    def to_H(self, value: Any, T: Any, solution: Solution) -> Any:
        with np.errstate(all="ignore"):
            return self._unit(T, solution) * (self.base**value if self.base else value) ** (
                -1.0 if self.solubility else 1
            )


def _form(name: str, units: str, scale: str, size: float, solubility: bool) -> HenryForm:
    ratio = ("pressure", _SCALES[scale][1])[:: -1 if solubility else 1]
    meaning = f"Henry {'solubility' if solubility else 'volatility'}, {'/'.join(ratio)}"
    return HenryForm(Quantity(name, units, meaning), scale, size, solubility)


FORMS = {
    "mol/(m^3 Pa)": _form("solubility_mol_per_m3_Pa", "mol/(m^3 Pa)", "volume", 1.0, True),
    "M/atm": _form("solubility_M_per_atm", "mol/(L atm)", "volume", STANDARD_PRESSURE / 1e3, True),
    "mol/(kg bar)": _form("solubility_mol_per_kg_bar", "mol/(kg bar)", "mass", 1e5, True),
    "Pa m^3/mol": _form("volatility_Pa_m3_per_mol", "Pa m^3/mol", "volume", 1.0, False),
    "atm m^3/mol": _form("volatility_atm_m3_per_mol", "atm m^3/mol", "volume", STANDARD_PRESSURE, False),
    "air/water": HenryForm(
        Quantity("air_water_ratio", "1", "concentration in the gas over that in the liquid"), "volume", by_gas=True
    ),
    "water/air": HenryForm(
        Quantity("water_air_ratio", "1", "concentration in the liquid over that in the gas (Ostwald)"),
        "volume",
        1.0,
        True,
        True,
    ),
    "Bunsen": HenryForm(
        Quantity("bunsen", "1", "Bunsen coefficient: ideal gas at 0 degC and 1 atm per volume of solvent"),
        *("volume", GAS_CONSTANT * _ICE_POINT, True),
    ),
}
_ALIASES = {
    "mol/(L atm)": "M/atm",
    "gas/liquid": "air/water",
    "liquid/gas": "water/air",
    "Ostwald": "water/air",
    "Kaw": "air/water",
}


def _folded(form: str) -> str:
    return re.sub(r"[\s()^*·]", "", form.lower().replace("³", "3"))


_SPELLINGS = {
    _folded(spelling): form
    for name, form in FORMS.items()
    for spelling in (name, form.quantity.name, *(alias for alias, meant in _ALIASES.items() if meant == name))
}


def _by_dimension(unit: str) -> HenryForm | None:
    # A millipascal is a slip for a megapascal, and J/mol, though it has the dimension, is an enthalpy.
    if re.search(r"mPa|J|cal", unit):
        return None
    power = re.match(r"(?:10\^|1[eE])([-+]?\d\d?)[ *·×]+", unit)
    factor, shown = (10.0 ** int(power[1]), f"1e{power[1]} ") if power else (1.0, "")
    unit = re.sub(r"(?<=[a-z3])-(?=[a-zL])", " ", unit[power.end() if power else 0 :])  # as in atm-m3/mol
    # People leave out the brackets of mol/(kg bar).
    for spelled in (unit, re.sub(r"/ ?([^/()]+)$", r"/(\1)", unit)):
        for scale, (volatility, _) in _SCALES.items():
            for solubility in (False, True):
                with contextlib.suppress(ValueError):
                    size = factor * conversion(spelled, f"1/({volatility})" if solubility else volatility)[0]
                    words = "_".join(re.findall(r"[A-Za-z]+\d?", spelled.replace("^", "").replace("/", " per ")))
                    name = f"{'solubility' if solubility else 'volatility'}_{words}"
                    return _form(name, shown + spelled, scale, 1 / size if solubility else size, solubility)
    return None


def unwrapped(text: str) -> str:
    """Without the brackets around all of it."""
    text = text.strip(" /_,:").replace("[", "(").replace("]", ")")
    inner = text[1:-1]
    enclosed = (
        text[:1] + text[-1:] == "()" and inner.find("(") <= inner.find(")") and inner.count("(") == inner.count(")")
    )
    return unwrapped(inner) if enclosed else text


def parse(text: str) -> HenryForm | None:
    """From a name such as "Ostwald", or from any unit whose dimension tells the form, or the logarithm of one."""
    log = re.match(r"(?i)\s*-? ?(?:ln|log ?10|log|lg)(?![a-z])\s*", text)
    unit = unwrapped(re.sub(r"^\(?H ?/(?=.)(.*?)\)?$", r"\1", text[log.end() :]) if log else text)
    form = _SPELLINGS.get(_folded(unit)) or (_by_dimension(unit) if re.search("[A-Za-z]", unit) else None)
    if not (form and log):
        return form
    name = re.sub(r"\W", "", log[0].replace("-", "minus_"))
    quantity = Quantity(f"{name}_{form.quantity.name}", "1", f"{name} of the {form}")
    return form._replace(quantity=quantity, base=logarithm(log[0].lower())[0])
