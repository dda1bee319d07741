"""What the look-ups of constants at 298.15 K share. Each takes the first source that passes its check."""

import math
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from fastsol.physical_constants import ROOM_TEMPERATURE
from fastsol.substances.constant import Constant, measured
from fastsol.substances.look_ups import core_constants, solid_volume

_GAS_BOILS_BELOW = 250.0  # K


def first_plausible(candidates: Iterable[Constant], plausible: Callable[[float], bool]) -> Constant | None:
    return next((found for found in candidates if math.isfinite(found.value) and plausible(found.value)), None)


def is_solid(cas: str) -> bool:
    melting = core_constants.melting_point(cas)
    return melting is not None and melting.value > ROOM_TEMPERATURE


def is_gas(cas: str) -> bool:
    return (measured(core_constants.boiling_point(cas)) or math.inf) < _GAS_BOILS_BELOW


def correlated(correlations: Any, T: float) -> Iterator[Constant]:
    """From thermo's fitted curves, which a tangent extends down to the subcooled liquid."""
    for method in solid_volume.LIQUID_TABLES:
        low, high = correlations.T_limits.get(method, (0.0, 0.0))
        if low < 2 * T and high > T:
            start = max(T, low)
            value, warmer = (float(correlations.calculate(start + step, method)) for step in (0.0, 0.01))
            extended = ", extended to the subcooled liquid" * (low > T)
            yield Constant(value + (warmer - value) * (T - start) / 0.01, f"thermo ({method}{extended})")


def table_entry(table: Any, cas: str, column: str, name: str) -> Iterator[Constant]:
    if cas in table.index:
        yield Constant(float(table.at[cas, column]), f"chemicals ({name})")
