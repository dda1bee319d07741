"""Following a line of coexistence to its end: a pure substance, a critical point, or the limit of its phases."""

import math

from fastsol.engine.jit import compiled, inlined
from fastsol.engine.tile import Tile
from fastsol.engine.vector_math import at_least, at_most, bounded_exp, clip, log, select
from fastsol.models.peng_robinson.saturation import nodes
from fastsol.models.peng_robinson.saturation.coexistence import (
    NOTHING,
    State,
    corrected,
    dot,
    moved,
    separation,
    size,
    swapped,
)

_TOLERANCE = 3e-4  # on a node's last Newton step
_AIMED_MISS = 0.012  # of the prediction of a node; the cubic between two nodes is a hundred times closer
_LAST_STRETCH = 0.016  # before a critical point, where interpolation is surer than Newton's method
_LEAST_STABILITY = -1.5  # a little way into the unstable region, for answers that go unchecked
_MOST_ATTEMPTS = 600


@inlined
def _closing(u: State, tangent: State) -> float:
    """The rate at which two fluids approach each other, which tends to the root of 2 at a critical point."""
    return ((u[2] - u[0]) * (tangent[0] - tangent[2]) + (u[3] - u[1]) * (tangent[1] - tangent[3])) / separation(u)


@compiled
def _close(tile: Tile, u: State, tangent: State) -> None:
    """Beyond its critical point a line is itself with the phases swapped, so that point lies halfway to the image."""
    image, tangent_there = swapped(u), moved(NOTHING, swapped(tangent), -1.0)
    length = nodes.arc(u, tangent, image, tangent_there)
    cubic = nodes.hermite(u, tangent, image, tangent_there, length)
    heading = moved(NOTHING, moved(moved(cubic[1], cubic[2], 1.0), cubic[3], 0.75), 1.0 / length)
    nodes.append(tile, nodes.at(cubic, 0.5), heading, nodes.CRITICAL, 0.0, 0.5 * length)


@compiled
def _reaches_pure(tile: Tile, u: State, tangent: State, solid: bool) -> bool:
    """Add the tail, if from here on nothing changes but the amount of a trace."""
    side = math.copysign(1.0, u[0])
    pure = side * u[0] > 6.0 and (side > 0.0 if solid else side * u[2] > 6.0)
    outward = (side, 0.0, 0.0, 0.0, 0.0) if solid else (side / math.sqrt(2.0), 0.0, side / math.sqrt(2.0), 0.0, 0.0)
    apart = select(solid, 1.0, at_most(separation(u), 1.0))
    if not (pure and size(moved(tangent, outward, -1.0)) < 5e-4 * apart**3 + 1e-9):
        return False
    kind = select(solid, nodes.SOLID, nodes.FLUIDS)
    nodes.append(tile, u, outward, kind, 1.0, 0.0)
    nodes.append(tile, moved(u, outward, nodes.TAIL), outward, kind, 1.0, nodes.TAIL)
    return True


@inlined
def _turning(rate: float, rate_ahead: float, change: float, length: float) -> float:
    """The share of a step at which a phase's t turns back, or 1. Within a segment it must not, to any extent."""
    total = abs(rate) + abs(rate_ahead)
    overshoot = 0.5 * length * at_most(abs(rate), abs(rate_ahead)) ** 2 / total
    midway = 1.5 * change / length - 0.25 * (rate + rate_ahead)
    twice = (midway * rate < 0.0) & (rate * rate_ahead > 0.0) & (abs(midway) * length > 1e-7) & (length > 0.01)
    return select((rate * rate_ahead < 0.0) & (overshoot > 1e-10), abs(rate) / total, select(twice, 0.5, 1.0))


@inlined
def _may_be_given(tile: Tile, i: int, u: State, solid: bool) -> bool:
    """False for a first phase that is clearly not of the kind asked for."""
    liquid, gas = u[1] > u[3] + 0.5, (u[1] < u[3] - 0.5) & (u[1] < -1.2)
    return solid | (not (liquid if tile.seeks_gas[i] != 0.0 else gas))


