"""Solubility as an empirical function of T, P and the pure solvent's density."""

import math

from fastsol.engine.jit import compiled, inlined
from fastsol.engine.kernel import Kernel
from fastsol.engine.status import EXTRAPOLATED, MISCIBLE, NO_SOLVENT_PHASE, NOT_CONVERGED, OK
from fastsol.engine.tile import Table, Tile
from fastsol.engine.vector_math import exp, log, replaced, select
from fastsol.models.correlations import reference_density as reference

CHRASTIL, BARTLE, MENDEZ_SANTIAGO_TEJA = 0.0, 1.0, 2.0  # the values of the input `form`
RICHEST = 0.1  # beyond this x the solution's density is not the solvent's
_BAR = 1e5
_BARTLE_DENSITY = 700.0
_INPUTS = ("form", "a", "b", "c", "T_min", "T_max", "density_min", "density_max")
_OUTPUTS = ("x", "density", "mass_density")


@compiled
def _correlate(tile: Tile, count: int) -> None:
    """ln x, from `tile.rho` in kg/m^3."""
    form = tile.form[0]
    for i in range(count):
        tile.ln_result[i] = select(form == CHRASTIL, tile.rho[i], tile.P[i] * (1.0 / _BAR))
    for i in range(count):
        tile.ln_result[i] = log(tile.ln_result[i])
    for i in range(count):
        a, b, c, logarithm, inverse_T = tile.a[i], tile.b[i], tile.c[i], tile.ln_result[i], 1.0 / tile.T[i]
        chrastil = a + b * inverse_T + c * logarithm
        bartle = a + b * inverse_T + c * (tile.rho[i] - _BARTLE_DENSITY) - logarithm
        mendez_santiago_teja = (a + c * tile.rho[i]) * inverse_T + b - logarithm
        tile.ln_result[i] = select(form == CHRASTIL, chrastil, select(form == BARTLE, bartle, mendez_santiago_teja))


@inlined
def _status(tile: Tile, i: int) -> float:
    x, T, rho = tile.x[i], tile.T[i], tile.density[i]
    inside = (tile.T_min[i] <= T) & (tile.T_max[i] >= T) & (rho >= tile.density_min[i]) & (rho <= tile.density_max[i])
    trusted = inside & (x > 1e-300) & (x <= RICHEST)
    return select(math.isnan(x), NO_SOLVENT_PHASE, select(x < 1.0, select(trusted, OK, EXTRAPOLATED), MISCIBLE))


@compiled
def _finish(tile: Tile, count: int) -> None:
    _correlate(tile, count)
    for i in range(count):
        tile.x[i], tile.mass_density[i] = exp(tile.ln_result[i]), tile.rho[i]
    for i in range(count):
        tile.status[i] = replaced(tile.status[i] == OK, _status(tile, i), tile.status[i])


@compiled
def _solve(tile: Tile, count: int, table: Table) -> None:
    reference.solve(tile, count, table)
    unit, M = table[reference.RHO_REDUCING], table[reference.MOLAR_MASS]
    for i in range(count):
        tile.density[i] = unit * tile.delta[i]
        tile.rho[i] = M * tile.density[i]
        tile.status[i] = replaced(tile.error[i] > 0.0, NOT_CONVERGED, tile.status[i])
    _finish(tile, count)


@compiled
def _step(tile: Tile, count: int, table: Table) -> None:
    reference.step(tile, count, table)
    unit = table[reference.RHO_REDUCING] * table[reference.MOLAR_MASS]
    for i in range(count):
        tile.rho[i] = unit * tile.stepped[i]
    _correlate(tile, count)


@compiled
def _solve_given(tile: Tile, count: int, table: Table) -> None:
    for i in range(count):
        tile.rho[i], tile.density[i] = tile.solvent_density[i], tile.solvent_density[i] / tile.M[i]
    _finish(tile, count)


@compiled
def _step_given(tile: Tile, count: int, table: Table) -> None:
    for i in range(count):
        tile.rho[i] = tile.solvent_density[i]
    _correlate(tile, count)


REFERENCE_DENSITY = Kernel(
    "density-correlation",
    inputs=_INPUTS,
    coefficients=reference.COEFFICIENTS,
    outputs=_OUTPUTS,
    scratch=(*reference.SCRATCH, "rho"),
    prepare=reference.prepare,
    solve=_solve,
    step=_step,
)
GIVEN_DENSITY = Kernel(
    "density-correlation-given",
    inputs=(*_INPUTS, "solvent_density", "M"),
    outputs=_OUTPUTS,
    scratch=("rho",),
    solve=_solve_given,
    step=_step_given,
)
