"""Molar mass, critical constants and phase changes from `chemicals`, whose entries are checked before use."""

import math
import statistics
from collections.abc import Callable
from functools import cache

from fastsol.physical_constants import GAS_CONSTANT
from fastsol.quantities import Quantity
from fastsol.substances import database
from fastsol.substances.constant import Constant, measured, number

_ESTIMATES = {"JOBACK", "WILSON_JASPERSON", "FEDORS", "ACENTRIC_DEFINITION"}
# In K. Joback's sums grow without bound, and no molecule of his groups has been measured near these.
_JOBACK_LIMITS = {"Tm": 900.0, "Tb": 1300.0, "Tc": 1600.0}


def _first_sound(name: str, cas: str, plausible: Callable[[float], bool], spread: float) -> Constant | None:
    """The first source that is plausible and, where three or more can vote, within `spread` of their median."""
    import chemicals

    found = {
        method: getattr(chemicals, name)(cas, method=method) for method in getattr(chemicals, f"{name}_methods")(cas)
    }
    found = {method: float(value) for method, value in found.items() if value is not None and plausible(value)}
    if found.get("JOBACK", 0.0) > _JOBACK_LIMITS.get(name, math.inf):
        found = {
            method: value for method, value in found.items() if method not in _ESTIMATES or value < _JOBACK_LIMITS[name]
        }
    tabulated = {method: value for method, value in found.items() if method not in _ESTIMATES}
    if len(tabulated) >= 3:
        median = statistics.median_low(tabulated.values())
        tabulated = {
            method: value for method, value in tabulated.items() if abs(value - median) <= spread * abs(median)
        }
    for method, value in (tabulated or found).items():
        return Constant(value, f"chemicals ({method})", method in _ESTIMATES)
    return None


def molar_mass(cas: str) -> Constant | None:
    grams = database.grams_per_mole(cas)
    return None if grams is None else Constant(grams / 1000, "chemicals (formula)")


@cache
def melting_point(cas: str) -> Constant | None:
    import chemicals

    boils = [chemicals.Tb(cas, method=method) for method in chemicals.Tb_methods(cas) if method not in _ESTIMATES]
    highest = 1.15 * max(boils, default=5000)  # some solids sublime below their melting point, CO2 by 11 %
    methods = chemicals.Tm_methods(cas)
    if [method for method in methods if method not in _ESTIMATES] == ["COMMON_CHEMISTRY"] and "JOBACK" in methods:
        # This source has given liquids the melting points of their derivatives.
        highest = min(highest / 1.15, chemicals.Tm(cas, method="JOBACK") + 110)
    return _first_sound("Tm", cas, lambda Tm: 0 < Tm < highest, 0.01)


@cache
def boiling_point(cas: str) -> Constant | None:
    import chemicals

    Tm = measured(melting_point(cas)) or 0.0
    estimate = chemicals.Tb(cas, method="JOBACK") if "JOBACK" in chemicals.Tb_methods(cas) else 0.0
    # One below Tm is a sublimation point, unless it is so far below its estimate that it was measured in vacuum.
    return _first_sound("Tb", cas, lambda Tb: Tb > min(Tm, max(Tm / 1.15, estimate - 150)), 0.02)


@cache
def critical_temperature(cas: str) -> Constant | None:
    Tm, Tb = measured(melting_point(cas)), measured(boiling_point(cas))
    lowest, highest = max(Tm or 2.0, Tb or 2.0), 5 * Tb if Tb else 2e4
    return _first_sound("Tc", cas, lambda Tc: lowest < Tc < highest, 0.03)


@cache
def critical_pressure(cas: str) -> Constant | None:
    return _first_sound("Pc", cas, lambda Pc: 1e5 < Pc < 1e9, 0.15)


@cache
def critical_volume(cas: str) -> Constant | None:
    Tc, Pc = critical_temperature(cas), critical_pressure(cas)
    ideal = GAS_CONSTANT * Tc.value / Pc.value if Tc and Pc else None
    return _first_sound("Vc", cas, lambda Vc: 0.08 < Vc / ideal < 0.5 if ideal else 1e-5 < Vc < 1e-2, 0.15)


def acentric_factor(cas: str) -> Constant | None:
    from chemicals.acentric import LK_omega

    def plausible(omega: float) -> bool:
        return -0.5 < omega < 2.5 and omega != 0

    if found := _first_sound("omega", cas, plausible, 0.2):
        return found
    Tb, Tc, Pc = boiling_point(cas), critical_temperature(cas), critical_pressure(cas)
    if Tb and Tc and Pc and Tb.value < Tc.value and plausible(omega := LK_omega(Tb.value, Tc.value, Pc.value)):
        return Constant(omega, "Lee and Kesler's equation, from Tb, Tc and Pc", True)
    return None


def fusion_enthalpy(cas: str) -> Constant | None:
    Tm = measured(melting_point(cas))
    return _first_sound("Hfus", cas, lambda Hfus: 0.5 < Hfus / Tm < 1000 if Tm else Hfus > 0, 0.15)


KINDS = (
    number(Quantity("M", "kg/mol", "molar mass", positive=True), '"128.2 g/mol"', molar_mass),
    number(Quantity("Tc", "K", "critical temperature", positive=True), "748.4", critical_temperature),
    number(Quantity("Pc", "Pa", "critical pressure", positive=True), '"40.5 bar"', critical_pressure),
    number(Quantity("Vc", "m^3/mol", "critical volume", positive=True), '"407 cm^3/mol"', critical_volume),
    number(Quantity("omega", "1", "acentric factor", scale=1.0), "0.302", acentric_factor),
    number(Quantity("Tm", "K", "melting point", positive=True), "353.4", melting_point),
    number(Quantity("Tb", "K", "normal boiling point", positive=True), "491.1", boiling_point),
    number(Quantity("Hfus", "J/mol", "enthalpy of fusion", positive=True), '"19.0 kJ/mol"', fusion_enthalpy),
)
