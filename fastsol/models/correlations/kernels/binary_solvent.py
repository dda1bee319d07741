"""For kernels: the second of two solvents as a fraction by mass or by mole, from its amount in the user's basis."""

from fastsol.engine.jit import inlined
from fastsol.engine.tile import Tile

# A weight is the mass or the moles in a unit of amount. `displaces` is 0 for a molality, and else 1.
INPUTS = ("amount", "first_weight", "second_weight", "displaces")


@inlined
def fraction(tile: Tile, i: int) -> float:
    second = tile.amount[i] * tile.second_weight[i]
    return second / (second + (1.0 - tile.displaces[i] * tile.amount[i]) * tile.first_weight[i])