@compiled
def _follow(tile: Tile, i: int, u: State, tangent: State, stability: float, solid: bool) -> None:
    kind = select(solid, nodes.SOLID, nodes.FLUIDS)
    nodes.append(tile, u, tangent, kind, stability, 0.0)
    stride, bend, to_turn = 0.5, NOTHING, math.inf
    for _ in range(_MOST_ATTEMPTS):
        gone = u[4] > tile.tally[nodes.HIGH] if tangent[4] > 0.0 else u[4] < tile.tally[nodes.LOW]
        if gone or stability < select(solid, 0.0, _LEAST_STABILITY) or _reaches_pure(tile, u, tangent, solid):
            return
        # A stride within which the stability could dip through zero might pass over a third phase.
        reach = at_most(stride, to_turn)
        reach = at_most(reach, select(abs(stability) < 0.5, 0.02 + 2.0 * math.sqrt(abs(stability)), math.inf))
        closing = select(solid, 0.0, _closing(u, tangent))
        left = separation(u) / at_least(closing, 1e-9)
        if not solid and (left < _LAST_STRETCH * closing / math.sqrt(2.0) or (stride < 1e-5 and left < 0.1)):
            _close(tile, u, tangent)
            return
        if stride < 1e-5:
            return
        reach = at_most(reach, select(solid, math.inf, 0.55 * left))
        guess = moved(u, moved(tangent, bend, 0.5 * reach), reach)
        # The last stretch rests on its node's tangent, which lags one Newton step behind.
        tolerance = select(not solid and separation(guess) < 3.0 * _LAST_STRETCH, 1e-7, _TOLERANCE)
        ahead, heading, stability_ahead, miss = corrected(tile, i, guess, solid, tolerance)
        heading = moved(NOTHING, heading, math.copysign(1.0, dot(heading, tangent)))
        crossed = not solid and dot(moved(u, swapped(u), -1.0), moved(ahead, swapped(ahead), -1.0)) <= 0.0
        crossed = crossed or (not solid and separation(ahead) < 0.3 * at_most(separation(u), 1.0))
        if crossed or not (miss < at_most(5.0 * _AIMED_MISS, 0.2 * reach) + 1e-6 and dot(heading, tangent) > 0.92):
            stride = 0.4 * reach
            continue
        length = nodes.arc(u, tangent, ahead, heading)
        bend = moved(NOTHING, moved(heading, tangent, -1.0), 1.0 / length)
        share = 1.0
        for k in (0, 2):
            if _may_be_given(tile, i, ahead if k == 0 else swapped(ahead), solid):
                share = at_most(share, _turning(tangent[k], heading[k], ahead[k] - u[k], length))
        if share < 1.0:
            to_turn = share * reach
            continue
        nodes.append(tile, ahead, heading, kind, stability_ahead, length)
        growth = clip(bounded_exp(log(_AIMED_MISS / miss) / 3), 0.5, 2.5)
        growth = at_most(growth, 0.25 / (size(bend) * length + 1e-9))
        stride = stride if to_turn < stride else reach * growth
        u, tangent, stability, to_turn = ahead, heading, stability_ahead, math.inf


@compiled
def trace(tile: Tile, i: int, guess: State, solid: bool) -> bool:
    """Follow both ways the line that passes close to a guess, unless it is known. Returns whether it was new."""
    u, tangent, stability, miss = corrected(tile, i, guess, solid, 1e-6)
    if not (miss == miss and stability > 0.0 and (solid or separation(u) > 1e-3)) or nodes.is_traced(tile, u, solid):
        return False
    for direction in (1.0, -1.0):
        _follow(tile, i, u, moved(NOTHING, tangent, direction), stability, solid)
    return True
