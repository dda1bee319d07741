"""A pure fluid's density at T and P from its reference equation of state, whose residual Helmholtz energy is

    alpha = sum of n tau^t exp(g(tau)) delta^d exp(-q(delta)), with a few non-analytic terms for CO2 and water.

Terms with the same d and q share a slot, whose coefficient is found once an isotherm. Slots with the same q form a
group. Pressure is reduced, p = P/(rho_r R T) = delta + delta^2 d(alpha)/d(delta). Newton's method starts from a table.
"""

import math
from itertools import accumulate

import numpy as np

from fastsol.engine.jit import compiled, inlined
from fastsol.engine.tile import Table, Tile
from fastsol.engine.vector_math import at_least, at_most, bounded_exp, clip, log, replaced, select

# The table is these blocks, each of a fixed count of rows and columns. The last two run from the triple point to the
# highest T, evenly in z on each side of Tc; z is the signed root of 1 - Tc/T, which spreads out the critical region.
BLOCKS = {
    "header": (1, 16),
    "terms": (64, 8),  # t, and g = -weight tau^m - beta (tau - gamma)^2 or 1/(beta (tau - gamma)^2 + b); slot, n
    "slots": (32, 1),  # d
    "groups": (16, 5),  # the slot after its last, and q = weight delta^l + eta (delta - epsilon)^2
    "singular": (3, 8),  # a, b, B, C, D, A, beta, n
    # The P of freezing, and a polynomial up to the next row for ln p at the boundary between gas and dense fluid:
    # the vapour pressure, or above Tc the critical isochore.
    "boundaries": (129, 8),
    "starts": (129, 2 * 49),  # Z of the gas, then 1/delta of the dense fluid, each along its u
}
_TERMS, _SLOTS, _GROUPS, _SINGULAR, _BOUNDARIES, _STARTS, _ = accumulate(map(math.prod, BLOCKS.values()))
_T_REDUCING, RHO_REDUCING, _R, MOLAR_MASS, _TC, _DELTA_CRITICAL = range(6)
_T_LOWEST, _T_HIGHEST, _P_HIGHEST, _Z_LOWEST, _Z_HIGHEST = range(6, 11)
_TERM_COUNT, _SLOT_COUNT, _GROUP_COUNT, _SINGULAR_COUNT, _HIGHEST_POWER = range(11, 16)
_HALF_ROWS, _COLUMNS = BLOCKS["starts"][0] // 2, BLOCKS["starts"][1] // 2
_TOLERANCE = 1e-6  # on the last step; what remains after it is its square

_WORK = ("w0", "w1", "w2", "w3")
COEFFICIENTS = (("slot", BLOCKS["slots"][0]), ("singular", 3), "tau", "to_p", "p_boundary", "P_highest", "row")
SCRATCH = (("power", 16), "delta", "p", "p_found", "slope", "low", "high", "solved_T", "stepped", *_WORK)


@compiled
def _temperature_factor(tile: Tile, count: int, term: Table) -> None:
    """From ln tau in w0, to w1."""
    t, weight, m, beta, gamma, b = term[0], term[1], term[2], term[3], term[4], term[5]
    for i in range(count):
        tile.w1[i] = -beta * (tile.tau[i] - gamma) * (tile.tau[i] - gamma)
    for i in range(count if b else 0):
        tile.w1[i] = 1.0 / (b - tile.w1[i])
    for i in range(count if weight else 0):
        tile.w1[i] -= weight * bounded_exp(m * tile.w0[i])
    for i in range(count):
        tile.w1[i] = bounded_exp(t * tile.w0[i] + tile.w1[i])


