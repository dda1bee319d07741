"""The tangent-plane test: a walk over all compositions, on the light and on the dense root, for a stabler phase."""

import math

from fastsol.engine.jit import compiled
from fastsol.engine.tile import Table
from fastsol.models.peng_robinson.diagram.helmholtz import (
    Isotherm,
    attraction,
    fractions,
    free_volumes,
    isotherm_at,
    potentials,
)

_DILUTE = 40.0  # beyond this |u| the slope is u plus a constant
_JUMP = 0.04  # in packing fraction, between two trial phases
_ROUNDING = 1e-10


@compiled
def _trial(isotherm: Isotherm, B1: float, u: float, dense: bool) -> tuple[float, float, bool]:
    """mu2 - mu1 and the packing fraction on one root, and whether there is another."""
    a11, a12, a22, b2, _ = isotherm
    x1, x2 = fractions(u)
    b = x1 + b2 * x2
    s1, s2 = (a11 * x1 + a12 * x2) / b, (a12 * x1 + a22 * x2) / b
    q, B = x1 * s1 + x2 * s2, B1 * b
    largest, least = free_volumes(q, B)
    Z = B + (least if dense else largest)
    G = attraction(B / Z)
    return u + (Z - 1.0 + q * G) * (b2 - 1.0) / b - 2.0 * G * (s2 - s1), B / Z, least < largest


@compiled
def _lowest(isotherm: Isotherm, B1: float, dense: bool, slope: float, low: float, high: float) -> float:
    """The u between these at which mu2 - mu1 rises through `slope`, by false position in its Illinois form."""
    below, above = _trial(isotherm, B1, low, dense)[0] - slope, _trial(isotherm, B1, high, dense)[0] - slope
    u, side = low, 0.0
    for _ in range(12):
        u = (low * above - high * below) / (above - below)
        miss = _trial(isotherm, B1, u, dense)[0] - slope
        if abs(miss) < 1e-7:
            break
        if miss < 0.0:
            low, below, above = u, miss, above * (0.5 if side < 0.0 else 1.0)
        else:
            high, above, below = u, miss, below * (0.5 if side > 0.0 else 1.0)
        side = miss
    return u


@compiled
def _holds_own_phase(state: Table, phases: int, low: float, high: float, eta_low: float, eta_high: float) -> bool:
    """Whether the minimum between two trial phases is one of the state's own, which lie on the plane."""
    for k in range(phases):
        eta = fractions(state[3 + 2 * k])[1]
        if low <= state[2 + 2 * k] <= high and min(eta_low, eta_high) - 1e-4 < eta < max(eta_low, eta_high) + 1e-4:
            return True
    return False


@compiled
def is_stable(constants: Table, state: Table, phases: int, rival: Table) -> bool:
    """Whether no fluid lies below the state's tangent plane. Otherwise `rival` gets (u, v) of the lowest."""
    isotherm = isotherm_at(constants, state[0])
    mu1, mu2, _ = potentials(isotherm, state[1], state[2], state[3])
    B1, slope, lowest, several = math.exp(state[1] + isotherm[4]), mu2 - mu1, -_ROUNDING, False
    for root in range(2):
        dense = root == 1
        if dense and not several:
            break
        u, miss, eta, step = -math.inf, -1.0, 0.0, 1.0
        while u < math.inf:
            ahead = -_DILUTE if u == -math.inf else (u + step if u < _DILUTE else math.inf)
            miss_ahead, eta_ahead = 1.0, eta
            if ahead < math.inf:
                value, eta_ahead, two = _trial(isotherm, B1, ahead, dense)
                miss_ahead, several = value - slope, several or two
            if u > -math.inf and abs(eta_ahead - eta) > _JUMP and step > 0.004:
                step *= 0.25
                continue
            if miss < 0.0 <= miss_ahead and not _holds_own_phase(state, phases, u, ahead, eta, eta_ahead):
                if u == -math.inf:
                    best = ahead - miss_ahead
                else:
                    best = u - miss if ahead == math.inf else _lowest(isotherm, B1, dense, slope, u, ahead)
                packing = _trial(isotherm, B1, best, dense)[1]
                v = math.log(packing / (1.0 - packing))
                trial1, trial2, _ = potentials(isotherm, state[1], best, v)
                x1, x2 = fractions(best)
                distance = x1 * (trial1 - mu1) + x2 * (trial2 - mu2)
                if distance < lowest:
                    lowest, rival[0], rival[1] = distance, best, v
            step = min(2.0 * step if u > -math.inf else math.inf, 0.4 * max(1.0, abs(ahead) - 4.0))
            u, miss, eta = ahead, miss_ahead, eta_ahead
            for k in range(phases):  # near a tricritical point the rival is close by
                step = min(step, max(0.12, 0.5 * abs(u - state[2 + 2 * k])))
    return lowest == -_ROUNDING
