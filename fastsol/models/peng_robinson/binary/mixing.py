"""The mixing rule. w is the solute's mole fraction, and B1 is the pressure as the pure solvent's B."""

import math

from fastsol.engine.jit import compiled, inlined
from fastsol.engine.tile import Tile
from fastsol.engine.vector_math import select
from fastsol.models.peng_robinson.equation import CRITICAL_Q, OMEGA_B, root_alpha
from fastsol.physical_constants import GAS_CONSTANT
from fastsol.system.k12_line import k12_at_T

INPUTS = ("Tc1", "Pc1", "omega1", "Tc2", "Pc2", "omega2", "k12", "k12_slope", "kappa_1978")
COEFFICIENTS = ("a0", "a1", "a2", "swell", "to_B", "b1", "overheated")

Mixture = tuple[float, float, float, float, float]


@compiled
def prepare(tile: Tile, count: int) -> None:
    """In units of the solvent's b, a/RT = a0 + a1 w + a2 w^2 and b = 1 + swell w."""
    for i in range(count):
        T1, T2, revised = tile.T[i] / tile.Tc1[i], tile.T[i] / tile.Tc2[i], tile.kappa_1978[i] != 0.0
        root1, root2 = root_alpha(T1, tile.omega1[i], revised), root_alpha(T2, tile.omega2[i], revised)
        to_B = OMEGA_B / (T1 * tile.Pc1[i])
        b2 = OMEGA_B / (T2 * tile.Pc2[i] * to_B)
        a11, a22 = CRITICAL_Q * root1 * root1 / T1, CRITICAL_Q * root2 * root2 / T2 * b2
        a12 = (1.0 - k12_at_T(tile, i)) * math.sqrt(a11 * a22)
        tile.a0[i], tile.a1[i], tile.a2[i] = a11, 2.0 * (a12 - a11), a11 - 2.0 * a12 + a22
        tile.swell[i], tile.to_B[i], tile.b1[i] = b2 - 1.0, to_B, to_B * GAS_CONSTANT * tile.T[i]
        tile.overheated[i] = select((root1 < 0.0) | (root2 < 0.0), 1.0, 0.0)  # where attraction grows again with T


@inlined
def mixture_at(tile: Tile, i: int) -> Mixture:
    return tile.a0[i], tile.a1[i], tile.a2[i], tile.swell[i], tile.B1[i]


@inlined
def mixed(mixture: Mixture, w: float) -> tuple[float, float]:
    """q and B."""
    a0, a1, a2, swell, B1 = mixture
    b = 1.0 + swell * w
    return (a0 + w * (a1 + w * a2)) * (1.0 / b), B1 * b
