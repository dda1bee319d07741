"""Smooth functions of temperature: a polynomial in 1/T inside a range, and straight lines in 1/T beyond it."""

import numpy as np
from numpy.polynomial import chebyshev, polynomial
from numpy.typing import ArrayLike

from fastsol.engine.jit import compiled
from fastsol.engine.tile import Table
from fastsol.engine.vector_math import clip, select

TERMS = 16
LENGTH = TERMS + 4


def pack(T: ArrayLike, values: ArrayLike, degree: int) -> Table:
    """The least-squares series through values at these temperatures, as `evaluate` reads it."""
    inverse = 1.0 / np.asarray(T, float)
    centre, half_width = (inverse.max() + inverse.min()) / 2, np.ptp(inverse) / 2 or 1.0
    terms = np.zeros(TERMS)
    fitted = chebyshev.cheb2poly(chebyshev.chebfit((inverse - centre) / half_width, np.asarray(values, float), degree))
    terms[: len(fitted)] = fitted
    # Secants extend the series more soberly than a high-degree polynomial's end slopes would.
    hot, warm, cool, cold = polynomial.polyval([-1.0, -0.9, 0.9, 1.0], terms)
    return np.array([centre, 1 / half_width, (warm - hot) / 0.1, (cold - cool) / 0.1, *terms])


@compiled
def evaluate(table: Table, index: int, inverse_T: Table, result: Table, count: int) -> None:
    """Fill `result` from the `index`th series in the table."""
    c = table[index * LENGTH :]
    centre, scale, hot_slope, cold_slope = c[0], c[1], c[2], c[3]
    even = (c[18], c[16], c[14], c[12], c[10], c[8], c[6], c[4])
    odd = (c[19], c[17], c[15], c[13], c[11], c[9], c[7], c[5])
    for i in range(count):
        unbounded = (inverse_T[i] - centre) * scale
        z = clip(unbounded, -1.0, 1.0)
        total = 0.0
        for k in range(TERMS // 2):
            total = total * (z * z) + (even[k] + odd[k] * z)
        result[i] = total + (unbounded - z) * select(z < 0.0, hot_slope, cold_slope)
