"""All the stable lines of a binary. Each that ends on another kind of point gives the start of further lines.

The fluids' lines come first, and give the type. The solid then hides parts of them, and its own lines join the cuts.
"""

import itertools
from collections.abc import Iterable

import numpy as np

from fastsol.models.peng_robinson.diagram import continuation, starts
from fastsol.models.peng_robinson.diagram.binary import LN_P, LN_T, Binary, State, U, phase, state_of
from fastsol.models.peng_robinson.diagram.continuation import ALONG_U, ALONG_V, SUPERSATURATION
from fastsol.models.peng_robinson.diagram.equilibria import (
    CRITICAL,
    END_POINT,
    LLV,
    PHASES,
    PURE,
    SLV,
    VAPOUR_PRESSURE,
)
from fastsol.models.peng_robinson.diagram.line import Line, merged_pair, reordered
from fastsol.models.peng_robinson.diagram.starts import Start

_SAME, _NEAR = 1e-3, 4.0  # in strides
_MOST_LINES = 40
_SUPERHEATING = 1.1  # of the melting point; extrapolated further, a sublimation curve gives solids that don't exist


class Network:
    def __init__(self, binary: Binary) -> None:
        self.binary = binary
        self.lines: list[Line] = []
        self.end_points: list[State] = []  # the critical phase, and the other fluid
        self.solid_end_points: list[State] = []
        self.loose_ends: list[State] = []  # where a line could not be followed further
        self._waiting: list[Start] = []
        self._reached: list[Start] = []
        pure = [binary.critical_point(component) for component in (1, 2)]
        self._explore(starts.from_critical(VAPOUR_PRESSURE, state) for state in pure)
        self._explore(starts.from_pure(CRITICAL, state) for state in pure)
        self._explore([*starts.at_highest_pressure(binary), *starts.at_lowest_temperature(binary)])
        self.type = self._type()
        self._explore([start for line in self.lines for start in starts.of_azeotropes(line)])

    def _type(self) -> str:
        """Van Konynenburg and Scott's, from where the pure components' critical lines lead."""
        ends = [line.states[-1] for line in self.lines if line.kind == CRITICAL and abs(line.states[0, U]) == PURE]
        three_phase = [line for line in self.lines if line.kind == LLV]
        if any(abs(end[U]) == PURE for end in ends):
            return "II" if three_phase else "I"
        if any(end[axis] in self.binary.edges[axis] for end in ends for axis in (LN_T, LN_P)):
            return "III"
        return "IV" if len(three_phase) > 1 else "V"

    def _distance(self, state: State, other: State) -> float:
        return float(np.max(np.abs(state - other) / self.binary.strides(state)))

    def _nearest(self, kind: int, state: State, among: list[Start], reach: float) -> tuple[int, State] | None:
        """The place in the list of the start within reach, and its state with the phases in this one's order."""
        found = None
        for place, start in enumerate(among):
            if start.kind == kind and abs(start.state[LN_T] - state[LN_T]) < 0.05:
                for order in itertools.permutations(range(PHASES[kind])):
                    if (distance := self._distance(state, other := reordered(start.state, order))) < reach:
                        found, reach = (place, other), distance
        return found

    def _explore(self, first: Iterable[Start]) -> None:
        self._waiting = list(first)
        while self._waiting and len(self.lines) < _MOST_LINES:
            start = self._waiting.pop()
            if not self._nearest(start.kind, start.state, self._reached, _SAME):
                self._reached.append(start)
                line = self._follow(start)
                self._reached.append(Start(line.kind, line.states[-1]))
                self.lines.append(line)

    def _set_out(self, start: Start) -> tuple[State, int]:
        binary, (kind, state, heading) = self.binary, start
        if merged_pair(kind, state):
            along = binary.described(state)[[ALONG_U, ALONG_V]]
            parting = state_of((0.0, 0.0), along, -along)
            for gap in continuation.NEARLY_CRITICAL * np.array([1.0, 0.3, 0.1, 3.0]):
                guess = state + 0.5 * gap * parting
                found = binary.corrected(kind, guess, state_of((0.0, 0.0), along, -along) / binary.strides(state) ** 2)
                if found is not None and self._distance(guess, found) < 1:
                    states, reason = binary.trace(kind, found, binary.tangent)
                    return np.vstack([state, states]), reason
            return state[None], continuation.STALLED
        for normal in np.eye(len(state))[: 2 + 2 * PHASES[kind]] if heading is None else [heading]:
            if binary.corrected(kind, state, normal) is not None:
                tangent = binary.tangent
                ways = [binary.trace(kind, state, sign * tangent) for sign in ((1, -1) if heading is None else (1,))]
                return max(ways, key=lambda way: self._distance(state, way[0][-1]))
        return state[None], continuation.STALLED

    def _follow(self, start: Start) -> Line:
        states, reason = self._set_out(start)
        line = Line(self.binary, start.kind, states)
        if reason == continuation.PURE_END:
            states[-1, U : 2 + 2 * PHASES[line.kind] : 2] -= states[-1, U] - np.copysign(PURE, states[-1, U])
        elif reason == continuation.OUTSIDE:
            for axis, edges in enumerate(self.binary.edges):
                if (edge := float(np.clip(states[-1, axis], *edges))) != states[-1, axis]:
                    states[-1] = line.at(len(states) - 2, axis, edge)
        else:
            if line.kind in (CRITICAL, LLV):
                self._add_end_point(line, reason)
            self._join(line)
        return line

    def _add_end_point(self, line: Line, reason: int) -> None:
        last = line.states[-1]
        if line.kind == CRITICAL:
            if reason != continuation.UNSTABLE:
                return
            guess = state_of(last, phase(last, 0), self.binary.rival)
        else:
            strides = phase(self.binary.strides(last), 0)
            a, b, other = min(
                itertools.permutations(range(3)),
                key=lambda order: np.max(np.abs(phase(last, order[0]) - phase(last, order[1])) / strides),
            )
            guess = state_of(last, (phase(last, a) + phase(last, b)) / 2, phase(last, other))
        found = self.binary.corrected(END_POINT, guess)
        if found is None or np.abs(phase(found, 0) - phase(found, 1)).max() < 1e-3:
            return
        if all(self._distance(found, known) > _SAME for known in self.end_points):
            self.end_points.append(found)
        self._waiting += [Start(CRITICAL, state_of(found, phase(found, 0)))]
        self._waiting += [starts.from_critical(LLV, found, phase(found, 1))]

    def _join(self, line: Line) -> None:
        """End a line exactly on the start that it has run into."""
        found = self._nearest(line.kind, line.states[-1], self._waiting, _NEAR)
        if found is None:
            self.loose_ends.append(line.states[-1])
            return
        states, end = line.states, found[1]
        weights = self.binary.strides(end) ** -2.0
        while len(states) > 1 and (end - states[-1]) @ (weights * (states[-1] - states[-2])) < 0:
            states = states[:-1]  # it overshot, where the instability was still too slight to see
        line.states = np.vstack([states, end])

    def add_solid(self, Tm: float) -> None:
        """`Tm` is the solute's known melting point. The model has its own, where the solid meets the pure liquid."""

        def excess(states: State) -> State:
            return np.where(states[..., U] == -PURE, -1.0, self.binary.described(states)[..., SUPERSATURATION])

        boiling = next(line for line in self.lines if line.states[0, U] == PURE and line.kind == VAPOUR_PRESSURE)
        melted = boiling.states[excess(boiling.states) < 0, LN_T]
        triple = melted.min() if len(melted) else boiling.states[0, LN_T]
        hottest = min(triple, np.log(Tm)) + np.log(_SUPERHEATING)

        def hidden(states: State) -> State:
            return np.minimum(excess(states), hottest - states[..., LN_T])

        cuts = []
        for line in self.lines:
            for root in line.roots(excess, line.states[:, LN_T] < max(triple, hottest) + 0.05):
                if line.kind == VAPOUR_PRESSURE:
                    cuts.append(starts.from_pure(SLV, root))
                elif line.kind == CRITICAL:
                    cuts.append(starts.from_critical(SLV, root))
                    self.solid_end_points += [root] if root[LN_T] < hottest else []
                elif line.kind == LLV:
                    pairs = itertools.combinations(range(3), 2)
                    cuts += [Start(SLV, state_of(root, phase(root, a), phase(root, b))) for a, b in pairs]
        fluid = [part for line in self.lines for part in line.parts(hidden)]
        self.end_points = [state for state in self.end_points if hidden(state) < 0]
        loose = [state for state in self.loose_ends if hidden(state) < 0]
        self.lines, self.loose_ends = [], []
        self._explore(cuts[::-1])
        self.lines = fluid + [part for line in self.lines for part in line.parts(lambda s: s[..., LN_T] - hottest)]
        self.loose_ends = loose + [state for state in self.loose_ends if state[LN_T] < hottest]
