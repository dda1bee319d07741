"""The association equation of state at a given T, density and composition, in its general form.

A, B and the complex AB each form chains. Given the amount of complex the chains are explicit, and given r that
amount is the root of a monotonic function, as r is in turn. So two nested bracketed searches always find the state.
"""

import math
from typing import Any

from fastsol.engine.jit import compiled, inlined
from fastsol.engine.kernel import Kernel
from fastsol.engine.roots import bracketed
from fastsol.engine.status import INVALID_INPUT, NO_SOLVENT_PHASE, OK, cause
from fastsol.engine.tile import Table, Tile
from fastsol.engine.vector_math import at_least, bounded_exp, select
from fastsol.models.aqueous.association import water
from fastsol.models.aqueous.association.hard_spheres import repulsion
from fastsol.models.aqueous.association.water import monomer_fraction
from fastsol.physical_constants import GAS_CONSTANT

_DENSEST = 0.74  # close packing
_WIDEST = 600.0  # of the logarithms searched

BAD_FRACTION, BAD_EXPONENT, NEGATIVE_CONSTANT = (cause(INVALID_INPUT, number) for number in (1, 2, 3))


@inlined
def _mixed(tile: Tile, i: int) -> tuple[float, float, float, float]:
    """xi, and s_A, s_B and a, each times rho/RT."""
    x, scale = tile.x[i], tile.density[i] / (GAS_CONSTANT * tile.T[i])
    cross = math.sqrt(tile.a_A[i] * tile.a_B[i]) * (1.0 - tile.k[i])
    s_A, s_B = (x * tile.a_A[i] + (1.0 - x) * cross) * scale, (x * cross + (1.0 - x) * tile.a_B[i]) * scale
    return (x * tile.b_A[i] + (1.0 - x) * tile.b_B[i]) * tile.density[i], s_A, s_B, x * s_A + (1.0 - x) * s_B


@compiled
def _split(tile: Tile, i: int, beta: float, logit: float) -> Any:
    """The apparent fractions in chains of A, B and AB, and each kind's u, with this share of the scarcer one bound."""
    x = tile.x[i]
    scarcer = min(x, 1.0 - x)
    left, D = scarcer / (1.0 + math.exp(logit)), scarcer / (1.0 + math.exp(-logit))
    A, B = (x - scarcer) + left, ((1.0 - x) - scarcer) + left
    u_A, u_B = monomer_fraction(tile.K_A[i] * beta * A), monomer_fraction(tile.K_B[i] * beta * B)
    return A, B, D, u_A, u_B, monomer_fraction(tile.K_AB[i] * beta * D)


@compiled
def _solvation_residual(logit: float, point: Any) -> tuple[float, float]:
    tile, i, beta = point
    A, B, D, u_A, u_B, u_D = _split(tile, i, beta, logit)
    ln_monomers = math.log(A) + math.log(B) + 2.0 * math.log(u_A * u_B / u_D)
    slope = u_D / (2.0 - u_D) + u_A / (2.0 - u_A) * D / A + u_B / (2.0 - u_B) * D / B
    return math.log(D) - ln_monomers - math.log(tile.K_solvation[i] * beta), slope / (1.0 + math.exp(logit))


_solve_solvation = bracketed(_solvation_residual)


@compiled
def _species(tile: Tile, i: int, ln_r: float) -> tuple[float, float, float, float]:
    """At a trial r: the r that results, g, and the monomers of A and of B per apparent mole."""
    xi, _, _, E = _mixed(tile, i)
    g = repulsion(xi)[0] - (1.0 - tile.w[i]) * math.exp(-tile.w[i] * ln_r) * E
    beta = tile.density[i] * GAS_CONSTANT * tile.T[i] * bounded_exp(g)
    logit = -math.inf
    if tile.K_solvation[i] * beta > 0.0 and 0.0 < tile.x[i] < 1.0:
        logit = _solve_solvation(-_WIDEST, _WIDEST, (tile, i, beta))
    A, B, D, u_A, u_B, u_D = _split(tile, i, beta, logit)
    return A * u_A + B * u_B + D * u_D, g, A * u_A * u_A, B * u_B * u_B


