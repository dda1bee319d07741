"""Regular solutions: gE = V phi_2 phi_1 D. Hildebrand's D is Hansen's with no polar or hydrogen-bonding part."""

import math

from fastsol.engine.jit import compiled
from fastsol.engine.tile import Table, Tile
from fastsol.models.activity.kernels.binary_liquid import Liquid, square
from fastsol.models.activity.kernels.melting import bounded_temperature
from fastsol.models.activity.kernels.saturation import solubility_kernel
from fastsol.physical_constants import GAS_CONSTANT


@compiled
def _set_up(tile: Tile, count: int, table: Table) -> None:
    for i in range(count):
        d2, p2, h2, d1, p1, h1 = tile.d2[i], tile.p2[i], tile.h2[i], tile.d1[i], tile.p1[i], tile.h1[i]
        distance = square(d2 - d1) + 0.25 * (square(p2 - p1) + square(h2 - h1))
        totals = math.sqrt((d2 * d2 + p2 * p2 + h2 * h2) * (d1 * d1 + p1 * p1 + h1 * h1))
        tile.D[i] = (distance + 2.0 * tile.l12[i] * totals) / (GAS_CONSTANT * bounded_temperature(tile, i))


@compiled
def _activities(tile: Tile, first: int, last: int, table: Table) -> None:
    for i in range(first, last):
        x, V2, V1 = tile.trial[i], tile.V2[i], tile.V1[i]
        phi = x * V2 / (x * V2 + (1.0 - x) * V1)
        tile.ln_gamma_2[i], tile.ln_gamma_1[i] = V2 * tile.D[i] * square(1.0 - phi), V1 * tile.D[i] * square(phi)


@compiled
def _stability(tile: Tile, first: int, last: int, table: Table) -> None:
    for i in range(first, last):
        x, V2, V1 = tile.trial[i], tile.V2[i], tile.V1[i]
        V = x * V2 + (1.0 - x) * V1
        tile.stability[i] = 1.0 - 2.0 * x * (1.0 - x) * tile.D[i] * square(V2 * V1) / (V * V * V)


_INPUTS = ("V2", "d2", "p2", "h2", "V1", "d1", "p1", "h1", "l12")
SOLUBILITY = solubility_kernel("regular-solution", Liquid(_INPUTS, ("D",), _set_up, _activities, _stability))
