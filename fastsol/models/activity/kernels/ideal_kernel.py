"""The ideal solution, in which x is the solid's fugacity over its liquid's."""

import math

from fastsol.engine.jit import compiled
from fastsol.engine.kernel import Kernel
from fastsol.engine.tile import Table, Tile
from fastsol.engine.vector_math import exp
from fastsol.models.activity.kernels import causes, melting, verdict


@compiled
def _prepare(tile: Tile, count: int, table: Table) -> None:
    melting.ideal_solubility(tile, count)
    for i in range(count):
        tile.ln_root[i], tile.root[i] = tile.ln_ideal[i], exp(tile.ln_ideal[i])
    for i in range(count):
        tile.root_gamma[i], tile.solvent_activity[i], tile.oils_out[i] = 1.0, 1.0 - tile.root[i], 0.0
        tile.other[i], tile.molten[i] = math.nan, causes.MELTED
    verdict.judge(tile, count)


@compiled
def _step(tile: Tile, count: int, table: Table) -> None:
    for i in range(count):
        tile.ln_result[i] = tile.ln_root[i]


IDEAL = Kernel(
    "ideal",
    inputs=(*melting.INPUTS, *verdict.INPUTS),
    coefficients=verdict.COEFFICIENTS,
    outputs=verdict.OUTPUTS,
    scratch=(*melting.SCRATCH, *verdict.SCRATCH),
    prepare=_prepare,
    solve=verdict.hand_out,
    step=_step,
)
