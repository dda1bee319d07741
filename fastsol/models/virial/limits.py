"""What the virial forms share: the solid's vapour, and the statuses of where the series holds."""

import math

from fastsol.engine.jit import compiled
from fastsol.engine.status import EXTRAPOLATED, INVALID_INPUT, MISCIBLE, NO_SOLVENT_PHASE, NOT_CONVERGED, OK, cause
from fastsol.engine.tile import Tile
from fastsol.engine.vector_math import at_least, bounded_exp, replaced, select
from fastsol.models.shared import solid
from fastsol.models.virial import lennard_jones
from fastsol.physical_constants import GAS_CONSTANT
from fastsol.system.k12_line import k12_at_T

INPUTS = (*solid.INPUTS, "terms", "Tm", "Pc1", "omega1")  # the last three are 0 where unknown
COEFFICIENTS = ("to_p", "p0", "p_condensing", "p_limit", "rho_limit", "least_status")
UNDERFLOW, COLD, RICH, IMPLAUSIBLE_DENSITY, DENSE, CONDENSED = (cause(EXTRAPOLATED, k) for k in range(1, 7))
SUBLIMED, MELTED = cause(MISCIBLE, 1), cause(MISCIBLE, 2)
NO_ATTRACTION = cause(INVALID_INPUT, 1)
_DENSITY_LIMIT = 0.5  # in critical densities
_LARGEST_Z = 3.0  # no gas below the density limit comes near it
_ZC = 0.29  # of simple fluids
_WILSON = 7 / 3 * math.log(10.0)


@compiled
def prepare(tile: Tile, count: int) -> None:
    for i in range(count):
        tile.to_p[i] = 1.0 / (GAS_CONSTANT * tile.T[i])
        tile.p0[i] = bounded_exp(solid.ln_sublimation_pressure(tile, i)) * tile.to_p[i]
    for i in range(count):
        Vc = lennard_jones.VC_OVER_COVOLUME * lennard_jones.COVOLUME_FACTOR * tile.size1[i] ** 3
        tile.rho_limit[i] = _DENSITY_LIMIT / select(tile.Vc1[i] > 0.0, tile.Vc1[i], Vc)
    for i in range(count):
        # Above Wilson's vapour pressure the solvent is a liquid, whatever thin state the series may still have.
        Tc = select(tile.Tc1[i] > 0.0, tile.Tc1[i], lennard_jones.TC_OVER_EPSILON * tile.epsilon1[i])
        Pc = select(tile.Pc1[i] > 0.0, tile.Pc1[i], _ZC / _DENSITY_LIMIT * GAS_CONSTANT * Tc * tile.rho_limit[i])
        condenses = Pc * bounded_exp(_WILSON * (1.0 + tile.omega1[i]) * (1.0 - Tc / tile.T[i])) * tile.to_p[i]
        tile.p_condensing[i] = select((Tc > tile.T[i]) & (tile.has_density[i] == 0.0), condenses, math.inf)
        tile.p_limit[i] = math.inf
    for i in range(count):
        cold = lennard_jones.is_too_cold(at_least(tile.s1[i], tile.s12[i]))
        melted = (tile.Tm[i] > 0.0) & (tile.T[i] > tile.Tm[i])
        tile.least_status[i] = select(melted, MELTED, select(cold, COLD, select(tile.p0[i] < 1e-200, UNDERFLOW, OK)))


@compiled
def reduce_pressure(tile: Tile, count: int) -> None:
    for i in range(count):
        tile.p[i] = tile.P[i] * tile.to_p[i]


@compiled
def start(tile: Tile, count: int) -> None:
    """Flag what needs no solving."""
    reduce_pressure(tile, count)
    for i in range(count):
        invalid = select((tile.terms[i] != 1.0) & (tile.terms[i] != 2.0), INVALID_INPUT, OK)
        status = at_least(tile.status[i], select(k12_at_T(tile, i) >= 1.0, NO_ATTRACTION, invalid))
        status = at_least(status, select(tile.p[i] <= tile.p0[i], SUBLIMED, tile.least_status[i]))
        tile.status[i] = status


@compiled
def finish(tile: Tile, count: int) -> None:
    """A NaN error marks a gas that loses its density or its stability before it is saturated."""
    for i in range(count):
        y, rho, error = tile.x[i], tile.density[i], tile.error[i]
        doubt = select(tile.p[i] > _LARGEST_Z * rho, IMPLAUSIBLE_DENSITY, select(y < 1e-200, UNDERFLOW, OK))
        doubt = select((rho > tile.rho_limit[i]) | (tile.p[i] > tile.p_limit[i]), DENSE, doubt)
        doubt = select(tile.p[i] > tile.p_condensing[i], CONDENSED, doubt)
        solved = (error <= 0.0) & (y < 1.0) & (rho > 0.0) & (rho < math.inf)
        failure = select(error > 0.0, NOT_CONVERGED, NO_SOLVENT_PHASE)
        found = select(solved, doubt, failure)
        tile.status[i] = replaced((tile.status[i] < MISCIBLE) & (found > OK), found, tile.status[i])
        tile.enhancement[i] = y * tile.p[i] / tile.p0[i]
