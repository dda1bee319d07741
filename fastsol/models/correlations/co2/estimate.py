"""The plane of a solid that nobody has measured: its level from a Gaussian process, and its slopes from its size."""

import json
import math
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from fastsol.models.correlations.co2.plane import Plane
from fastsol.substances import descriptors
from fastsol.system import gaussian_process

PATH = Path(__file__).parents[1] / "tables/co2_estimate.json"
_STRUCTURE, _LOG_P, LN_M, _MELTING = list(range(51)), 0, 51, 52
# What may be known of a solid, as groups of the columns of its features.
KNOWN = {"structure and Tm": [_STRUCTURE, [_MELTING]], "structure": [_STRUCTURE], "Tm and M": [[LN_M], [_MELTING]]}
_FURTHEST = 4.0  # standard deviations of a feature


def features(smiles: str | None, M: float | None, Tm: float | None) -> np.ndarray:
    """NaN for what is not known."""
    structure = descriptors.of_solute(smiles) if smiles else np.full(len(_STRUCTURE), np.nan)
    return np.array([*structure, math.log(M / 0.25) if M else np.nan, Tm or np.nan])


def is_too_polar(smiles: str) -> bool:
    """Such solids dissolve too little to measure. The data lack them, so the process would be far too high."""
    return bool(descriptors.of_solute(smiles)[_LOG_P] < -2.5 or descriptors.group_counts(smiles)["amino_acid"])


def known_of(features: np.ndarray) -> str | None:
    usable = (name for name, groups in KNOWN.items() if all(np.isfinite(features[group]).all() for group in groups))
    return next(usable, None)


def standardised(features: np.ndarray, table: Mapping[str, Any]) -> np.ndarray:
    return np.clip((features - table["centres"]) / table["scales"], -_FURTHEST, _FURTHEST)


def covariance(first: np.ndarray, second: np.ndarray, known: str, settings: Mapping[str, Any]) -> np.ndarray:
    """Of the levels in ln x: a constant, a linear trend, and a likeness at each of two ranges."""
    total, squares = np.full((len(first), len(second)), 5.0), 0.0
    for group, trend, length in zip(KNOWN[known], settings["trends"], settings["lengths"], strict=True):
        total += trend / len(group) * first[:, group] @ second[:, group].T
        squares = squares + gaussian_process.distances(first[:, group], second[:, group], length) ** 2
    near, far = settings["likeness"]
    distance = np.sqrt(squares)
    return total + far * gaussian_process.matern(distance) + near * gaussian_process.matern(4 * distance)


def noise(settings: Mapping[str, Any]) -> float:
    """The floor is for isomers and polymorphs, which differ in x and not in their features."""
    return 0.6 + float(settings["noise"])


def plane(level: float, variance: float, features: np.ndarray, table: Mapping[str, Any]) -> Plane:
    covariance = np.zeros((3, 3))
    covariance[0, 0], covariance[1:, 1:] = variance, table["slope_covariance"]
    slopes = np.array([1.0, np.nan_to_num(features[LN_M])]) @ table["slopes"]
    return Plane(np.array([level, *slopes]), covariance, table["scatter"])


@cache
def shipped() -> dict[str, Any]:
    return json.loads(PATH.read_text(encoding="utf-8"))


@cache
def _learner(known: str) -> tuple[np.ndarray, np.ndarray]:
    """The training solids' features, and the whitener of their covariance."""
    learned = shipped()["learned"][known]
    solids = np.array(shipped()["features"], float)[learned["rows"]]
    matrix = covariance(solids, solids, known, learned) + noise(learned) * np.eye(len(solids))
    return solids, gaussian_process.whitener(matrix)


def of(features: np.ndarray) -> Plane:
    """With too little known of the solid, its level is anyone's guess, and only anchors make it of use."""
    table, known = shipped(), known_of(features)
    if known is None:
        return plane(table["level"], 100.0, features, table)
    learned, (solids, whitener), own = table["learned"][known], _learner(known), standardised(features, table)[None]
    cross, prior = (covariance(own, other, known, learned) for other in (solids, own))
    level = table["level"] + gaussian_process.mean(cross, learned["weights"]).item()
    return plane(level, gaussian_process.variance(cross, prior[0], whitener).item() + noise(learned), features, table)
