"""What a finished search says of the data and the model: an error where it can't be trusted, or a warning."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from fastsol.analysis.fitting.objective import INSEPARABLE, Minimum, decompose
from fastsol.analysis.fitting.points import Points
from fastsol.analysis.fitting.starts import with_start
from fastsol.errors import InputError

_BARELY_SEPARABLE = 1e-4


def _entangled(names: Sequence[str], direction: Any, points: Points) -> str:
    involved = [name for name, share in zip(names, direction, strict=True) if abs(share) > 0.01]
    if len(involved) == 1:
        return f"{involved[0]} has no effect on {points.objective} at these points, so the data can't determine it"
    remedy = "measure at more temperatures" if points.isotherms().max() < 2 else "add other measurements"
    return f"the data can't separate {' and '.join(involved)}; fix one of them, or {remedy}"


def doubts(names: list[str], minimum: Minimum, points: Points, collinear: bool) -> list[str]:
    unsolved, count, found = np.flatnonzero(np.isnan(minimum.errors)), len(points.T), []
    if count - len(unsolved) <= len(names):
        raise InputError(
            f"the model has no solution at {len(unsolved)} of the {count} points, from any start tried; check the"
            f" substances and the units, or pass starting values as {with_start(names[0])}"
        )
    separability, direction, _ = decompose(minimum.jacobian)
    if separability < INSEPARABLE:
        raise InputError(_entangled(names, direction, points))
    if len(unsolved):
        found.append(
            f"the fitted model has no solution at {len(unsolved)} of {count} points, which count as 100 % off;"
            f" the first is at {points.T[unsolved[0]]:g} K and {points.P[unsolved[0]]:g} Pa"
        )
    if not minimum.converged:
        found.append("the fit stopped before it converged; try other starting values, or fewer parameters")
    elif not minimum.smooth:
        found.append("the best fit lies against a jump in the model's x, so its standard errors mean little")
    if separability < _BARELY_SEPARABLE and not collinear:
        found.append(_entangled(names, direction, points).replace("can't", "can barely"))
    return found
