"""From a grid's points to the outline of a two-phase region: its smooth stretches, drawn on to where they close."""

import warnings
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from fastsol.api import solubility
from fastsol.engine.status import METASTABLE, MISCIBLE, NO_SOLVENT_PHASE, OK
from fastsol.errors import FastsolWarning
from fastsol.substances.substance import Substance, substance
from fastsol.system.system import ROLES

_PURE = 1e-3  # a fraction this close to 0 or 1 looks pure
_CLOSED = 1e-4  # a difference of two fractions that no figure shows


class Stretch(NamedTuple):
    """Points on a pair of lines."""

    x: np.ndarray
    other: np.ndarray
    height: np.ndarray  # P or T
    codes: np.ndarray

    def joined(self, ahead: "Stretch") -> "Stretch":
        return Stretch(*map(np.concatenate, zip(self, ahead, strict=True)))

    def part(self, index: Any) -> "Stretch":
        return Stretch(*(values[index] for values in self))

    @property
    def solid(self) -> np.ndarray:
        return (self.other == 1) & (self.x < 1)


TieLines = Callable[[np.ndarray], tuple[np.ndarray, np.ndarray]]
_BACKWARDS = slice(None, None, -1)


def tie_lines(curve: xr.Dataset, upward: str) -> TieLines | None:
    """Both fractions at any P or T, where a curve's record is enough to solve again: a binary by Peng-Robinson."""

    def recorded(name: str) -> Any:
        found = next((curve[key] for key in (name, name.partition(".")[2]) if key in curve.coords), None)
        return curve.attrs.get(name) if found is None or found.ndim else found.item()

    constants = [{key: recorded(f"{role}.{key}") for key in ("Tc", "Pc", "omega")} for role in ROLES]
    given: dict[str, Any] = {name: recorded(name) for name in ("k12", "k12_slope", "T" if upward == "P" else "P")}
    numbers = [value for values in (*constants, given) for value in values.values()]
    binary = curve.attrs.get("model") == "peng-robinson" and not any(f"{role}_parts" in curve.attrs for role in ROLES)
    if not (binary and all(isinstance(number, float) for number in numbers)):
        return None
    pair = [substance(Substance(f"the {role}"), **values) for role, values in zip(ROLES, constants, strict=True)]
    given |= {"model": "peng-robinson", "solute_phase": "fluid", "kappa": int(curve.attrs.get("kappa", 1976))}

    def solve(heights: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", FastsolWarning)
            keywords: dict[str, Any] = given | {upward: heights}
            found = solubility(pair[0], pair[1], threads=1, **keywords)
        return found["x"].values, found["x_other"].values

    return solve


def jumps(height: np.ndarray) -> np.ndarray:
    """Between which neighbours the answer leaps from one root to another."""
    steps = np.nan_to_num(np.abs(np.diff(height)))
    before, after = np.r_[0, steps[:-1]], np.r_[steps[1:], 0]
    inner = before * after > 0  # a line may well be steep at its end
    return inner & (steps > 5 * np.maximum(before, after)) & (steps > 0.03 * steps.sum())


def _solved_on(stretch: Stretch, solve: TieLines, limit: float) -> Stretch:
    """With further tie lines, if they come to an end before the height `limit`, ever more finely towards that end."""
    longer, flipped = stretch, stretch.x[-1] > stretch.other[-1]
    for _ in range(4):
        heights = np.geomspace(longer.height[-1], limit, 200)
        x, other = solve(heights)[:: -1 if flipped else 1]
        steps = np.hypot(np.diff(x), np.diff(other))
        broken = np.isnan(steps) | (steps > 0.02 + 10 * np.r_[np.inf, steps[:-1]])
        if not (np.hypot(x[0] - longer.x[-1], other[0] - longer.other[-1]) < _CLOSED and broken.any()):
            break
        count = broken.argmax()
        longer = longer.joined(Stretch(x, other, heights, np.full(len(x), longer.codes[-1])).part(slice(1, count + 1)))
        limit = heights[count + 1]
        if abs(longer.other[-1] - longer.x[-1]) < _CLOSED:
            break
    return longer if abs(longer.other[-1] - longer.x[-1]) < 10 * _PURE else stretch


def _extrapolated(stretch: Stretch, along: int, beyond: float) -> Stretch:
    """Drawn on to where its lines meet, if they do before the grid's next value, `beyond`, in the column `along`.

    Both lines are smooth in their difference, and even in it about a critical point, which they near from either side.
    """
    end = stretch.part(slice(-3, None))
    gap = end.other - end.x
    if len(gap) < 2 or not (np.all(np.diff(np.abs(gap)) < 0) and np.all(gap * gap[0] > 0)):
        return stretch
    gaps, power = gap[-1] * np.linspace(1, 0, 9)[1:], 1 + (np.diff(end.x)[-1] * np.diff(end.other)[-1] < 0)
    middle, height = (
        np.polyval(np.linalg.solve(np.vander((gap / gap[0]) ** power), values), (gaps / gap[0]) ** power)
        for values in ((end.x + end.other) / 2, end.height)
    )
    x, other = np.clip(middle - gaps / 2, 0, 1), np.clip(middle + gaps / 2, 0, 1)
    arc = Stretch(x, other, height, np.full(len(x), end.codes[-1]))
    reach = (arc[along][-1] - end[along][-1]) / (beyond - end[along][-1])
    return stretch.joined(arc) if 0 <= reach <= 1.5 else stretch


def _closed(stretch: Stretch, beyond: Stretch, along_x: bool, solve: TieLines | None) -> Stretch:
    """Drawn on from its last point towards the grid's next, which is not on its lines."""
    gone = beyond.codes in (MISCIBLE, NO_SOLVENT_PHASE)
    if not (gone or (along_x and OK <= beyond.codes <= METASTABLE)) or stretch.x[-1] == stretch.other[-1]:
        return stretch
    longer = stretch
    if solve and not along_x:
        longer = _solved_on(stretch, solve, float(beyond.height))
    elif solve and len(stretch.x) > 1:
        longer = _solved_on(stretch, solve, stretch.height[-1] * (8.0 if np.diff(stretch.height)[-1] > 0 else 0.3))
    if len(longer.x) > len(stretch.x):
        meeting = longer.part([-1])
        middle = (meeting.x + meeting.other) / 2
        middle = np.where(np.abs(middle - 0.5) > 0.5 - _PURE, middle.round(), middle)
        return longer.joined(meeting._replace(x=middle, other=middle))
    along = 0 if along_x else 2
    return _extrapolated(stretch, along, float(beyond[along])) if gone else stretch


def _is_critical(stretch: Stretch, along_x: bool) -> bool:
    """Of its last point. Along P or T the lines also end at an azeotrope, which both near from one side."""
    opposite = len(stretch.x) > 1 and np.diff(stretch.x)[-1] * np.diff(stretch.other)[-1] < 0
    earlier = stretch.part(slice(-4, -1))
    opposite = opposite and (np.diff(earlier.x) * np.diff(earlier.other) < 0).all()
    return bool(_PURE < stretch.x[-1] < 1 - _PURE and (along_x or opposite))


def stretches(whole: Stretch, along_x: bool, solve: TieLines | None) -> Iterator[tuple[Stretch, list[int]]]:
    """Each smooth part of a curve, closed where it can be, and which of its ends (0 or -1) are critical points."""
    valued, solid = (whole.codes >= OK) & (whole.codes <= METASTABLE), whole.solid
    pure = (whole.x == 1) & (whole.other == 1)  # which ends a line of either kind
    breaks = (valued[1:] != valued[:-1]) | ((solid[1:] != solid[:-1]) & ~pure[1:]) | (along_x & jumps(whole.height))
    for indices in np.split(np.arange(len(valued)), np.flatnonzero(breaks) + 1):
        if not valued[indices[0]]:
            continue
        stretch, critical_ends = whole.part(indices), []
        for end, beyond in ((-1, indices[-1] + 1), (0, indices[0] - 1)):
            if 0 <= beyond < len(valued) and not solid[indices[0]]:
                count, stretch = len(stretch.x), _closed(stretch, whole.part(beyond), along_x, solve)
                critical_ends += [end] * (len(stretch.x) > count and _is_critical(stretch, along_x))
            stretch = stretch.part(_BACKWARDS)
        yield stretch, critical_ends
