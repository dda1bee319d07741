"""Chain-forming water and an inert solute at infinite dilution (Hu, Azevedo, Luedecke and Prausnitz).

Water is reduced as in hard_spheres.py, with kappa = K RT/b. A is the solute and B water.
"""

import math

from fastsol.engine import series
from fastsol.engine.jit import compiled, inlined
from fastsol.engine.kernel import Kernel
from fastsol.engine.status import OK
from fastsol.engine.tile import Table, Tile
from fastsol.engine.vector_math import at_least, at_most, bounded_exp, log, select
from fastsol.models.aqueous import causes
from fastsol.models.aqueous.association.hard_spheres import CRITICAL_P, CRITICAL_XI, repulsion
from fastsol.physical_constants import GAS_CONSTANT
from fastsol.system.k12_line import REFERENCE_TEMPERATURE, k12_at_T

COLDEST, HOTTEST = 235.0, 647.096  # supercooled water freezes at once, and real water's critical point
MODEL_CRITICAL_TEMPERATURE = 702.0  # near enough to take its singularity out of the starting series
LIQUID_START, VAPOUR_START = range(2)  # the table's first series: xi, and T ln xi, in sqrt(1 - T/702 K)
_CRITICAL_Z = CRITICAL_P / CRITICAL_XI

SOLUTE_INPUTS = ("a0", "b0", "b1", "Tc", "k12", "k12_slope", "k12_curvature")
CONSTANT_SCRATCH = ("ln_T", "a_A", "b_A", "k")
WATER_CONSTANTS = ("a_B", "b_B", "K_B")
SATURATION_SCRATCH = ("alpha_B", "kappa", "xi_L", "xi_V", "u_L", "u_V", "p_coexisting", "imbalance")


@compiled
def water_constants(tile: Tile, count: int) -> None:
    """The correlations are in bar and litres."""
    for i in range(count):
        tile.ln_T[i] = log(tile.T[i])
    for i in range(count):
        T, fifth_root = tile.T[i], bounded_exp(0.2 * tile.ln_T[i])
        tile.a_B[i] = 0.1 * (67.545 * T - 612.42) / (T * fifth_root * fifth_root)
        tile.b_B[i] = 1e-3 * (0.13672 + 2.7457e-5 * T * fifth_root) / math.sqrt(T)
    for i in range(count):
        T = tile.T[i]
        tile.K_B[i] = 1e-5 * bounded_exp(-255.06413 + 13114.867 / T + 40.212445 * tile.ln_T[i] - 0.055376243 * T)


@compiled
def solute_constants(tile: Tile, count: int) -> None:
    for i in range(count):
        T, Tc = tile.T[i], tile.Tc[i]
        tile.a_A[i] = tile.a0[i] / math.sqrt(T)
        tile.b_A[i] = (tile.b0[i] * Tc * Tc + tile.b1[i] * T * T) / (Tc * Tc + T * T)
        tile.k[i] = k12_at_T(tile, i) + tile.k12_curvature[i] * (T - REFERENCE_TEMPERATURE) ** 2


@inlined
def monomer_fraction(q: float) -> float:
    """The root u of q u^2 = 1 - u: the monomers' share of all chains, and the inverse of their mean length."""
    return 2.0 / (1.0 + math.sqrt(1.0 + 4.0 * q))


@inlined
def _water_monomers(tile: Tile, i: int, xi: float) -> float:
    return monomer_fraction(tile.kappa[i] * xi * bounded_exp(repulsion(xi)[0] - tile.alpha_B[i] * xi))


@inlined
def _water(alpha: float, xi: float, u: float) -> tuple[float, float, float, float]:
    """g, d ln q/d ln xi (which is also Z/u), d ln(u xi)/d ln xi, and dp/d xi."""
    h, h1, h2 = repulsion(xi)
    m = 1.0 + xi * (h1 - alpha)
    growth = 1.0 - m * (1.0 - u) / (2.0 - u)
    return h - alpha * xi, m, growth, u * (m * growth + (m - 1.0) + xi * xi * h2)


@inlined
def is_liquid(T: float) -> bool:
    return (T >= COLDEST) & (T < HOTTEST)


@inlined
def why_no_liquid(T: float) -> float:
    return select(T < COLDEST, causes.FROZEN, causes.SUPERCRITICAL)


