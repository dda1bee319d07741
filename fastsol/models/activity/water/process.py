"""A Gaussian process over molecules: a linear trend, and a Matérn term for what similar molecules share."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fastsol.system import gaussian_process

_INTERCEPT = 25.0  # its prior variance


def covariance(
    first: np.ndarray, second: np.ndarray, trend: np.ndarray, lengths: np.ndarray, size: float
) -> np.ndarray:
    near = gaussian_process.matern(gaussian_process.distances(first, second, lengths))
    return _INTERCEPT + (first * trend**2) @ second.T + size**2 * near


@dataclass
class Process:
    points: np.ndarray  # the training molecules' features
    noise: np.ndarray  # the variance of each
    weights: np.ndarray
    trend: np.ndarray  # by feature
    lengths: np.ndarray
    size: float
    nugget: float  # the standard deviation of what is a molecule's own

    def _cross(self, features: np.ndarray) -> np.ndarray:
        return covariance(features, self.points, self.trend, self.lengths, self.size)

    @cached_property
    def _whitener(self) -> np.ndarray:
        return gaussian_process.whitener(self._cross(self.points) + np.diag(self.noise))

    def mean(self, features: np.ndarray) -> np.ndarray:
        return gaussian_process.mean(self._cross(features), self.weights)

    def variance(self, features: np.ndarray) -> np.ndarray:
        prior = _INTERCEPT + np.square(features * self.trend).sum(axis=1) + self.size**2 + self.nugget**2
        return gaussian_process.variance(self._cross(features), prior, self._whitener)
