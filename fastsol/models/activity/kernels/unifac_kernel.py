"""Modified UNIFAC (Dortmund) for two components: 1 is the solvent and 2 the solute, whose mole fraction is x.

Subgroups of one main group interact alike, so only each main group's area counts: q_2k and q_1k in the two molecules.
Every sum over groups is then linear in x. With q and r the mixture's area and volume, and up to terms linear in x,

    gE/RT = -ln(sum x_i r_i^(3/4)) + 5 q ln(r/q) - sum_k q_k ln(M_k/q) + margules x (1 - x),

where M_k = x M_2k + (1 - x) M_1k, and M_ik = sum_m q_im psi_mk depends on T alone. `margules` is a
parabola in T.
"""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fastsol.engine.jit import compiled, inlined
from fastsol.engine.tile import Table, Tile
from fastsol.engine.vector_math import bounded_exp, clip, log
from fastsol.models.activity.kernels.binary_liquid import Liquid, miscibility_kernel, square
from fastsol.models.activity.kernels.melting import bounded_temperature
from fastsol.models.activity.kernels.saturation import solubility_kernel
from fastsol.physical_constants import ROOM_TEMPERATURE

MOST_GROUPS = 16
_AREAS = 7  # where the table's groups start
_LN_PSI_LIMIT = 100.0  # reached only far outside the parameters' range; it keeps ratios of psi finite


def pack(volumes: ArrayLike, areas: ArrayLike, interactions: ArrayLike) -> Table:
    """The table, from r[molecule], q[main group, molecule] and (a, b, c)[main group m, main group k]."""
    r, q = np.asarray(volumes, float), np.asarray(areas, float)
    return np.concatenate([[len(q)], r, r**0.75, q.sum(axis=0), q.ravel(), np.ravel(interactions)])


def critical_margules(table: Table, T: ArrayLike) -> np.ndarray:
    """At each T, the value of `margules` above which the liquid splits. It is `_stability` again, for the builders."""
    groups, T = int(table[0]), np.asarray(T, float)[..., None, None]
    areas, (a, b, c) = table[_AREAS:][: 2 * groups].reshape(-1, 2), table[_AREAS + 2 * groups :].reshape(-1, 3).T
    psi = np.exp(-(a / T + b + c * T)).reshape(*T.shape[:-2], 1, groups, groups)
    (r2, r1, s2, s1, q2, q1), (q2k, q1k) = table[1:_AREAS], areas.T
    x = 1.0 / (1.0 + np.exp(-np.linspace(-8.0, 8.0, 641)))
    r, s, q, M2, M1 = _mixed(x, r2, r1), _mixed(x, s2, s1), _mixed(x, q2, q1), q2k @ psi, q1k @ psi
    slope = (M2 - M1) / _mixed(x[:, None], M2, M1)
    residual = (slope * (_mixed(x[:, None], q2k, q1k) * slope - 2.0 * (q2k - q1k))).sum(axis=-1)
    size = ((s2 - s1) / s) ** 2 + ((q2 - q1) ** 2 - 5.0 * ((r2 * q1 - r1 * q2) / r) ** 2) / q
    return 0.5 * (1.0 / (x * (1.0 - x)) + size + residual).min(axis=-1)


@inlined
def _areas(table: Table, k: int) -> tuple[float, float]:
    return table[_AREAS + 2 * k], table[_AREAS + 2 * k + 1]


@inlined
def _mixed(x: Any, first: Any, second: Any) -> Any:
    return x * first + (1.0 - x) * second


@compiled
def _set_up(tile: Tile, count: int, table: Table) -> None:
    groups, r2, r1, s2, s1, q2, q1 = int(table[0]), table[1], table[2], table[3], table[4], table[5], table[6]
    for i in range(count):
        tile.bounded_T[i] = bounded_temperature(tile, i)
        tile.inverse_T[i] = 1.0 / tile.bounded_T[i]
        warmer = tile.bounded_T[i] - ROOM_TEMPERATURE
        tile.correction[i] = tile.margules[i] + warmer * (tile.margules_slope[i] + warmer * tile.margules_curvature[i])
    pure_2, pure_1 = log(s2) - 5.0 * q2 * log(r2 / q2), log(s1) - 5.0 * q1 * log(r1 / q1)
    for i in range(count):
        tile.pure_2[i], tile.pure_1[i] = pure_2, pure_1
    for k in range(groups):
        q2k, q1k = _areas(table, k)
        for i in range(count):
            tile.M2[k, i], tile.M1[k, i] = q2k, q1k
        for m in range(groups):
            q1m, q2m = _areas(table, m)
            at = _AREAS + 2 * groups + 3 * (m * groups + k)
            a, b, c = table[at], table[at + 1], table[at + 2]
            for i in range(count if m != k else 0):
                ln_psi = -(a * tile.inverse_T[i] + b + c * tile.bounded_T[i])
                psi = bounded_exp(clip(ln_psi, -_LN_PSI_LIMIT, _LN_PSI_LIMIT))
                tile.M2[k, i] += q1m * psi
                tile.M1[k, i] += q2m * psi
        for i in range(count if q2k else 0):
            tile.pure_2[i] += q2k * log(tile.M2[k, i] * (1.0 / q2))
        for i in range(count if q1k else 0):
            tile.pure_1[i] += q1k * log(tile.M1[k, i] * (1.0 / q1))


