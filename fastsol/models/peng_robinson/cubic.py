"""The roots of the Peng-Robinson cubic for a whole tile."""

import math

import numpy as np
from numpy.polynomial import Chebyshev, Polynomial

from fastsol.engine.jit import compiled, inlined
from fastsol.engine.tile import Tile
from fastsol.engine.vector_math import at_least, at_most, bounded_exp, log, select
from fastsol.models.peng_robinson.equation import ln_phi

SCRATCH = ("q", "B", "cubic_Q", "cubic_R", "root", "light", "dense", "excess")
_TRISECTION = tuple(
    Chebyshev.interpolate(lambda z: 2 * np.cos(np.arccos(z) / 3), 8, (0, 1)).convert(kind=Polynomial).coef.tolist()
)


@inlined
def _cubic(q: float, B: float) -> tuple[float, float, float]:
    """The coefficients of the monic cubic in Z - B, from the square's down."""
    return 4.0 * B - 1.0, B * (2.0 * B - 4.0 + q), -2.0 * B * B


@compiled
def solve_densities(tile: Tile, count: int, ranked: bool) -> None:
    """From `q` and `B`, the outer roots `light` and `dense`, and if `ranked` the light one's `excess` Gibbs energy."""
    for i in range(count):
        c2, c1, c0 = _cubic(tile.q[i], tile.B[i])
        Q, R = (c2 * c2 - 3.0 * c1) * (1 / 9), (c2 * (2.0 * c2 * c2 - 9.0 * c1) + 27.0 * c0) * (1 / 54)
        tile.cubic_Q[i], tile.cubic_R[i] = Q, R
        tile.root[i] = abs(R) + math.sqrt(at_least(R * R - Q * Q * Q, 0.0))
    for i in range(count):
        tile.root[i] = log(tile.root[i]) * (1 / 3)
    for i in range(count):
        tile.root[i] = bounded_exp(tile.root[i])
    for i in range(count):
        # The root that lies apart from the other two, which is always well conditioned.
        Q, R, c = tile.cubic_Q[i], tile.cubic_R[i], _TRISECTION
        z = abs(R) / (Q * math.sqrt(Q))
        z2 = z * z
        cosine = c[0] + c[1] * z + z2 * (c[2] + c[3] * z + z2 * (c[4] + c[5] * z + z2 * (c[6] + c[7] * z + z2 * c[8])))
        size = select(z < 1.0, math.sqrt(Q) * cosine, tile.root[i] + Q / tile.root[i])
        tile.root[i] = select(R > 0.0, -size, size)
    for i in range(count):
        c2, c1, c0 = _cubic(tile.q[i], tile.B[i])
        root = tile.root[i] - c2 * (1 / 3)
        change = (c0 + root * (c1 + root * (c2 + root))) / (c1 + root * (2.0 * c2 + 3.0 * root))
        tile.root[i] = root - select(abs(change) < 1e-6 * (1.0 + c2 * c2), change, 0.0)
    several = 0
    for i in range(count):
        B, root = tile.B[i], tile.root[i]
        c2, c1, c0 = _cubic(tile.q[i], B)
        product = -c0 / root
        half = 0.5 * select(root * root > abs(product), (c1 - product) / root, -c2 - root)
        outer = half + math.copysign(math.sqrt(half * half - product), half)
        inner = product / outer
        largest = at_least(at_least(root, outer), inner)
        three = (root > 0.0) & (outer > 0.0)
        several += three
        tile.light[i], tile.dense[i] = B / (B + largest), B / (B + select(three, at_most(root, inner), largest))
        tile.excess[i] = math.inf
    for i in range(count if several and ranked else 0):
        tile.excess[i] = ln_phi(tile.q[i], tile.B[i], tile.light[i])
    for i in range(count if several and ranked else 0):
        excess = tile.excess[i] - ln_phi(tile.q[i], tile.B[i], tile.dense[i])
        tile.excess[i] = select(tile.light[i] < tile.dense[i], excess, math.inf)


@inlined
def stable_eta(tile: Tile, i: int) -> float:
    """The root of lower Gibbs energy, after `solve_densities`."""
    light, dense = tile.light[i], tile.dense[i]
    return select(tile.excess[i] > 0.0, dense, light)
