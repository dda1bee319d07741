"""Hildebrand's and Hansen's solubility parameters."""

import math
import statistics
from collections.abc import Iterator
from functools import cache

from fastsol.physical_constants import GAS_CONSTANT, ROOM_TEMPERATURE
from fastsol.quantities import Quantity
from fastsol.substances.constant import Constant, Kind, measured, number
from fastsol.substances.look_ups import core_constants
from fastsol.substances.look_ups.candidates import first_plausible, is_gas, is_solid
from fastsol.substances.look_ups.enthalpies import evaporation, near_trouton, vaporisation_enthalpy
from fastsol.substances.look_ups.liquid_volume import liquid_volume

_COHESION = (9e3, 5e4)  # solubility parameters in Pa^0.5, from fluorocarbons to water
_HANSEN_PARTS = {"d": "dispersion", "p": "polar", "h": "hydrogen-bonding"}


@cache
def hansen(cas: str) -> Constant | None:
    """Of the plausible sources, the one nearest to their median."""
    from chemicals import solubility

    if (measured(core_constants.critical_temperature(cas)) or math.inf) < ROOM_TEMPERATURE:
        return None
    found = {}
    for method in solubility.hansen_delta_d_methods(cas):
        parts = [getattr(solubility, f"hansen_delta_{part}")(cas, method=method) for part in _HANSEN_PARTS]
        if None not in parts and min(parts) >= 0 and _COHESION[0] < parts[0] <= math.hypot(*parts) < _COHESION[1]:
            found[method] = [float(part) for part in parts]
    if not found:
        return None
    median = [statistics.median(values) for values in zip(*found.values(), strict=True)]
    method = min(found, key=lambda method: round(math.dist(found[method], median)))
    return Constant(found[method], f"chemicals ({method})")


def _solubility_parameters(cas: str) -> Iterator[Constant]:
    volume, parts = liquid_volume(cas), hansen(cas)
    liquids = list(evaporation(cas))
    solid, fusion = vaporisation_enthalpy(cas), core_constants.fusion_enthalpy(cas)
    if is_solid(cas) and solid and fusion:
        liquids.append(
            Constant(solid.value - fusion.value, f"as sublimation less fusion, {solid.source}", fusion.estimated)
        )
    enthalpy = first_plausible(liquids, near_trouton(cas))
    if volume and enthalpy and enthalpy.value > GAS_CONSTANT * ROOM_TEMPERATURE and not is_gas(cas):
        value = math.sqrt((enthalpy.value - GAS_CONSTANT * ROOM_TEMPERATURE) / volume.value)
        source = f"the liquid's volume and the enthalpy of vaporisation, {enthalpy.source}"
        yield Constant(value, source, volume.estimated or enthalpy.estimated)
    if parts:
        yield Constant(math.hypot(*parts.value), f"the total of Hansen's parameters, {parts.source}")


def solubility_parameter(cas: str) -> Constant | None:
    """A bad enthalpy, or a vapour of dimers, shows as a value far from the total of Hansen's parameters."""
    parts = hansen(cas)
    low, high = (share * math.hypot(*parts.value) for share in (0.85, 1.15)) if parts else _COHESION
    candidates = sorted(_solubility_parameters(cas), key=lambda found: found.estimated)
    return first_plausible(candidates, lambda value: low < value < high)


KINDS = (
    number(
        Quantity("solubility_parameter", "Pa^0.5", "Hildebrand's solubility parameter", positive=True),
        '"20.3 MPa^0.5"',
        solubility_parameter,
    ),
    Kind(
        "hansen",
        '("19.2 MPa^0.5", "2.0 MPa^0.5", "5.9 MPa^0.5")',
        tuple(
            Quantity(f"hansen_{part}", "Pa^0.5", f"Hansen's {name} parameter", positive=part == "d", scale=1e4)
            for part, name in _HANSEN_PARTS.items()
        ),
        hansen,
    ),
)
