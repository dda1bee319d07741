"""Henry's constant in its other usual forms. Each name says whether it grows with solubility or with volatility."""

import re
from typing import Any

import xarray as xr

from fastsol.analysis.conversion import molar_mass
from fastsol.errors import InputError, unknown
from fastsol.physical_constants import GAS_CONSTANT, STANDARD_PRESSURE
from fastsol.quantities import Quantity
from fastsol.units import to_si

_ICE_POINT = 273.15
_FORMS = {
    "mol/(m^3 Pa)": Quantity("solubility_mol_per_m3_Pa", "mol/(m^3 Pa)", "Henry solubility, concentration/pressure"),
    "M/atm": Quantity("solubility_M_per_atm", "mol/(L atm)", "Henry solubility, concentration/pressure"),
    "mol/(kg bar)": Quantity("solubility_mol_per_kg_bar", "mol/(kg bar)", "Henry solubility, molality/pressure"),
    "Pa m^3/mol": Quantity("volatility_Pa_m3_per_mol", "Pa m^3/mol", "Henry volatility, pressure/concentration"),
    "atm m^3/mol": Quantity("volatility_atm_m3_per_mol", "atm m^3/mol", "Henry volatility, pressure/concentration"),
    "air/water": Quantity("air_water_ratio", "1", "concentration in the gas over that in the liquid"),
    "water/air": Quantity("water_air_ratio", "1", "concentration in the liquid over that in the gas (Ostwald)"),
    "Bunsen": Quantity("bunsen", "1", "Bunsen coefficient: ideal gas at 0 degC and 1 atm per volume of solvent"),
}
_ALIASES = {"mol/(L atm)": "M/atm", "gas/liquid": "air/water", "liquid/gas": "water/air", "Ostwald": "water/air"}
FORMS = tuple(_FORMS)


def _folded(form: Any) -> str:
    return re.sub(r"[\s()^*·]", "", str(form).lower().replace("³", "3"))


_SPELLINGS = {
    _folded(spelling): form
    for form, quantity in _FORMS.items()
    for spelling in (form, quantity.name, *(alias for alias, meant in _ALIASES.items() if meant == form))
}


def _concentration_per_pascal(result: xr.Dataset, density: Any) -> xr.DataArray:
    if density is not None:
        return to_si(density, "mol/m^3", "density") / result["H"]
    if "density" not in result:
        raise InputError("this form needs the solvent's molar density; pass it as density=")
    return result["density"] / result["H"]


def convert_henry(result: xr.Dataset, form: str, *, density: Any = None) -> xr.DataArray:
    """The `H` of a result of `henry` in another form.

    These grow with solubility: "mol/(m^3 Pa)", "M/atm", "mol/(kg bar)", "water/air" (Ostwald's) and "Bunsen".
    These grow with volatility, as H does: "Pa m^3/mol", "atm m^3/mol" and "air/water".
    The gas is ideal. Forms by volume use the solvent's molar `density`: yours, else the model's.
    """
    if _folded(form) == "dimensionless":
        raise InputError('two forms are called dimensionless, each the other\'s inverse: "air/water" and "water/air"')
    if _folded(form) not in _SPELLINGS:
        raise unknown("form", form, FORMS)
    if not isinstance(result, xr.Dataset) or "H" not in result:
        raise InputError("convert_henry takes the Dataset that henry returns")
    form = _SPELLINGS[_folded(form)]
    if form == "mol/(kg bar)":
        converted = 1e5 / (result["H"] * molar_mass(result, "solvent"))
    else:
        pascals = {
            "M/atm": STANDARD_PRESSURE / 1e3,
            "atm m^3/mol": STANDARD_PRESSURE,
            "Bunsen": GAS_CONSTANT * _ICE_POINT,
        }
        factor = GAS_CONSTANT * result["T"] if "air" in form else pascals.get(form, 1.0)
        converted = _concentration_per_pascal(result, density) * factor
        if form in ("Pa m^3/mol", "atm m^3/mol", "air/water"):
            converted = 1 / converted
    return converted.rename(_FORMS[form].name).drop_attrs(deep=False).assign_attrs(_FORMS[form].attributes)
