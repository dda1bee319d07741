"""Vapour pressures that are good enough to tell whether a liquid boils: Antoine's equation through two points."""

import math
from typing import NamedTuple

from fastsol.models.activity.water.estimates import Profile
from fastsol.physical_constants import ROOM_TEMPERATURE, STANDARD_PRESSURE


class Antoine(NamedTuple):
    """ln(p/1 atm) = B (1/(Tb - C) - 1/(T - C))."""

    Tb: float
    B: float
    C: float


def _through(Tb: float, C: float, T: float, ln_p: float) -> Antoine:
    return Antoine(Tb, (ln_p - math.log(STANDARD_PRESSURE)) / (1.0 / (Tb - C) - 1.0 / (T - C)), C)


OF_WATER = _through(373.124, 44.0, ROOM_TEMPERATURE, math.log(3169.9))


def of_profile(profile: Profile, critical: tuple[float, float] | None) -> Antoine:
    """The second point is the critical one if that is given, and else room temperature."""
    Tb = 100.0 * profile.Tb
    C = min(max(0.19 * Tb - 18.0, 0.0), 150.0)  # Thomson's rule
    by_trouton = Antoine(Tb, 1.05 * (4.4 + math.log(Tb)) * (Tb - C) ** 2 / Tb, C)
    T, ln_p = (critical[0], math.log(critical[1])) if critical else (ROOM_TEMPERATURE, profile.ln_p)
    if abs(T - Tb) < 15.0 or T <= C:
        return by_trouton
    found = _through(Tb, C, T, ln_p)
    return found if 0.6 < found.B / by_trouton.B < 2.5 else by_trouton
