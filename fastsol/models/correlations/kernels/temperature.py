"""Solubility as an empirical function of T and of a binary solvent's composition. None depends on P."""

from collections.abc import Callable

from fastsol.engine.jit import compiled, inlined, named_after
from fastsol.engine.kernel import Kernel
from fastsol.engine.status import EXTRAPOLATED, MISCIBLE, OK, cause
from fastsol.engine.tile import Table, Tile
from fastsol.engine.vector_math import at_least, at_most, clip, exp, log, polynomial, replaced, select
from fastsol.models.correlations.kernels import binary_solvent

UNDERFLOW, OTHER_COMPOSITION = cause(EXTRAPOLATED, 1), cause(EXTRAPOLATED, 2)
PAST_ONE, MELTED = cause(MISCIBLE, 1), cause(MISCIBLE, 2)
_RELATIVE_EXPONENTIAL = (1.0, 1 / 2, 1 / 6, 1 / 24, 1 / 120, 1 / 720, 1 / 5040, 1 / 40320)


@inlined
def _bounded_temperature(tile: Tile, i: int) -> float:
    """Keeps every term finite at an absurd T."""
    return clip(tile.T[i], 1e-30, 1e30)


@compiled
def _apelblat(tile: Tile, count: int) -> None:
    for i in range(count):
        T = _bounded_temperature(tile, i)
        tile.ln_x[i], tile.verdict[i] = tile.A[i] + tile.B[i] / T + tile.C[i] * log(T), OK


@compiled
def _lambda_h(tile: Tile, count: int) -> None:
    """(1 - x)/x = h u (exp(z) - 1)/z, with u = 1/T - 1/Tm and z = lambda h u. It is smooth through lambda = 0."""
    for i in range(count):
        hu = tile.h[i] * (1.0 / _bounded_temperature(tile, i) - 1.0 / tile.Tm[i])
        z = at_most(tile.lambda_[i] * hu, 700.0)
        ratio = select(abs(z) < 0.05, polynomial(_RELATIVE_EXPONENTIAL, z), (exp(z) - 1.0) / z)
        tile.ln_x[i] = clip(1.0 + hu * ratio, 1.0, 1e305)
    for i in range(count):
        tile.ln_x[i], tile.verdict[i] = -log(tile.ln_x[i]), select(tile.T[i] < tile.Tm[i], OK, MELTED)


@compiled
def _jouyban_acree(tile: Tile, count: int) -> None:
    """As in the papers, 1 and 2 here are the two solvents."""
    for i in range(count):
        tile.w2[i] = binary_solvent.fraction(tile, i)
    for i in range(count):
        w1, w2 = 1.0 - tile.w2[i], tile.w2[i]
        excess = w1 * w2 * (tile.J0[i] + (w1 - w2) * (tile.J1[i] + (w1 - w2) * tile.J2[i]))
        slope = w1 * tile.B1[i] + w2 * tile.B2[i] + excess
        tile.ln_x[i] = w1 * tile.A1[i] + w2 * tile.A2[i] + slope / _bounded_temperature(tile, i)
        tile.verdict[i] = select((w2 < tile.w_min[i] - 1e-12) | (w2 > tile.w_max[i] + 1e-12), OTHER_COMPOSITION, OK)


@compiled
def _solve(tile: Tile, count: int, table: Table) -> None:
    for i in range(count):
        tile.x[i] = tile.saturated[i] + 0.0
        tile.status[i] = replaced(tile.status[i] == OK, tile.verdict[i], tile.status[i])


@compiled
def _step(tile: Tile, count: int, table: Table) -> None:
    for i in range(count):
        tile.ln_result[i] = tile.ln_x[i]


def _kernel(name: str, equation: Callable[[Tile, int], None], inputs: tuple[str, ...], *coefficients: str) -> Kernel:
    @compiled
    @named_after(equation)
    def prepare(tile: Tile, count: int, table: Table) -> None:
        equation(tile, count)
        for i in range(count):
            tile.saturated[i] = x = exp(tile.ln_x[i])
            tile.verdict[i] = at_least(tile.verdict[i], select(x < 1.0, select(x > 1e-300, OK, UNDERFLOW), PAST_ONE))

    coefficients = ("ln_x", "saturated", "verdict", *coefficients)
    return Kernel(
        name, inputs=inputs, coefficients=coefficients, outputs=("x",), prepare=prepare, solve=_solve, step=_step
    )


APELBLAT = _kernel("apelblat", _apelblat, ("A", "B", "C"))
LAMBDA_H = _kernel("lambda-h", _lambda_h, ("lambda_", "h", "Tm"))
JOUYBAN_ACREE = _kernel(
    "jouyban-acree",
    _jouyban_acree,
    ("A1", "B1", "A2", "B2", "J0", "J1", "J2", "w_min", "w_max", *binary_solvent.INPUTS),
    "w2",
)
