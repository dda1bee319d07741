"""The density correlations with a cosolvent, whose mole fraction z adds d z/T to ln x."""

from fastsol.engine.jit import compiled
from fastsol.engine.kernel import Kernel
from fastsol.engine.status import EXTRAPOLATED, MISCIBLE, NO_SOLVENT_PHASE, OK, cause
from fastsol.engine.tile import Table, Tile
from fastsol.models.correlations.kernels import binary_solvent, solvent_split
from fastsol.models.correlations.kernels import density as plain
from fastsol.models.correlations.kernels import reference_density as reference

OTHER_AMOUNT, SPLITS = cause(EXTRAPOLATED, 6), cause(NO_SOLVENT_PHASE, 1)
_INPUTS = (*plain.INPUTS, *binary_solvent.INPUTS, *solvent_split.INPUTS, "d", "z_max", "skip_split")
_COEFFICIENTS = ("z", *solvent_split.COEFFICIENTS)
_OUTPUTS = (*plain.OUTPUTS, "cosolvent_fraction")


@compiled
def _prepare_given(tile: Tile, count: int, table: Table) -> None:
    solvent_split.prepare(tile, count)
    for i in range(count):
        tile.z[i] = binary_solvent.fraction(tile, i)


@compiled
def _add_cosolvent(tile: Tile, count: int) -> None:
    for i in range(count):
        tile.ln_result[i] += tile.d[i] * tile.z[i] / tile.T[i]


@compiled
def _finish(tile: Tile, count: int) -> None:
    plain.correlate(tile, count)
    _add_cosolvent(tile, count)
    plain.finish(tile, count)
    for i in range(count):
        tile.cosolvent_fraction[i] = z = tile.z[i]
        if tile.status[i] == OK and z > tile.z_max[i] + 1e-12:
            tile.status[i] = OTHER_AMOUNT
        if not tile.skip_split[i] and tile.status[i] <= MISCIBLE and 0.0 < z < 1.0 and solvent_split.splits(tile, i, z):
            tile.status[i] = SPLITS


@compiled
def _prepare(tile: Tile, count: int, table: Table) -> None:
    reference.prepare(tile, count, table)
    _prepare_given(tile, count, table)


@compiled
def _solve(tile: Tile, count: int, table: Table) -> None:
    plain.find_density(tile, count, table)
    _finish(tile, count)


@compiled
def _step(tile: Tile, count: int, table: Table) -> None:
    plain.step(tile, count, table)
    _add_cosolvent(tile, count)


@compiled
def _solve_given(tile: Tile, count: int, table: Table) -> None:
    plain.take_density(tile, count)
    _finish(tile, count)


@compiled
def _step_given(tile: Tile, count: int, table: Table) -> None:
    plain.step_given(tile, count, table)
    _add_cosolvent(tile, count)


REFERENCE_DENSITY = Kernel(
    "cosolvent-correlation",
    inputs=_INPUTS,
    coefficients=(*reference.COEFFICIENTS, *_COEFFICIENTS),
    outputs=_OUTPUTS,
    scratch=(*reference.SCRATCH, *plain.SCRATCH),
    prepare=_prepare,
    solve=_solve,
    step=_step,
)
GIVEN_DENSITY = Kernel(
    "cosolvent-correlation-given",
    inputs=(*_INPUTS, "solvent_density"),
    coefficients=_COEFFICIENTS,
    outputs=_OUTPUTS,
    scratch=plain.SCRATCH,
    prepare=_prepare_given,
    solve=_solve_given,
    step=_step_given,
)
