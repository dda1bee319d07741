"""A solid in a compressed gas by the virial series, in the dilute, pressure and volume forms.

Each form gives K, the mole fraction that would saturate a gas of composition y. The last two solve y = K(y).
"""

import math
from typing import Any

from fastsol.engine.jit import compiled, inlined
from fastsol.engine.kernel import Kernel
from fastsol.engine.roots import lock_step
from fastsol.engine.status import MISCIBLE, OK
from fastsol.engine.tile import Table, Tile
from fastsol.engine.vector_math import at_least, at_most, bounded_exp, clip, log, replaced, select
from fastsol.models.virial import lennard_jones, limits, series

DILUTE_LIMIT = 0.1  # in y
_ABSURD = 1e6  # a K, or a slope of it, at which the series has lost all meaning
_TOLERANCE = 1e-6  # on the last step; what remains after it is its square


@inlined
def _second_term(tile: Tile, i: int) -> float:
    return select(tile.terms[i] > 1.5, 1.0, 0.0)


@compiled
def _from_infinite_dilution(tile: Tile, count: int) -> None:
    for i in range(count):
        tile.x[i], tile.error[i] = 0.0, select(tile.status[i] < MISCIBLE, 1.0, 0.0)


@compiled
def _pure_gas(tile: Tile, count: int) -> None:
    for i in range(count):
        p = select(tile.status[i] < MISCIBLE, tile.p[i], 0.0)
        tile.Bp[i], tile.Cpp[i] = tile.B11[i] * p, tile.C111[i] * p * p
    series.solve_compressibility(tile, count)
    for i in range(count):
        tile.density[i] = tile.p[i] / tile.Z[i]


@compiled
def _prepare_dilute(tile: Tile, count: int, table: Table) -> None:
    lennard_jones.dilute_coefficients(tile, count)
    limits.prepare(tile, count)


@inlined
def _dilute_ratio(tile: Tile, i: int, rho: float) -> float:
    """ln(y rho RT/p0)."""
    Vs = tile.solid_volume[i]
    curvature = _second_term(tile, i) * (Vs * tile.B11[i] - 1.5 * tile.C112[i])
    return rho * (Vs - 2.0 * tile.B12[i] + curvature * rho)


@compiled
def _solve_dilute(tile: Tile, count: int, table: Table) -> None:
    limits.start(tile, count)
    if tile.has_density[0]:
        for i in range(count):
            tile.density[i] = tile.solvent_density[i]
    else:
        _pure_gas(tile, count)
    for i in range(count):
        y = tile.p0[i] * bounded_exp(_dilute_ratio(tile, i, tile.density[i])) / tile.density[i]
        tile.x[i], tile.error[i] = y, 0.0
        tile.status[i] = replaced((y > DILUTE_LIMIT) & (tile.status[i] == OK), limits.RICH, tile.status[i])
    limits.finish(tile, count)


@compiled
def _step_dilute(tile: Tile, count: int, table: Table) -> None:
    for i in range(count):
        p = tile.P[i] * tile.to_p[i]
        Z = tile.Z[i] + series.compressibility_step(tile.Z[i], tile.B11[i] * p, tile.C111[i] * p * p)
        tile.K[i] = select(tile.has_density[i] != 0.0, tile.solvent_density[i], p / Z)
    for i in range(count):
        tile.ln_result[i] = _dilute_ratio(tile, i, tile.K[i]) + log(tile.p0[i] / tile.K[i])


@inlined
def _saturation(tile: Tile, i: int, ln_activity: float, inverse_density: float) -> float:
    """K, where the solute's fugacity over RT is y exp(ln_activity)/inverse_density."""
    exponent = tile.ln_phi0[i] + tile.solid_volume[i] * (tile.p[i] - tile.p0[i]) - ln_activity
    return clip(tile.p0[i] * inverse_density * bounded_exp(exponent), 1e-300, 2.0 * _ABSURD)


