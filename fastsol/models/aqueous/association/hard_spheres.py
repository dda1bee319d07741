"""Carnahan-Starling spheres with van der Waals attraction, and the fugacity of a pure fluid of them.

With xi = b rho, p = bP/RT and alpha = a/(bRT), every such fluid obeys p = xi (1 + xi h') - alpha xi^2.
"""

import math

from fastsol.engine import series
from fastsol.engine.jit import compiled, inlined
from fastsol.engine.roots import lock_step
from fastsol.engine.status import OK
from fastsol.engine.tile import Table, Tile
from fastsol.engine.vector_math import at_least, at_most, bounded_exp, clip, replaced, select

CRITICAL_XI = 0.130443884192454
CRITICAL_ALPHA = 10.6012270579228
CRITICAL_P = 0.0468236417366833
LARGEST_ALPHA = 300.0
_LARGEST_P = 1e4
_TOLERANCE = 1e-3  # on the last step in xi; its cube remains, and the fugacity errs by the square of that
_FLATTEST = 1e-6  # keeps a step finite at the critical point

COEFFICIENTS = ("alpha", "to_p", "p_dense", "dense_offset", "dense_compliance")
SCRATCH = ("p", "xi", "xi_low", "xi_high")


@inlined
def repulsion(xi: float) -> tuple[float, float, float]:
    """The hard spheres' Helmholtz energy h, and its first two derivatives by xi."""
    inverse = 1.0 / (1.0 - xi)
    square = inverse * inverse
    return xi * (4.0 - 3.0 * xi) * square, (4.0 - 2.0 * xi) * square * inverse, (10.0 - 4.0 * xi) * square * square


@compiled
def prepare(tile: Tile, count: int, table: Table, index: int) -> None:
    """From `alpha`. The table's `index`th series is ln(p)/alpha at saturation, in 1/sqrt(alpha)."""
    for i in range(count):
        tile.dense_offset[i] = 1.0 / math.sqrt(tile.alpha[i])
    series.evaluate(table, index, tile.dense_offset, tile.p_dense, count)
    for i in range(count):
        above = tile.alpha[i] - CRITICAL_ALPHA
        isochore = CRITICAL_P - above * CRITICAL_XI**2
        tile.p_dense[i] = select(above > 0.0, bounded_exp(tile.alpha[i] * tile.p_dense[i]), isochore)
        tile.dense_offset[i] = select(above > 0.0, above * (0.022 + 0.017 * above) - CRITICAL_P, -isochore)
        tile.dense_compliance[i] = 1.0 / at_least(-2.0 * CRITICAL_XI * above, 1e-9)


@compiled
def _update(tile: Tile, count: int) -> None:
    """Halley's step, within a factor of 2 of Newton's, and cleared of 1 - xi so that it takes one division."""
    for i in range(count):
        xi, free = tile.xi[i], 1.0 - tile.xi[i]
        square, attraction, fourth = xi * xi, tile.alpha[i] * xi, (free * free) * (free * free)
        miss = (tile.p[i] + attraction * xi) * fourth - xi * free * (1.0 + xi + square * free)
        slope = (1.0 + 4.0 * xi) + square * ((2.0 - xi) * (2.0 - xi)) - 2.0 * attraction * fourth
        bend = (4.0 + 10.0 * xi - 2.0 * square) - tile.alpha[i] * free * fourth
        slope = at_least(slope, _FLATTEST)
        newton = slope * slope * free
        change = miss * slope * free / clip(newton + miss * bend, 0.5 * newton, 2.0 * newton)
        improved = clip(xi + change, tile.xi_low[i], tile.xi_high[i])
        moving = tile.error[i] > 0.0
        tile.xi[i] = replaced(moving, improved, xi)
        tile.error[i] = replaced(moving, abs(improved - xi) - _TOLERANCE * xi, 0.0)


_iterate = lock_step(_update, 0.0, 60)


@compiled
def solve_density(tile: Tile, count: int) -> None:
    """The stable `xi` at `p`; NaN for a flagged point, or for constants that no fluid has.

    `p_dense` tells on which side of the critical density the root lies. From these starts the search needs no
    fallback: the problem has only the two variables alpha and p, and a test covers their plane.
    """
    dense = 0
    for i in range(count):
        p, alpha = tile.p[i], tile.alpha[i]
        wanted = (tile.status[i] == OK) & (p < _LARGEST_P) & (alpha < LARGEST_ALPHA)
        is_dense = p > tile.p_dense[i]
        dense += is_dense
        tile.xi_low[i], tile.xi_high[i] = select(is_dense, CRITICAL_XI, 0.0), select(is_dense, 0.97, CRITICAL_XI)
        tile.xi[i] = select(wanted, at_most(p / (1.0 - (alpha - 4.0) * p), CRITICAL_XI), math.nan)
        tile.error[i] = select(wanted, 1.0, 0.0)
    for i in range(count if dense else 0):
        excess = at_least(tile.p[i] + tile.dense_offset[i], 1e-9)
        root = math.sqrt(excess)
        odds = 0.23 * math.sqrt(root) + 0.2 * root  # fitted to the critical isotherm
        start = at_most((CRITICAL_XI + odds) / (1.0 + odds), CRITICAL_XI + excess * tile.dense_compliance[i])
        tile.xi[i] = replaced(tile.xi_low[i] * tile.error[i] > 0.0, start, tile.xi[i])
    _iterate(tile, count)


@inlined
def ln_fugacity_over_density(tile: Tile, i: int) -> float:
    """ln(f/(rho RT)), in the form that makes f stationary in xi: a shifted input needs no new density."""
    xi = tile.xi[i]
    return repulsion(xi)[0] - tile.alpha[i] * xi + (tile.p[i] / xi - 1.0)
