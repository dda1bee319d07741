"""The half-width of the 90 % interval, in ln x or ln H. `python -m scripts.accuracy lir` shows what each covers."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

UNFITTED = 1.75  # at k12 = 0, from the Henry constants of pairs that have no k12
_WITHIN_DATA = 0.12  # between the sources of the shipped pairs
_PER_KELVIN = 0.009  # beyond a fit's range of T, from ammonia's isotherms above it
_DILUTE = 0.2  # more for a dilute solution of a pair fitted to rich ones, from Henry's constant of CO2 in benzene
_RICH = 0.1  # a mole fraction


class Fitted(NamedTuple):
    """For a shipped pair, from the range of the data behind its k12."""

    T_min: float
    T_max: float
    x_min: float

    def __call__(self, values: Mapping[str, Any]) -> Any:
        T = values["T"]
        width = _WITHIN_DATA + _PER_KELVIN * np.abs(T - np.clip(T, self.T_min, self.T_max))
        if self.x_min < _RICH:
            return width
        return width + _DILUTE * np.maximum(1 - values.get("x", 0.0) / self.x_min, 0.0)