@inlined
def _next_composition(tile: Tile, i: int, pace: float, settled: bool) -> tuple[float, float]:
    """Newton's method on y - K(y), with steps of at most 1/pace; and the error, NaN once the gas is unstable.

    K is convex where the solute attracts itself, so the steps approach the first root from below and never pass it.
    """
    y, K, decay = tile.x[i], tile.K[i], tile.decay[i]
    change = (K - y) / at_least(1.0 + K * decay, 1e-30)
    highest = at_most(y + 1.0 / at_least(at_least(-1.6 * decay, pace), 3.0), 1.0)
    stable = 1.0 + y * decay > 0.0
    improved = select(stable, clip(y + change, 0.3 * y, highest), select(y < K, y, 0.8 * y))
    hopeless = (settled & (y < K) & ((not stable) | (y == 1.0))) | (not (K + 1e-30) * (1.0 + abs(decay)) < _ABSURD)
    return improved, select(hopeless, math.nan, select(stable, abs(change) - _TOLERANCE * improved, 1.0))


@compiled
def _newton_result(tile: Tile, count: int) -> None:
    for i in range(count):
        tile.ln_result[i] = (tile.K[i] - tile.x[i]) / (tile.x[i] * (1.0 + tile.K[i] * tile.decay[i]))


@inlined
def _ln_phi(p: float, Bm: float, B2: float, Cm: float, C2: float, quadratic: float) -> float:
    return p * (2.0 * B2 - Bm + quadratic * p * (3.0 * C2 - 2.0 * Cm + Bm * (3.0 * Bm - 4.0 * B2)))


@compiled
def _prepare_pressure(tile: Tile, count: int, table: Table) -> None:
    lennard_jones.all_coefficients(tile, count)
    limits.prepare(tile, count)
    for i in range(count):
        B, C = tile.B22[i], tile.C222[i]
        tile.ln_phi0[i] = _ln_phi(tile.p0[i], B, B, C, C, 0.5 * _second_term(tile, i))
    for i in range(count):
        # The series in pressure understates a dense gas's density, so the limit is that of the series in density.
        B, C = tile.B11[i], tile.C111[i]
        top = 1.0 / (math.sqrt(B * B - 3.0 * C) - B)
        rho = select(top > 0.0, at_most(top, tile.rho_limit[i]), tile.rho_limit[i])
        tile.p_limit[i] = rho * (1.0 + rho * (B + C * rho))


@compiled
def _evaluate_pressure(tile: Tile, count: int) -> None:
    """K, and its `decay`, -d ln K/dy."""
    for i in range(count):
        p, quadratic = tile.p[i], 0.5 * _second_term(tile, i)
        Bm, B2, dBm, dB2 = series.second(tile, i, tile.x[i])
        Cm, C2, dCm, dC2 = series.third(tile, i, tile.x[i])
        tile.K[i] = _ln_phi(p, Bm, B2, Cm, C2, quadratic)
        second_order = 3.0 * dC2 - 2.0 * dCm + dBm * (6.0 * Bm - 4.0 * B2) - 4.0 * Bm * dB2
        tile.decay[i] = p * (2.0 * dB2 - dBm + quadratic * p * second_order)
    for i in range(count):
        tile.K[i] = _saturation(tile, i, tile.K[i], tile.volume[i])


@compiled
def _update_pressure(tile: Tile, count: int) -> None:
    _evaluate_pressure(tile, count)
    for i in range(count):
        improved, error = _next_composition(tile, i, 0.0, True)
        moving = tile.error[i] > 0.0  # a finished point stays put, whatever its neighbours need
        tile.x[i], tile.error[i] = replaced(moving, improved, tile.x[i]), replaced(moving, error, tile.error[i])


_iterate_pressure = lock_step(_update_pressure, 0.0, 100)


@compiled
def _ideal_volume(tile: Tile, count: int) -> None:
    for i in range(count):
        tile.volume[i] = 1.0 / tile.p[i]


@compiled
def _solve_pressure(tile: Tile, count: int, table: Table) -> None:
    limits.start(tile, count)
    _ideal_volume(tile, count)
    _from_infinite_dilution(tile, count)
    _iterate_pressure(tile, count)
    for i in range(count):
        Bm, Cm = series.second(tile, i, tile.x[i])[0], series.third(tile, i, tile.x[i])[0]
        tile.density[i] = 1.0 / (tile.volume[i] + Bm + _second_term(tile, i) * (Cm - Bm * Bm) * tile.p[i])
    limits.finish(tile, count)


@compiled
def _step_pressure(tile: Tile, count: int, table: Table) -> None:
    limits.reduce_pressure(tile, count)
    _ideal_volume(tile, count)
    _evaluate_pressure(tile, count)
    _newton_result(tile, count)


