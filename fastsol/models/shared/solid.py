"""The fugacity of a pure solid, for kernels of a solid in a compressed gas."""

import math

from fastsol.engine.jit import inlined
from fastsol.engine.tile import Tile
from fastsol.engine.vector_math import select

INPUTS = ("sublimation_a", "sublimation_b", "sublimation_c", "solid_volume")
_LN_10 = math.log(10.0)


@inlined
def ln_sublimation_pressure(tile: Tile, i: int) -> float:
    """ln(p0/Pa); minus infinity at and below the pole of Antoine's equation."""
    shifted = tile.T[i] + tile.sublimation_c[i]
    return select(shifted > 0.0, _LN_10 * (tile.sublimation_a[i] - tile.sublimation_b[i] / shifted), -math.inf)
