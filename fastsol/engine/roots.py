"""Root finding: Newton's method on a whole tile in lock step, and a bracketed search for the points that it leaves."""

import math
from collections.abc import Callable
from typing import Any

from fastsol.engine.jit import compiled, named_after
from fastsol.engine.tile import Tile

Residual = Callable[[float, Any], tuple[float, float]]


def lock_step(update: Callable[[Tile, int], None], tolerance: float, limit: int) -> Callable[[Tile, int], None]:
    """Repeat `update` until no `tile.error` exceeds the tolerance, at most `limit` times.

    A point gives up with a NaN error. So afterwards `not error <= tolerance` marks those that need the fallback.
    """

    @compiled
    @named_after(update)
    def iterate(tile: Tile, count: int) -> None:
        for _ in range(limit):
            update(tile, count)
            unfinished = 0
            for i in range(count):
                unfinished += tile.error[i] > tolerance
            if unfinished == 0:
                return

    return iterate


def bracketed(residual: Residual) -> Callable[[float, float, Any], float]:
    """A solver for `residual(u, context) -> (value, slope)`, given ends at which the value is negative and positive.

    It takes Newton's step where that stays inside and shrinks, and bisects otherwise, so it always ends.
    Its tolerance is absolute below |u| = 1, which suits a logarithm or a reduced density.
    """

    @compiled
    @named_after(residual)
    def solve(negative: float, positive: float, context: Any) -> float:
        u = 0.5 * (negative + positive)
        previous = abs(positive - negative)
        for _ in range(200):
            value, slope = residual(u, context)
            if value < 0.0:
                negative = u
            else:
                positive = u
            change = -value / slope
            if not ((u + change - negative) * (u + change - positive) <= 0.0 and abs(change) < 0.5 * previous):
                change = 0.5 * (negative + positive) - u
            u += change
            previous = abs(change)
            if previous <= 4e-16 * max(1.0, abs(u)):
                break
        return u

    return solve


def first_rising_root(residual: Residual) -> Callable[[float, float, float, Any], float]:
    """A search for the first u from `start` to `end` at which the residual rises through zero; NaN if there is none.

    The residual must be negative at `start`, and is NaN from where its equations cease to hold. The search strides
    at most `stride`, less where the slope points to a nearer root, and climbs each hump that it strides over.
    """
    refine = bracketed(residual)

    @compiled
    @named_after(residual)
    def search(start: float, end: float, stride: float, context: Any) -> float:
        u = start
        value, slope = residual(u, context)
        while u < end and value < 0.0:
            reach = min(stride, max(-1.5 * value / slope, 0.02 * stride)) if slope > 0.0 else stride
            ahead = min(u + reach, end)
            value_ahead, slope_ahead = residual(ahead, context)
            if value_ahead >= 0.0:
                return refine(u, ahead, context)
            if slope > 0.0 and not slope_ahead > 0.0:
                rising, falling = u, ahead
                for _ in range(30):
                    middle = 0.5 * (rising + falling)
                    value, slope = residual(middle, context)
                    if value >= 0.0:
                        return refine(rising, middle, context)
                    if slope > 0.0:
                        rising = middle
                    else:
                        falling = middle
            u, value, slope = ahead, value_ahead, slope_ahead
        return math.nan

    return search
