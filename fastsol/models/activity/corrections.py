"""Where UNIFAC would be wrong on whether two liquids mix, the least term in gE that puts it right.

The verdict is a known one for everyday pairs, and the learned one of `dilute-water` for any other liquid with water.
"""

from typing import NamedTuple

import numpy as np

from fastsol.engine.tile import Table
from fastsol.models.activity.kernels import unifac_kernel
from fastsol.models.activity.water import profiles
from fastsol.models.activity.water.estimates import Profile
from fastsol.models.shared import liquid_pairs, states
from fastsol.substances import phase
from fastsol.system.system import ROLES, System

MIXING_MARGIN, SPLITTING_MARGIN = 0.05, 0.3  # by which a corrected `margules` clears the limit of mixing
DOUBTFUL_STABILITY = 0.1  # UNIFAC's own verdict is a toss-up this close to 0
_ALWAYS = 1e300  # as a margin
_NEAR_ROOM, _TO_BOILING = np.array([288.0, 298.0, 313.0]), np.linspace(273.0, 373.0, 5)
_SPARING = -5.5  # a level so low that heat will not make the liquid mix with water


class Correction(NamedTuple):
    values: tuple[float, ...] = (0.0, 0.0, 0.0)
    source: str = "default"
    margin: float = DOUBTFUL_STABILITY  # of the least stability, within which the verdict is in doubt
    pair: liquid_pairs.LiquidPair | None = None

    @property
    def inputs(self) -> dict[str, float]:
        return dict(zip(unifac_kernel.CORRECTION, self.values, strict=True))


def is_marginal(profile: Profile) -> bool:
    return abs(profile.mixing) < 0.5


def _learned(profile: Profile, table: Table) -> Correction:
    if profile.mixing > 0.0:
        value = min(unifac_kernel.critical_margules(table, _NEAR_ROOM).min() - MIXING_MARGIN, 0.0)
    else:
        T = _TO_BOILING if profile.level < _SPARING else _NEAR_ROOM
        value = max(unifac_kernel.critical_margules(table, T).max() + SPLITTING_MARGIN, 0.0)
    source = "so that they mix or split as dilute-water predicts" if value else "default"
    return Correction((float(value), 0.0, 0.0), source, _ALWAYS * is_marginal(profile))


def shipped(system: System, table: Table) -> Correction:
    """For the pair's usual table of interactions."""
    if any(system.given(f"{role}.unifac_groups") for role in ROLES):
        return Correction()
    if pair := liquid_pairs.known(system.solute, system.solvent):
        source = "fitted to the pair's miscibility (model-labelled)" if any(pair.margules) else "default"
        return Correction(pair.margules, source, 0.0, pair)
    others = [each for each in (system.solute, system.solvent) if not states.is_water(each)]
    if len(others) == 1 and not phase.is_solid(others[0]) and profiles.has_profile(others[0]):
        return _learned(profiles.profile(others[0]), table)
    return Correction()