@compiled
def _activities(tile: Tile, first: int, last: int, table: Table) -> None:
    r2, r1, s2, s1, q2, q1 = table[1], table[2], table[3], table[4], table[5], table[6]
    for i in range(first, last):
        x = tile.trial[i]
        tile.inverse_q[i] = 1.0 / _mixed(x, q2, q1)
        tile.ratio[i] = _mixed(x, r2, r1) * tile.inverse_q[i]
        tile.logarithm[i] = _mixed(x, s2, s1)
    for i in range(first, last):
        x, s = tile.trial[i], tile.logarithm[i]
        common, inverse = 1.0 - log(s), 1.0 / s
        tile.ln_gamma_2[i] = tile.pure_2[i] + common - s2 * inverse + tile.correction[i] * square(1.0 - x)
        tile.ln_gamma_1[i] = tile.pure_1[i] + common - s1 * inverse + tile.correction[i] * square(x)
    for i in range(first, last):
        common, inverse = 5.0 * log(tile.ratio[i]) - 4.0, 5.0 / tile.ratio[i]
        tile.ln_gamma_2[i] += q2 * common + r2 * inverse
        tile.ln_gamma_1[i] += q1 * common + r1 * inverse
    for k in range(int(table[0])):
        q2k, q1k = _areas(table, k)
        for i in range(first, last):
            x = tile.trial[i]
            M = _mixed(x, tile.M2[k, i], tile.M1[k, i])
            tile.ratio[i], tile.logarithm[i] = _mixed(x, q2k, q1k) / M, M * tile.inverse_q[i]
        for i in range(first, last):
            tile.logarithm[i] = log(tile.logarithm[i])
        for i in range(first, last):
            tile.ln_gamma_2[i] -= q2k * tile.logarithm[i] + tile.ratio[i] * tile.M2[k, i]
            tile.ln_gamma_1[i] -= q1k * tile.logarithm[i] + tile.ratio[i] * tile.M1[k, i]


@compiled
def _stability(tile: Tile, first: int, last: int, table: Table) -> None:
    r2, r1, s2, s1, q2, q1 = table[1], table[2], table[3], table[4], table[5], table[6]
    for i in range(first, last):
        x = tile.trial[i]
        r, s, q = _mixed(x, r2, r1), _mixed(x, s2, s1), _mixed(x, q2, q1)
        inverse = 1.0 / (r * s * q)
        size = square((s2 - s1) * r * q * inverse) - 5.0 * q * square((r2 * q1 - r1 * q2) * s * inverse)
        tile.stability[i] = size + square(q2 - q1) * r * s * inverse - 2.0 * tile.correction[i]
    for k in range(int(table[0])):
        q2k, q1k = _areas(table, k)
        for i in range(first, last):
            x, M2, M1 = tile.trial[i], tile.M2[k, i], tile.M1[k, i]
            slope = (M2 - M1) / _mixed(x, M2, M1)
            tile.stability[i] += slope * (_mixed(x, q2k, q1k) * slope - 2.0 * (q2k - q1k))
    for i in range(first, last):
        tile.stability[i] = 1.0 + tile.trial[i] * (1.0 - tile.trial[i]) * tile.stability[i]


_SCRATCH = ("bounded_T", "inverse_T", "pure_2", "pure_1", "inverse_q", "ratio", "logarithm", "correction")
_SUMS = (("M2", MOST_GROUPS), ("M1", MOST_GROUPS))
CORRECTION = ("margules", "margules_slope", "margules_curvature")
LIQUID = Liquid(CORRECTION, (*_SCRATCH, *_SUMS), _set_up, _activities, _stability)
SOLUBILITY = solubility_kernel("unifac", LIQUID, splits=True)
MISCIBILITY = miscibility_kernel("unifac-miscibility", LIQUID)
