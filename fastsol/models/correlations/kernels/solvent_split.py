"""Whether a solvent (1) and its cosolvent (3) form two phases: the tangent-plane test on Peng and Robinson's equation.

A trial phase starts as one pure component, and moves towards the solvent's own composition until it reaches a
stationary point of the tangent-plane distance. It is described by s, the logarithm of its ratio of 3 to 1.
"""

import math

from fastsol.engine.jit import compiled, inlined
from fastsol.engine.tile import Tile
from fastsol.system.k12_line import k12_at_T

INPUTS = ("Tc1", "Pc1", "omega1", "Tc3", "Pc3", "omega3", "k12", "k12_slope")  # k12 is that of the two solvents
COEFFICIENTS = ("A11", "A13", "A33", "B1", "B3")  # each per pascal
_OMEGA_A, _OMEGA_B = 0.4572355289213822, 0.07779607390388846
_ROOT_2 = math.sqrt(2.0)
_PURE = 30.0  # in s
_TRIVIAL = 0.05  # a trial phase this near in s is the solvent itself


@inlined
def _pure(T: float, Tc: float, Pc: float, omega: float) -> tuple[float, float]:
    """The square root of A/P, and B/P."""
    root_alpha = 1.0 + (0.37464 + omega * (1.54226 - 0.26992 * omega)) * (1.0 - math.sqrt(T / Tc))
    return math.sqrt(_OMEGA_A / Pc) * abs(root_alpha) * Tc / T, _OMEGA_B / Pc * Tc / T


@compiled
def prepare(tile: Tile, count: int) -> None:
    for i in range(count):
        first, tile.B1[i] = _pure(tile.T[i], tile.Tc1[i], tile.Pc1[i], tile.omega1[i])
        third, tile.B3[i] = _pure(tile.T[i], tile.Tc3[i], tile.Pc3[i], tile.omega3[i])
        tile.A11[i], tile.A13[i], tile.A33[i] = first * first, (1.0 - k12_at_T(tile, i)) * first * third, third * third


@compiled
def _attraction(Z: float, A: float, B: float) -> float:
    return A / (2.0 * _ROOT_2 * B) * math.log1p(2.0 * _ROOT_2 * B / (Z + (1.0 - _ROOT_2) * B))


@compiled
def _compressibility(A: float, B: float) -> float:
    """Of two roots, that of lower Gibbs energy."""
    shift, linear, constant = (1.0 - B) / 3.0, A - B * (2.0 + 3.0 * B), B * (B * (1.0 + B) - A)
    p, q = linear / 3.0 - shift * shift, 0.5 * (constant + shift * (linear - 2.0 * shift * shift))
    discriminant = q * q + p * p * p
    if discriminant > 0.0:
        u = -math.copysign((abs(q) + math.sqrt(discriminant)) ** (1.0 / 3.0), q)
        return shift + u - p / u
    radius = math.sqrt(-p)
    gas = shift + 2.0 * radius * math.cos(math.acos(max(-1.0, min(1.0, q / (p * radius)))) / 3.0)
    # The other two roots follow from their sum and product, which keeps a tiny one accurate.
    product = -constant / gas
    half_sum = 0.5 * (linear - product) / gas
    liquid = product / (half_sum + math.sqrt(max(half_sum * half_sum - product, 0.0)))
    if not B < liquid < gas:
        return gas
    gain = gas - liquid - math.log((gas - B) / (liquid - B)) - _attraction(gas, A, B) + _attraction(liquid, A, B)
    return liquid if gain > 0.0 else gas


@compiled
def _potentials(tile: Tile, i: int, s: float) -> tuple[float, float, float]:
    """The cosolvent's mole fraction, and ln(y phi) of the solvent and of the cosolvent."""
    P, ratio = tile.P[i], math.exp(s)
    y1, y3 = 1.0 / (1.0 + ratio), ratio / (1.0 + ratio)
    A1, A3 = y1 * tile.A11[i] + y3 * tile.A13[i], y1 * tile.A13[i] + y3 * tile.A33[i]
    A, B = y1 * A1 + y3 * A3, y1 * tile.B1[i] + y3 * tile.B3[i]
    Z = _compressibility(A * P, B * P)
    attraction, common = _attraction(Z, A * P, B * P), math.log(y1 / (Z - B * P))
    size, pull = (Z - 1.0 + attraction) / B, 2.0 * attraction / A
    return y3, common + size * tile.B1[i] - pull * A1, common + s + size * tile.B3[i] - pull * A3


@compiled
def splits(tile: Tile, i: int, z: float) -> bool:
    own = math.log(z / (1.0 - z))
    _, first, third = _potentials(tile, i, own)
    for side in (1.0, -1.0):
        s, last_s, last_slope = own + side * _PURE, 0.0, 0.0
        for iteration in range(60):
            y3, trial_first, trial_third = _potentials(tile, i, s)
            slope = (trial_third - third) - (trial_first - first)
            if trial_first - first + y3 * slope < -1e-10:
                return True
            if not abs(slope) > 1e-5:
                break
            # Substitution never passes a stationary point. The secant speeds it up, but may only close part of the gap.
            gap, stride = side * (s - own), side * slope
            secant = stride * (last_s - s) / (last_slope - slope) if iteration > 1 else stride
            stride = max(stride, min(secant, 0.4 * gap)) if stride > 0.0 else min(stride, max(secant, -0.4 * gap))
            if gap - stride < _TRIVIAL:
                break
            last_s, last_slope, s = s, slope, s - side * stride
    return False
