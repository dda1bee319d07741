"""Kumar and Johnston's ln x as a plane about a typical state, with what is known of its errors.

Its three terms are 1, u = 1000/T - 1000/318.15 K, and q = (rho - 750 kg/m^3)/1000. Unlike a, b and c, their
coefficients are nearly independent of each other.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

_TYPICAL_T, _TYPICAL_DENSITY = 318.15, 750.0


def by_temperature(T: Any) -> Any:
    return 1000 / T - 1000 / _TYPICAL_T


def by_density(density: Any) -> Any:
    return (density - _TYPICAL_DENSITY) / 1000


def terms(T: np.ndarray, density: np.ndarray) -> np.ndarray:
    return np.column_stack([np.ones(len(T)), by_temperature(T), by_density(density)])


def parameters(coefficients: np.ndarray) -> dict[str, float]:
    """a, b and c of ln x = a + b/T + c rho."""
    level, warm, dense = coefficients.tolist()
    a = level - 1000 * warm / _TYPICAL_T - dense * _TYPICAL_DENSITY / 1000
    return {"a": a, "b": 1000 * warm, "c": dense / 1000}


def coefficients(a: float, b: float, c: float) -> np.ndarray:
    return np.array([a + b / _TYPICAL_T + c * _TYPICAL_DENSITY, b / 1000, 1000 * c])


@dataclass(frozen=True)
class Band:
    """The half-width of the 90 % interval in ln x. It is least inside a box, and beyond that the slopes' errors add."""

    least: float
    u: tuple[float, float]
    q: tuple[float, float]
    slopes: tuple[float, float, float]  # the square of the width gains uu du^2 + uq du dq + qq dq^2

    def __call__(self, values: Mapping[str, Any]) -> Any:
        u, q = by_temperature(values["T"]), by_density(values["mass_density"])
        u, q = u - np.clip(u, *self.u), q - np.clip(q, *self.q)
        uu, uq, qq = self.slopes
        return np.sqrt((self.least**2 + uu * u * u) + q * (uq * u + qq * q))


def growth(covariance: np.ndarray) -> tuple[float, float, float]:
    """A band's `slopes`, from the 2 by 2 covariance of the two slopes."""
    return float(covariance[0, 0]), 2 * float(covariance[0, 1]), float(covariance[1, 1])


class Plane(NamedTuple):
    coefficients: np.ndarray
    covariance: np.ndarray
    scatter: float  # of measured ln x about the best plane

    def through(self, T: np.ndarray, density: np.ndarray, ln_x: np.ndarray) -> "Plane":
        """Moved by measurements. Those in a thin fluid count for less, as it is there that the form is poorest."""
        weights = 1 / np.hypot(1, np.maximum(650 - density, 0) / 200)
        rows, prior = terms(T, density) * weights[:, None], np.linalg.inv(self.covariance)
        found = self
        for _ in range(2):  # again, in case the measurements scatter more than most do
            covariance = np.linalg.inv(prior + rows.T @ rows / found.scatter**2)
            moved = covariance @ (prior @ self.coefficients + rows.T @ (weights * ln_x) / found.scatter**2)
            misses = rows @ moved - weights * ln_x
            found = Plane(moved, covariance, max(self.scatter, float(np.sqrt(misses @ misses / max(len(T) - 2, 1)))))
        return found

    def band(self, factor: float) -> Band:
        """`factor` standard deviations of a new measurement."""
        slopes, cross = self.covariance[1:, 1:], self.covariance[1:, 0]
        u, q = surest = -np.linalg.solve(slopes, cross)
        least = factor * np.sqrt(self.scatter**2 + self.covariance[0, 0] + cross @ surest)
        return Band(float(least), (float(u), float(u)), (float(q), float(q)), growth(factor**2 * slopes))
