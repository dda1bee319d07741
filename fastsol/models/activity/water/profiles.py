"""A substance's behaviour with water: from the table of those that have data, or else from its structure."""

from functools import cache, lru_cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from fastsol.models.activity.water import descriptors, estimates
from fastsol.models.activity.water.estimates import Profile
from fastsol.models.activity.water.process import Process
from fastsol.models.shared import states
from fastsol.substances.constant import measured
from fastsol.substances.substance import Substance

TABLE = Path(__file__).parents[1] / "tables" / "dilute_water.npz"
STEPS = 500.0  # in one unit of a profile's numbers, which are stored as integers


class Widths(NamedTuple):
    """The half-width of each 90 % interval, in standard errors."""

    H: float
    H_unlisted: float
    predicted: float
    fitted: float
    water_predicted: float
    water_fitted: float


@cache
def _arrays(*names: str) -> list[np.ndarray]:
    with np.load(TABLE) as table:
        return [table[name] for name in names]


@cache
def process(name: str) -> Process:
    fields: list[Any] = _arrays(*(f"{name}.{field}" for field in Process.__dataclass_fields__))
    return Process(*(field.astype(float)[()] for field in fields))


def widths() -> Widths:
    return Widths(*_arrays("widths")[0].tolist())


@cache
def _rows() -> dict[str | None, int]:
    return {cas.decode(): row for row, cas in enumerate(_arrays("cas")[0].tolist())}


def tabulated(substance: Substance) -> Profile | None:
    row = _rows().get(substance.cas)
    return None if row is None else Profile(*(_arrays("profiles")[0][:, row] / STEPS).tolist())


def has_profile(substance: Substance) -> bool:
    if substance.cas in _rows():
        return True
    return not states.holds_metal(substance) and bool(smiles := substance.smiles) and descriptors.is_organic(smiles)


@lru_cache(maxsize=4096)
def predicted(smiles: str, boiling_point: float | None) -> Profile:
    structure, p_errors = descriptors.describe(smiles)[None], _arrays("p_errors")[0]
    volume, given = structure[:, 0], np.array([(boiling_point or np.nan) / 100.0])
    guessed = np.maximum(estimates.rough_boiling_point(volume) + process("Tb").mean(structure), 0.5)
    trusted = estimates.is_credible(given, guessed)
    Tb = np.where(trusted, given, guessed)
    full, (rough, scale) = estimates.full(structure, Tb), estimates.rough_vapour_pressure(Tb)
    ln_p = rough + scale * process("ln_p").mean(full)
    ln_gamma, variance = process("ln_gamma").mean(full), process("ln_gamma").variance(full)
    brief = estimates.brief(structure, Tb, ln_gamma)

    def line(level: np.ndarray, variance: np.ndarray, slope: str, features: np.ndarray) -> list[np.ndarray]:
        return [level, process(slope).mean(features), np.sqrt(variance), np.sqrt(process(slope).variance(features))]

    H_variance = variance + estimates.vapour_pressure_variance(scale, trusted, p_errors)
    level = estimates.rough_level(ln_gamma) + process("level").mean(brief)
    lines = [
        *line(ln_gamma + ln_p, H_variance, "H_slope", full),
        *line(level, variance + process("level").variance(brief), "slope", brief),
        *line(process("water_level").mean(brief), process("water_level").variance(brief), "water_slope", brief),
    ]
    mixing = np.clip(estimates.rough_mixing(ln_gamma) + process("mixing").mean(brief), -1.0, 1.0)
    return Profile(*np.concatenate([volume, Tb, ln_p, *lines, mixing]).tolist())


def profile(substance: Substance) -> Profile:
    """For a substance that `has_profile`."""
    return tabulated(substance) or predicted(substance.smiles, states.one_value(measured(substance.constant("Tb"))))
