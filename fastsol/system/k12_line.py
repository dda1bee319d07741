"""The binary interaction parameter as a line in T, for kernels with the inputs k12 and k12_slope."""

from fastsol.engine.jit import inlined
from fastsol.engine.tile import Tile

REFERENCE_TEMPERATURE = 298.15


@inlined
def k12_at_T(tile: Tile, i: int) -> float:
    return tile.k12[i] + tile.k12_slope[i] * (tile.T[i] - REFERENCE_TEMPERATURE)