@compiled
def _prepare_volume(tile: Tile, count: int, table: Table) -> None:
    lennard_jones.all_coefficients(tile, count)
    limits.prepare(tile, count)
    for i in range(count):
        kept = _second_term(tile, i)
        tile.C111[i], tile.C112[i] = kept * tile.C111[i], kept * tile.C112[i]
        tile.C122[i], tile.C222[i] = kept * tile.C122[i], kept * tile.C222[i]
        tile.Bp[i], tile.Cpp[i] = tile.B22[i] * tile.p0[i], tile.C222[i] * tile.p0[i] * tile.p0[i]
    series.solve_compressibility(tile, count)
    for i in range(count):
        reduced = 1.0 / tile.Z[i]
        tile.ln_phi0[i] = reduced * (2.0 * tile.Bp[i] + 1.5 * tile.Cpp[i] * reduced) + log(reduced)


@compiled
def _evaluate_volume(tile: Tile, count: int) -> None:
    """K and its `decay` at the pressure P, to first order in the `compression` that the trial density still needs."""
    for i in range(count):
        tile.volume[i] = 1.0 / tile.density[i]
    for i in range(count):
        rho = tile.density[i]
        Bm, B2, dBm, dB2 = series.second(tile, i, tile.x[i])
        Cm, C2, dCm, dC2 = series.third(tile, i, tile.x[i])
        stiffness = 1.0 + rho * (2.0 * Bm + 3.0 * Cm * rho)
        softness = 1.0 / select(stiffness > 0.0, stiffness, math.nan)
        compression = (tile.p[i] * tile.volume[i] - 1.0 - rho * (Bm + Cm * rho)) * softness
        packing = -rho * (dBm + dCm * rho) * softness  # d ln rho/dy
        response = 1.0 + rho * (2.0 * B2 + 3.0 * C2 * rho)
        tile.K[i] = rho * (2.0 * B2 + 1.5 * C2 * rho) + response * compression
        tile.decay[i] = rho * (2.0 * dB2 + 1.5 * dC2 * rho) + response * packing
        tile.compression[i], tile.packing[i] = compression, packing
    for i in range(count):
        tile.K[i] = _saturation(tile, i, tile.K[i], tile.volume[i])


@compiled
def _update_volume(tile: Tile, count: int) -> None:
    _evaluate_volume(tile, count)
    for i in range(count):
        y, rho, compression = tile.x[i], tile.density[i], tile.compression[i]
        improved, error = _next_composition(tile, i, 7.0 * abs(tile.packing[i]), abs(compression) < 0.01)
        growth = compression + tile.packing[i] * (improved - y)
        moving = tile.error[i] > 0.0
        tile.x[i], tile.density[i] = (
            replaced(moving, improved, y),
            replaced(moving, rho + rho * clip(growth, -0.3, 0.3), rho),
        )
        tile.error[i] = replaced(moving, error + abs(growth) * improved, tile.error[i])


_iterate_volume = lock_step(_update_volume, 0.0, 100)


@compiled
def _solve_volume(tile: Tile, count: int, table: Table) -> None:
    limits.start(tile, count)
    _pure_gas(tile, count)
    _from_infinite_dilution(tile, count)
    _iterate_volume(tile, count)
    limits.finish(tile, count)


@compiled
def _step_volume(tile: Tile, count: int, table: Table) -> None:
    limits.reduce_pressure(tile, count)
    _evaluate_volume(tile, count)
    _newton_result(tile, count)


def _kernel(form: str, coefficients: tuple[str, ...], **functions: Any) -> Kernel:
    return Kernel(
        f"virial-{form}",
        inputs=(*lennard_jones.INPUTS, *limits.INPUTS, "solvent_density", "has_density"),
        coefficients=(*lennard_jones.DILUTE, *coefficients, *limits.COEFFICIENTS),
        outputs=("x", "density", "enhancement"),
        scratch=(
            *lennard_jones.SCRATCH,
            *series.DENSITY_SCRATCH,
            "p",
            "K",
            "decay",
            "volume",
            "compression",
            "packing",
        ),
        **functions,
    )


_RICH = (*lennard_jones.RICH, "ln_phi0")
FORMS = {
    "volume": _kernel("volume", _RICH, prepare=_prepare_volume, solve=_solve_volume, step=_step_volume),
    "pressure": _kernel("pressure", _RICH, prepare=_prepare_pressure, solve=_solve_pressure, step=_step_pressure),
    "dilute": _kernel("dilute", (), prepare=_prepare_dilute, solve=_solve_dilute, step=_step_dilute),
}
