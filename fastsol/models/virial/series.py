"""A binary gas under the virial series: its coefficients at a composition, and the density of a pure one.

Throughout, p is P/RT.
"""

import math

from fastsol.engine.jit import compiled, inlined
from fastsol.engine.kernel import Kernel
from fastsol.engine.roots import lock_step
from fastsol.engine.status import EXTRAPOLATED, INVALID_INPUT, OK
from fastsol.engine.tile import Table, Tile
from fastsol.engine.vector_math import at_least, replaced, select
from fastsol.models.virial import lennard_jones
from fastsol.system.k12_line import k12_at_T

DENSITY_SCRATCH = ("Bp", "Cpp", "Z")
_TOLERANCE = 1e-6


@inlined
def second(tile: Tile, i: int, y: float) -> tuple[float, float, float, float]:
    """B_m, B_2, and their slopes in y."""
    slope = tile.B22[i] - tile.B12[i]
    B1, B2 = tile.B11[i] + y * (tile.B12[i] - tile.B11[i]), tile.B12[i] + y * slope
    return B1 + y * (B2 - B1), B2, 2.0 * (B2 - B1), slope


@inlined
def third(tile: Tile, i: int, y: float) -> tuple[float, float, float, float]:
    """C_m, C_2, and their slopes in y."""
    C11 = tile.C111[i] + y * (tile.C112[i] - tile.C111[i])
    C12 = tile.C112[i] + y * (tile.C122[i] - tile.C112[i])
    C22 = tile.C122[i] + y * (tile.C222[i] - tile.C122[i])
    C1, C2 = C11 + y * (C12 - C11), C12 + y * (C22 - C12)
    return C1 + y * (C2 - C1), C2, 3.0 * (C2 - C1), 2.0 * (C22 - C12)


@inlined
def _cubic(Z: float, Bp: float, Cpp: float) -> float:
    """The series in terms of Z = p/rho. The gas is its largest root."""
    return ((Z - 1.0) * Z - Bp) * Z - Cpp


@inlined
def compressibility_step(Z: float, Bp: float, Cpp: float) -> float:
    return -_cubic(Z, Bp, Cpp) / ((3.0 * Z - 2.0) * Z - Bp)


@compiled
def _update(tile: Tile, count: int) -> None:
    for i in range(count):
        Z, moving = tile.Z[i], tile.error[i] > 0.0
        change = compressibility_step(Z, tile.Bp[i], tile.Cpp[i])
        tile.Z[i] = replaced(moving, Z + change, Z)
        tile.error[i] = replaced(moving, abs(change) - _TOLERANCE * Z, tile.error[i])


_iterate = lock_step(_update, 0.0, 60)


@compiled
def solve_compressibility(tile: Tile, count: int) -> None:
    """`tile.Z` of the thinnest state with these B p and C p^2; NaN if there is none."""
    for i in range(count):
        # Newton's method can't fail from beyond the cubic's minimum, nor from 0 if the root lies before it.
        Bp, Cpp = tile.Bp[i], tile.Cpp[i]
        minimum = (1.0 + math.sqrt(at_least(1.0 + 3.0 * Bp, 0.0))) * (1 / 3)
        guess = at_least(0.5 + math.sqrt(at_least(0.25 + Bp + Cpp, 0.0)), 1.1 * minimum)
        tile.Z[i] = select(_cubic(minimum, Bp, Cpp) <= 0.0, guess, select(Cpp > 0.0, 0.0, math.nan))
        tile.error[i] = select(Cpp < 1e20, 1.0, math.nan)
    _iterate(tile, count)
    for i in range(count):
        tile.Z[i] = replaced(not tile.error[i] <= 0.0, math.nan, tile.Z[i])


@compiled
def _coefficients(tile: Tile, count: int, table: Table) -> None:
    lennard_jones.all_coefficients(tile, count)
    for i in range(count):
        cold = lennard_jones.is_too_cold(at_least(at_least(tile.s1[i], tile.s2[i]), tile.s12[i]))
        found = select(k12_at_T(tile, i) >= 1.0, INVALID_INPUT, select(cold, EXTRAPOLATED, OK))
        tile.status[i] = at_least(tile.status[i], found)


COEFFICIENTS = Kernel(
    "virial-coefficients",
    inputs=lennard_jones.INPUTS,
    outputs=(*lennard_jones.DILUTE, *lennard_jones.RICH),
    scratch=lennard_jones.SCRATCH,
    solve=_coefficients,
)
