"""A traced line, and the exact points on it between those that were traced."""

import itertools
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from fastsol.models.peng_robinson.diagram.binary import AXES, Binary, State, phase
from fastsol.models.peng_robinson.diagram.equilibria import PHASES

_CLOSEST = 0.2  # to a critical end, as a share of the last step; nearer, a parabola is better than Newton's method


def merged_pair(kind: int, state: State) -> tuple[int, int] | None:
    """The two phases that are one, as at a line's critical end."""
    pairs = itertools.combinations(range(PHASES[kind]), 2)
    return next(((a, b) for a, b in pairs if phase(state, a).tolist() == phase(state, b).tolist()), None)


def reordered(state: State, order: tuple[int, ...] | list[int]) -> State:
    result = state.copy()
    for place, k in enumerate(order):
        phase(result, place)[...] = phase(state, k)
    return result


@dataclass
class Line:
    binary: Binary
    kind: int
    states: State

    def _normal(self, k: int) -> State:
        return (self.states[k + 1] - self.states[k]) / self.binary.strides(self.states[k]) ** 2

    def between(self, k: int, share: float) -> State:
        """The point of the line that lies this share of the way from point k to the next."""
        start, stop = self.states[k : k + 2]
        if share in (0.0, 1.0):
            return stop if share else start
        guess = start + share * (stop - start)
        for end, other, reach in ((start, stop, share), (stop, start, 1.0 - share)):
            if pair := merged_pair(self.kind, end):
                # Through a critical end the line runs back on itself, with the two phases exchanged.
                order = [sum(pair) - j if j in pair else j for j in range(3)]
                mirror = reordered(other, order)
                guess = end + reach * (other - mirror) / 2 + reach**2 * ((other + mirror) / 2 - end)
                if reach < _CLOSEST:
                    return guess
        found = self.binary.corrected(self.kind, guess, self._normal(k))
        return guess if found is None or self._strays(found, guess) else found

    def _strays(self, state: State, guess: State) -> bool:
        return bool((np.abs(state - guess) > self.binary.strides(guess)).any())

    def root(self, k: int, function: Callable[[State], Any]) -> State:
        """Where a function that changes sign between point k and the next is zero."""
        from scipy.optimize import brentq

        return self.between(k, brentq(lambda share: function(self.between(k, share)), 0.0, 1.0, xtol=1e-13, disp=False))

    def roots(self, function: Callable[[State], State], where: Any = True) -> list[State]:
        values = np.where(where, function(self.states), np.nan)
        return [self.root(k, function) for k in sign_changes(values)]

    def parts(self, function: Callable[[State], State]) -> list["Line"]:
        """The stretches on which a function is negative, each to its exact ends."""
        values, roots = function(self.states), self.roots(function)
        stretches = np.split(np.arange(len(values)), np.add(sign_changes(values), 1).astype(int))
        return [
            Line(self.binary, self.kind, np.vstack([*roots[:k][-1:], self.states[stretch], *roots[k:][:1]]))
            for k, stretch in enumerate(stretches)
            if values[stretch].min() < 0
        ]

    def at(self, k: int, axis: int, value: float) -> State:
        """Where ln T or ln P has this value, which it passes between point k and the next."""
        start, stop = self.states[k : k + 2]
        guess = start + (value - start[axis]) / (stop[axis] - start[axis]) * (stop - start)
        plain = not (merged_pair(self.kind, start) or merged_pair(self.kind, stop))
        found = self.binary.corrected(self.kind, guess, AXES[axis]) if plain else None
        normal = self._normal(k)
        if found is None or self._strays(found, guess) or not start @ normal <= found @ normal <= stop @ normal:
            found = self.root(k, lambda state: state[axis] - value).copy()
        found[axis] = value
        return found

    def _add_turns(self, axis: int) -> None:
        """Make a point of each maximum and minimum, so that a value just short of one is seen to be passed."""
        from scipy.optimize import minimize_scalar

        steps = np.diff(self.states[:, axis])
        turns = (steps[:-1] * steps[1:] < 0) & (np.abs(steps[:-1]) + np.abs(steps[1:]) > 1e-10)
        for k in np.flatnonzero(turns)[::-1].tolist():

            def depth(place: float, k: int = k) -> float:
                return -np.sign(steps[k]) * self.between(k + int(place), place % 1)[axis]

            place = minimize_scalar(depth, bounds=(0, 2), method="bounded", options={"xatol": 1e-4}).x
            self.states = np.insert(self.states, k + int(place) + 1, self.between(k + int(place), place % 1), axis=0)

    def pin(self, axis: int, values: State) -> None:
        """Add a point wherever ln T or ln P passes one of these values, which are in rising order."""
        if not len(values):
            return
        self._add_turns(axis)
        own = self.states[:, axis]
        first = np.searchsorted(values, np.minimum(own[:-1], own[1:]), "right")
        last = np.searchsorted(values, np.maximum(own[:-1], own[1:]), "left")
        places, added = [], []
        for k in np.flatnonzero(last > first).tolist():
            for value in values[first[k] : last[k]][:: 1 if own[k] < own[k + 1] else -1]:
                places.append(k + 1)
                added.append(self.at(k, axis, value))
        if added:
            self.states = np.insert(self.states, places, added, axis=0)


def sign_changes(values: State) -> list[int]:
    return np.flatnonzero(np.sign(values[:-1]) * np.sign(values[1:]) < 0).tolist()