@compiled
def _prepare_slots(tile: Tile, count: int, table: Table) -> None:
    for i in range(count):
        tile.w0[i] = log(tile.tau[i])
    for slot in range(int(table[_SLOT_COUNT])):
        for i in range(count):
            tile.slot[slot, i] = 0.0
    for k in range(int(table[_TERM_COUNT])):
        at, repeated = _TERMS + 8 * k, k > 0
        for column in range(6):
            repeated &= table[at + column] == table[at + column - 8]
        if not repeated:
            _temperature_factor(tile, count, table[at:])
        slot, n = int(table[at + 6]), table[at + 7]
        for i in range(count):
            tile.slot[slot, i] += n * tile.w1[i]
    for k in range(int(table[_SINGULAR_COUNT])):
        D, n = table[_SINGULAR + 8 * k + 4], table[_SINGULAR + 8 * k + 7]
        for i in range(count):
            tile.singular[k, i] = n * bounded_exp(-D * (tile.tau[i] - 1.0) * (tile.tau[i] - 1.0))


@compiled
def _prepare_boundaries(tile: Tile, count: int, table: Table) -> None:
    Tc, z_lowest, z_highest = table[_TC], table[_Z_LOWEST], table[_Z_HIGHEST]
    T_lowest, T_highest, P_highest = table[_T_LOWEST], table[_T_HIGHEST], table[_P_HIGHEST]
    for i in range(count):
        distance = 1.0 - Tc / tile.T[i]
        along = math.sqrt(abs(distance)) * select(distance < 0.0, 1.0 / z_lowest, 1.0 / z_highest)
        tile.row[i] = _HALF_ROWS * (1.0 + select(along > -1.0, at_most(along, 1.0 - 1e-12), -1.0))
    for i in range(count):
        row = int(tile.row[i])
        at, across, total = np.uint64(_BOUNDARIES + 8 * row), tile.row[i] - row, 0.0
        for k in range(7, 0, -1):
            total = total * across + table[at + np.uint64(k)]
        tile.p_boundary[i], tile.P_highest[i] = total, table[at] + across * (table[at + np.uint64(8)] - table[at])
    for i in range(count):
        fluid = (tile.T[i] >= T_lowest) & (tile.T[i] <= T_highest)
        tile.P_highest[i] = replaced(fluid, at_most(tile.P_highest[i], P_highest), 0.0)
        tile.p_boundary[i] = bounded_exp(tile.p_boundary[i])


@compiled
def prepare(tile: Tile, count: int, table: Table) -> None:
    T_reducing, unit = table[_T_REDUCING], table[RHO_REDUCING] * table[_R]
    for i in range(count):
        tile.tau[i] = T_reducing / tile.T[i]
        tile.to_p[i] = tile.tau[i] * (1.0 / (unit * T_reducing))
    _prepare_slots(tile, count, table)
    _prepare_boundaries(tile, count, table)


@compiled
def _add_slot(tile: Tile, count: int, slot: int, d: float) -> None:
    for i in range(count):
        term = tile.slot[np.uint64(slot), i] * tile.power[np.uint64(d), i]
        tile.w0[i], tile.w1[i], tile.w2[i] = tile.w0[i] + term, tile.w1[i] + d * term, tile.w2[i] + d * d * term


@compiled
def _add_group(tile: Tile, count: int, table: Table, first_slot: int, group: Table) -> None:
    """With D = delta d/d(delta), p gains delta D(alpha) and its slope gains D(alpha) + D^2(alpha)."""
    weight, exponent, eta, epsilon = group[1], group[2], group[3], group[4]
    for i in range(count):
        tile.w0[i], tile.w1[i], tile.w2[i] = 0.0, 0.0, 0.0
    for k in range(first_slot, int(group[0])):
        _add_slot(tile, count, k, table[_SLOTS + k])
    if weight == 0.0 and eta == 0.0:
        for i in range(count):
            tile.w3[i] = 1.0
    else:
        for i in range(count):
            offset = tile.delta[i] - epsilon
            tile.w3[i] = bounded_exp(-weight * tile.power[np.uint64(exponent), i] - eta * offset * offset)
    for i in range(count):
        delta, decay = tile.delta[i], weight * exponent * tile.power[np.uint64(exponent), i]
        Dq = decay + 2.0 * eta * delta * (delta - epsilon)
        DDq = exponent * decay + 2.0 * eta * delta * (2.0 * delta - epsilon)
        first = tile.w1[i] - Dq * tile.w0[i]
        second = tile.w2[i] - Dq * (tile.w1[i] + first) - DDq * tile.w0[i]
        tile.p_found[i] += tile.w3[i] * delta * first
        tile.slope[i] += tile.w3[i] * (first + second)