@compiled
def _moles_residual(ln_r: float, point: Any) -> tuple[float, float]:
    value = ln_r - math.log(_species(point[0], point[1], ln_r)[0])
    ahead = ln_r + 1e-7 - math.log(_species(point[0], point[1], ln_r + 1e-7)[0])
    return value, (ahead - value) / 1e-7


_solve_moles = bracketed(_moles_residual)


@compiled
def _solve_point(tile: Tile, i: int) -> None:
    xi, s_A, s_B, E = _mixed(tile, i)
    w, rho = tile.w[i], tile.density[i]
    constants = min(tile.K_A[i], tile.K_B[i], tile.K_solvation[i], tile.K_AB[i], tile.a_A[i], tile.a_B[i])
    found = select(constants >= 0.0 and 0.0 <= E < math.inf, OK, NEGATIVE_CONSTANT)
    tile.status[i] = select(0.0 <= tile.x[i] <= 1.0, select(0.0 <= w <= 1.0, found, BAD_EXPONENT), BAD_FRACTION)
    if tile.status[i] != OK:
        return
    if not xi < _DENSEST:
        tile.status[i] = NO_SOLVENT_PHASE
        return
    r, g, monomers_A, monomers_B = _species(tile, i, 0.0)
    if 0.0 < w < 1.0 and 0.0 < r < 1.0:  # a smaller trial gives a larger r, so the root lies between these
        r, g, monomers_A, monomers_B = _species(tile, i, _solve_moles(math.log(r), 0.0, (tile, i)))
    h1, ideal, weight = repulsion(xi)[1], rho * GAS_CONSTANT * tile.T[i], math.exp((1.0 - w) * math.log(r))
    shared = g + weight * (1.0 - w) * E
    tile.pressure[i] = ideal * (r * (1.0 + xi * h1) - weight * E)
    tile.fugacity_A[i] = ideal * monomers_A * math.exp(shared + r * rho * tile.b_A[i] * h1 - 2.0 * weight * s_A)
    tile.fugacity_B[i] = ideal * monomers_B * math.exp(shared + r * rho * tile.b_B[i] * h1 - 2.0 * weight * s_B)
    tile.true_moles[i], tile.monomers_A[i], tile.monomers_B[i] = r, monomers_A / r, monomers_B / r
    finite = abs(tile.pressure[i] + tile.fugacity_A[i] + tile.fugacity_B[i]) < math.inf
    tile.status[i] = at_least(tile.status[i], select(finite, OK, NO_SOLVENT_PHASE))


@compiled
def _solve(tile: Tile, count: int, table: Table) -> None:
    for i in range(count):
        if tile.status[i] == OK:
            _solve_point(tile, i)


@compiled
def _prepare_aqueous(tile: Tile, count: int, table: Table) -> None:
    water.water_constants(tile, count)
    water.solute_constants(tile, count)


_INPUTS = ("density", "x", "w", "K_A", "K_solvation", "K_AB")
_CONSTANTS = ("a_A", "b_A", "k", *water.WATER_CONSTANTS)
_OUTPUTS = ("pressure", "fugacity_A", "fugacity_B", "true_moles", "monomers_A", "monomers_B")

GENERAL = Kernel("association-binary", inputs=(*_INPUTS, *_CONSTANTS), outputs=_OUTPUTS, solve=_solve)
AQUEOUS = Kernel(
    "association-state",
    inputs=(*_INPUTS, *water.SOLUTE_INPUTS),
    coefficients=_CONSTANTS,
    outputs=_OUTPUTS,
    scratch=("ln_T",),
    prepare=_prepare_aqueous,
    solve=_solve,
)
