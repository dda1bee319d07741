"""From a molecule's descriptors to its behaviour with water, in the steps that training and prediction share.

Everything hangs on ln gamma, the activity coefficient at infinite dilution in water: H = gamma p, with p the vapour
pressure of the liquid, and a sparingly soluble liquid has x = 1/gamma. All is at 298.15 K, in arrays by molecule.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from fastsol.models.activity.water.descriptors import GROUPS, NAMES, VOLUME_UNIT, WHOLE
from fastsol.physical_constants import GAS_CONSTANT, ROOM_TEMPERATURE, STANDARD_PRESSURE

_POLAR = [NAMES.index(name) for name in list(GROUPS)[:15]]
_PLAIN = [NAMES.index(name) for name in (*WHOLE, "aromatic", "double bond", "fluorine", "chlorine", "acidic CH")]
BRIEF_BLOCKS = (2, len(_PLAIN), len(_POLAR) + 1)  # the kinds of feature in `brief`
RICHEST = (math.log(0.15 / 0.85), math.log(0.7 / 0.3))  # the levels beyond which no liquid splits from water


class Profile(NamedTuple):
    """One substance with water. A level is ln(x/(1 - x)), and a slope is by 1 - 298.15 K/T."""

    volume: Any  # McGowan's, in units of VOLUME_UNIT
    Tb: Any  # in units of 100 K
    ln_p: Any
    ln_H: Any
    H_slope: Any
    H_error: Any  # each error is a standard deviation
    H_slope_error: Any
    level: Any  # of the liquid in water
    slope: Any
    error: Any
    slope_error: Any
    water_level: Any  # of water in the liquid
    water_slope: Any
    water_error: Any
    water_slope_error: Any
    mixing: Any  # about 1 if the liquid mixes with water, and -1 if it splits
    H_fitted: Any = 0.0  # 1 where it rests on measurements of this substance
    fitted: Any = 0.0
    water_fitted: Any = 0.0


def curvature(volume: Any) -> Any:
    """The heat capacity of moving a liquid into water, over R. It is about 3.5 J/K for each cm^3 of the molecule."""
    return 3.5 * np.minimum(VOLUME_UNIT * volume, 150.0) / GAS_CONSTANT


def terms_in_T(T: Any) -> tuple[Any, Any]:
    """What a slope and a curvature multiply."""
    ratio = ROOM_TEMPERATURE / T
    return 1.0 - ratio, ratio - 1.0 - np.log(ratio)


def full(descriptors: np.ndarray, Tb: np.ndarray) -> np.ndarray:
    return np.column_stack([Tb, descriptors])


def brief(descriptors: np.ndarray, Tb: np.ndarray, ln_gamma: np.ndarray) -> np.ndarray:
    """The features for what has few data. The first polar group matters most, so their counts level off."""
    polar = descriptors[:, _POLAR]
    hydrophobic = [np.clip(ln_gamma, 0.0, 8.0) / 2.0, ln_gamma / 5.0]
    return np.column_stack([*hydrophobic, descriptors[:, _PLAIN], np.sqrt(polar), polar[:, :13].any(axis=1)])


def rough_vapour_pressure(Tb: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """ln(p/Pa) by Mackay's rule from the boiling point, and the scale of its error."""
    ratio = 100.0 * Tb / ROOM_TEMPERATURE
    fall = (4.4 + np.log(100.0 * Tb)) * (1.803 * (ratio - 1.0) - 0.803 * np.log(ratio))
    return math.log(STANDARD_PRESSURE) - fall, 0.1 + 0.5 * np.abs(ratio - 1.0) + np.square(ratio - 1.0)


def rough_level(ln_gamma: np.ndarray) -> np.ndarray:
    """A liquid that is fairly soluble dissolves more than Henry's law says."""
    return np.minimum(12.0 * np.exp(-ln_gamma), 0.7) - ln_gamma


def rough_boiling_point(volume: np.ndarray) -> np.ndarray:
    """That of an alkane as large."""
    return 2.4 * np.sqrt(volume)


def vapour_pressure_variance(scale: np.ndarray, Tb_is_measured: Any, errors: np.ndarray) -> np.ndarray:
    """`errors` are those of ln p over its scale, and of an estimated Tb, of which 100 K change ln p by about 5."""
    return np.square(errors[0] * scale) + np.where(Tb_is_measured, 0.0, np.square(5.0 * errors[1]))


def is_credible(Tb: np.ndarray, estimate: np.ndarray) -> np.ndarray:
    """Tables hold boiling points that were measured in a vacuum, and wild estimates."""
    return (Tb < 3.2) | (np.abs(Tb - estimate) < 0.5)


def rough_mixing(ln_gamma: np.ndarray) -> np.ndarray:
    """Most liquids mix with water if gamma is below about 20."""
    return np.tanh(3.0 - ln_gamma)


def along_line(T: Any, curvature: Any, level: Any, slope: Any, error: Any, slope_error: Any) -> tuple[Any, Any]:
    """A phase's mole fraction at T, and the standard error of its logarithm."""
    linear, curved = terms_in_T(T)
    x = 1.0 / (1.0 + np.exp(-(level + slope * linear + curvature * curved)))
    return x, (1.0 - np.minimum(x, 0.5)) * np.hypot(error, slope_error * linear)