@compiled
def _add_singular(tile: Tile, count: int, table: Table) -> None:
    """n Delta^b delta psi, with Delta = theta^2 + B |delta - 1|^(2a) and theta = 1 - tau + A |delta - 1|^(1/beta).

    In both equations that have such terms, they share A and beta, and 2a is 6 or 7.
    """
    A, order = table[_SINGULAR + 5], 1.0 / table[_SINGULAR + 6]
    for i in range(count):
        tile.w0[i] = log(at_least(abs(tile.delta[i] - 1.0), 1e-30))
    for i in range(count):
        tile.w0[i] = A * bounded_exp((order - 2.0) * tile.w0[i])
    for k in range(int(table[_SINGULAR_COUNT])):
        term = table[_SINGULAR + 8 * k :]
        a, b, B, C = term[0], term[1], term[2], term[3]
        for i in range(count):
            u = tile.delta[i] - 1.0
            theta, rise = 1.0 - tile.tau[i] + tile.w0[i] * u * u, order * tile.w0[i]
            tail = B * u * u * u * u * select(a == 3.5, abs(u), 1.0)
            tile.w1[i] = Delta = theta * theta + tail * u * u + 1e-100
            inverse = 1.0 / Delta
            tile.w2[i] = 2.0 * u * (theta * rise + a * tail) * inverse
            tile.w3[i] = 2.0 * (rise * (rise * u * u + theta * (order - 1.0)) + a * (2.0 * a - 1.0) * tail) * inverse
        for i in range(count):
            tile.w1[i] = log(tile.w1[i])
        for i in range(count):
            tile.w1[i] = bounded_exp(b * tile.w1[i] - C * (tile.delta[i] - 1.0) * (tile.delta[i] - 1.0))
        for i in range(count):
            # The derivatives of ln(Delta^b psi), and from them those of the term.
            delta = tile.delta[i]
            first = delta * (b * tile.w2[i] - 2.0 * C * (delta - 1.0))
            second = delta * delta * (b * (tile.w3[i] - tile.w2[i] * tile.w2[i]) - 2.0 * C)
            alpha = tile.singular[k, i] * tile.w1[i] * delta
            tile.p_found[i] += alpha * delta * (1.0 + first)
            tile.slope[i] += alpha * (2.0 + first * (4.0 + first) + second)


@compiled
def _evaluate(tile: Tile, count: int, table: Table) -> None:
    """The pressure and its slope at `tile.delta`."""
    for i in range(count):
        tile.power[0, i], tile.p_found[i], tile.slope[i] = 1.0, tile.delta[i], 1.0
    for d in range(int(table[_HIGHEST_POWER])):
        for i in range(count):
            tile.power[d + 1, i] = tile.power[d, i] * tile.delta[i]
    first_slot = 0
    for k in range(int(table[_GROUP_COUNT])):
        group = table[_GROUPS + 5 * k :]
        _add_group(tile, count, table, first_slot, group)
        first_slot = int(group[0])
    if table[_SINGULAR_COUNT]:
        _add_singular(tile, count, table)


@inlined
def _has_fluid(tile: Tile, i: int) -> bool:
    thin = (tile.p[i] < tile.p_boundary[i]) & (tile.P_highest[i] > 0.0)
    return (tile.P[i] > 0.0) & (thin | (tile.P[i] <= tile.P_highest[i]))