@compiled
def saturate(tile: Tile, count: int, table: Table) -> None:
    """`xi_L`, `xi_V`, `u_L` and the reduced pressure. The series are good to 1e-7, so one Newton step is exact."""
    water_constants(tile, count)
    for i in range(count):
        RT = GAS_CONSTANT * tile.T[i]
        scale = 1.0 / (tile.b_B[i] * RT)
        tile.alpha_B[i], tile.kappa[i] = tile.a_B[i] * scale, tile.K_B[i] * RT * RT * scale
        tile.imbalance[i] = math.sqrt(1.0 - tile.T[i] * (1.0 / MODEL_CRITICAL_TEMPERATURE))
    series.evaluate(table, LIQUID_START, tile.imbalance, tile.xi_L, count)
    series.evaluate(table, VAPOUR_START, tile.imbalance, tile.xi_V, count)
    for i in range(count):
        tile.xi_V[i] = bounded_exp(tile.xi_V[i] / tile.T[i])
    for i in range(count):
        tile.u_L[i] = _water_monomers(tile, i, tile.xi_L[i])
    for i in range(count):
        tile.u_V[i] = _water_monomers(tile, i, tile.xi_V[i])
    for i in range(count):
        tile.imbalance[i] = log(tile.u_L[i] ** 2 * tile.xi_L[i] / (tile.u_V[i] ** 2 * tile.xi_V[i]))
    for i in range(count):
        xi_L, xi_V, u_L, u_V = tile.xi_L[i], tile.xi_V[i], tile.u_L[i], tile.u_V[i]
        g_L, m_L, _, slope_L = _water(tile.alpha_B[i], xi_L, u_L)
        g_V, m_V, _, slope_V = _water(tile.alpha_B[i], xi_V, u_V)
        # The common tangent of the two Helmholtz energies; then each density moves to its pressure.
        p = (tile.imbalance[i] + (g_L - u_L) - (g_V - u_V)) * xi_L * xi_V / (xi_L - xi_V)
        tile.p_coexisting[i] = p
        tile.xi_L[i] = xi_L + (p - u_L * xi_L * m_L) / slope_L
        tile.xi_V[i] = xi_V + (p - u_V * xi_V * m_V) / slope_V
    for i in range(count):
        tile.u_L[i] = _water_monomers(tile, i, tile.xi_L[i])


@inlined
def saturation_pressure(tile: Tile, i: int) -> float:
    return tile.p_coexisting[i] * GAS_CONSTANT * tile.T[i] / tile.b_B[i]


@compiled
def _unchain(tile: Tile, i: int) -> None:
    """Attracting hard spheres with the same vapour pressure and liquid density, and so the same Z, as the chains."""
    Z, xi, vapour = tile.p_coexisting[i] / tile.xi_L[i], tile.xi_L[i], 0.0
    for _ in range(200):
        h, h1, h2 = repulsion(xi)
        alpha = (1.0 - Z) / xi + h1
        vapour_Z = at_least(1.0 + vapour * (repulsion(vapour)[1] - alpha), _CRITICAL_Z)
        vapour = at_most(Z * xi / vapour_Z, CRITICAL_XI)
        vapour_term = math.log(vapour / xi) + repulsion(vapour)[0] - alpha * vapour + vapour_Z
        xi += (h - alpha * xi + Z - vapour_term) / (xi * h2)
    tile.b_B[i] *= xi / tile.xi_L[i]
    tile.a_B[i] = alpha * tile.b_B[i] * GAS_CONSTANT * tile.T[i]
    tile.alpha_B[i], tile.xi_L[i], tile.u_L[i], tile.p_coexisting[i] = alpha, xi, 1.0, Z * xi


@compiled
def break_chains(tile: Tile, count: int) -> None:
    """After `saturate`, where the input `chains` is 0."""
    broken = 0
    for i in range(count):
        broken += tile.chains[i] < 0.5
    for i in range(count if broken else 0):
        if tile.chains[i] < 0.5 and is_liquid(tile.T[i]):
            _unchain(tile, i)


@compiled
def dissolve(tile: Tile, count: int) -> None:
    """After `saturate`: `volume`, the solute's partial molar volume, and `ln_H` less ln(rho RT)."""
    solute_constants(tile, count)
    for i in range(count):
        xi, u, alpha = tile.xi_L[i], tile.u_L[i], tile.alpha_B[i]
        g, m, growth, slope = _water(alpha, xi, u)
        _, h1, h2 = repulsion(xi)
        size, cross = tile.b_A[i] / tile.b_B[i], math.sqrt(tile.a_A[i] / tile.a_B[i]) * (1.0 - tile.k[i])
        insertion = size * h1 - (2.0 * cross - 1.0) * alpha
        tile.ln_H[i] = g + u * xi * insertion
        tile.volume[i] = tile.b_B[i] * (m + u * xi * (growth * insertion + xi * size * h2)) / (xi * slope)


@compiled
def _solve_saturation(tile: Tile, count: int, table: Table) -> None:
    saturate(tile, count, table)
    for i in range(count):
        tile.vapour_monomers[i] = _water_monomers(tile, i, tile.xi_V[i])
    for i in range(count):
        tile.vapour_pressure[i], tile.liquid_monomers[i] = saturation_pressure(tile, i), tile.u_L[i]
        tile.liquid_density[i], tile.vapour_density[i] = tile.xi_L[i] / tile.b_B[i], tile.xi_V[i] / tile.b_B[i]
        tile.status[i] = at_least(tile.status[i], select(is_liquid(tile.T[i]), OK, why_no_liquid(tile.T[i])))


SATURATION = Kernel(
    "association-saturation",
    inputs=(),
    outputs=(
        *("vapour_pressure", "liquid_density", "vapour_density", "liquid_monomers", "vapour_monomers"),
        *WATER_CONSTANTS,
    ),
    scratch=(*CONSTANT_SCRATCH, *SATURATION_SCRATCH),
    solve=_solve_saturation,
)