@compiled
def _start(tile: Tile, count: int, table: Table) -> None:
    """Interpolate the starts. Their u is a fourth root of the distance from the boundary, as density is near Tc."""
    Tc, critical = table[_TC], table[_DELTA_CRITICAL]
    for i in range(count):
        tile.p[i] = p = at_least(tile.P[i] * tile.to_p[i], 1e-300)
        boundary = tile.p_boundary[i]
        dense, subcritical = p >= boundary, tile.T[i] < Tc
        root = math.sqrt(math.sqrt(abs(p - boundary) / select(dense, 1.0, boundary)))
        column = at_most(select(dense, root / (1.0 + root), root), 1.0 - 1e-12) * (_COLUMNS - 1)
        tile.w0[i] = select(_has_fluid(tile, i), column + select(dense, _COLUMNS, 0.0), 0.0)
        tile.low[i] = select(subcritical & dense, critical, 0.0)
        tile.high[i] = select(subcritical & (not dense), critical, math.inf)
    for i in range(count):
        row, column = int(tile.row[i]), int(tile.w0[i])
        at, across = np.uint64(_STARTS + 2 * _COLUMNS * row + column), tile.w0[i] - column
        up, one = at + np.uint64(2 * _COLUMNS), np.uint64(1)
        below, above = (
            table[at] + across * (table[at + one] - table[at]),
            table[up] + across * (table[up + one] - table[up]),
        )
        tile.w1[i] = below + (tile.row[i] - row) * (above - below)
    for i in range(count):
        start = select(tile.p[i] < tile.p_boundary[i], tile.p[i], 1.0) / tile.w1[i]
        tile.delta[i] = select(_has_fluid(tile, i), clip(start, tile.low[i], tile.high[i]), math.nan)
        tile.error[i] = 1.0


@compiled
def solve(tile: Tile, count: int, table: Table) -> None:
    """`tile.delta`, which is NaN where the fluid is frozen or far outside its equation's range."""
    _start(tile, count, table)
    critical = table[_DELTA_CRITICAL]
    for _ in range(100):
        _evaluate(tile, count, table)
        unfinished = 0
        for i in range(count):
            delta, miss, slope = tile.delta[i], tile.p[i] - tile.p_found[i], tile.slope[i]
            # An unstable density lies between the phases, so the root is further from the critical one.
            too_thin = select(slope > 0.0, miss, delta - critical + select(tile.low[i] >= critical, 1.0, 0.0)) > 0.0
            low, high = select(too_thin, delta, tile.low[i]), select(too_thin, tile.high[i], delta)
            newton = clip(delta + miss / slope, 0.8 * delta, 1.25 * delta)
            inside = (slope > 0.0) & (newton >= low) & (newton <= high)
            improved = select(inside, newton, clip(0.5 * (low + high), 0.95 * delta, 1.05 * delta))
            error = abs(improved - delta) * select(inside, 1.0, 1e4) - _TOLERANCE * delta
            moving = tile.error[i] > 0.0  # a finished point stays put, whatever its neighbours need
            tile.delta[i], tile.error[i] = replaced(moving, improved, delta), replaced(moving, error, tile.error[i])
            tile.low[i], tile.high[i] = low + 0.0, high + 0.0
            unfinished += tile.error[i] > 0.0
        if unfinished == 0:
            break
    for i in range(count):
        tile.solved_T[i] = math.nan


@compiled
def step(tile: Tile, count: int, table: Table) -> None:
    """Fill `tile.stepped` with one Newton step from the root. Only a change of T needs the equation again."""
    changed = 0
    for i in range(count):
        changed += (tile.solved_T[i] != tile.T[i]) & (tile.T[i] > 0.0)
        tile.solved_T[i] = tile.T[i]
    if changed:
        _evaluate(tile, count, table)
    for i in range(count):
        tile.stepped[i] = tile.delta[i] + (tile.P[i] * tile.to_p[i] - tile.p_found[i]) / tile.slope[i]
