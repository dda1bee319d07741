"""A solid's solubility in a liquid with activity coefficients: the first root of ln(x gamma_2) = ln_ideal.

The slope of that equation in ln x is the liquid's stability, so the scan of it comes first. Without a miscibility gap
the root is unique. With one, Newton's method runs on the dilute branch and on the rich one, and the two compete.
"""

import math
from collections.abc import Callable
from typing import Any

from fastsol.engine.jit import compiled, inlined, named_after
from fastsol.engine.kernel import Kernel, TileFunction, nothing
from fastsol.engine.roots import first_rising_root
from fastsol.engine.status import MISCIBLE, OK
from fastsol.engine.tile import Table, Tile
from fastsol.engine.vector_math import at_least, at_most, exp, log, replaced, select
from fastsol.models.activity.kernels import causes, melting, split, verdict
from fastsol.models.activity.kernels.binary_liquid import SCAN_SCRATCH, LaneFunction, Liquid, scaled_odds, scanner

_TOLERANCE = 1e-7  # on the last step in ln x; what remains after it is its square
_ITERATIONS = 16
_SMOOTH_SHIFT = 5e-4  # in ln x: the most that a derivative's shift moves a root that is far from a fold

_ROOT_SCRATCH = ("ln_trial", "ln_gamma_2", "ln_gamma_1", "low", "high", "start", "chosen", "solved")


@inlined
def _newton_step(tile: Tile, i: int) -> float:
    return (tile.ln_ideal[i] - tile.ln_trial[i] - tile.ln_gamma_2[i]) / tile.stability[i]


@compiled
def _advance(tile: Tile, count: int) -> int:
    """One step for each lane that is still moving, and how many are after it. One that leaves its branch gives up."""
    for i in range(count):
        ln_x, change = tile.ln_trial[i], _newton_step(tile, i)
        on_branch = (tile.stability[i] > 0.0) & (tile.trial[i] > tile.low[i]) & (tile.trial[i] < tile.high[i])
        moving = tile.error[i] > _TOLERANCE
        ceiling = select(change > _TOLERANCE, 0.3 * tile.ln_ideal[i], 0.0)
        tile.ln_trial[i] = replaced(moving & on_branch, at_most(ln_x + at_least(change, -3.0), ceiling), ln_x)
        tile.error[i] = replaced(moving, select(on_branch, abs(change), math.nan), tile.error[i])
    unfinished = 0
    for i in range(count):
        unfinished += tile.error[i] > _TOLERANCE
    return unfinished


@compiled
def _start_dilute(tile: Tile, count: int) -> None:
    """From Henry's law, given the activity coefficient at infinite dilution."""
    for i in range(count):
        henry = tile.ln_ideal[i] - tile.ln_gamma_2[i]
        tile.ln_trial[i] = tile.start[i] = at_most(henry, 0.5 * tile.ln_ideal[i])
        tile.low[i], tile.high[i] = -1.0, tile.gap_start[i]
        tile.error[i] = select(melting.is_solid(tile, i) & (abs(henry) < math.inf), 1.0, 0.0)


@compiled
def _start_rich(tile: Tile, count: int) -> bool:
    """Send the `chosen` lanes to the far side of the gap, and say whether there are any."""
    total = 0
    for i in range(count):
        total += tile.chosen[i] != 0.0
    for i in range(count if total else 0):
        chosen, start = tile.chosen[i] != 0.0, at_least(log(scaled_odds(tile.gap_end[i], math.e)), tile.ln_ideal[i])
        tile.ln_trial[i], tile.error[i] = (
            replaced(chosen, start, tile.ln_trial[i]),
            replaced(chosen, 1.0, tile.error[i]),
        )
        tile.low[i], tile.high[i] = tile.gap_end[i], 2.0
    return total > 0


@compiled
def _keep_root(tile: Tile, count: int) -> None:
    """And choose the lanes on which a root beyond the gap may be the more stable."""
    for i in range(count):
        tile.ln_root[i], tile.root[i] = tile.ln_trial[i], exp(tile.ln_trial[i])
    for i in range(count):
        tile.root_gamma[i] = exp(tile.ln_ideal[i] - tile.ln_root[i])
    for i in range(count):
        tile.solvent_activity[i] = (1.0 - tile.trial[i]) * exp(tile.ln_gamma_1[i])
    for i in range(count):
        beyond = tile.root[i] > tile.gap_start[i]
        tile.oils_out[i] = select(beyond, 1.0, 0.0)
        tile.chosen[i] = select(melting.is_solid(tile, i) & (tile.least[i] < 0.0) & (not beyond), 1.0, 0.0)


@compiled
def _compare_with_rich(tile: Tile, count: int) -> None:
    """The solid oils out where the root's tangent plane lies above the liquid at `trial`."""
    for i in range(count):
        x = tile.trial[i]
        solvent = log((1.0 - x) / tile.solvent_activity[i]) + tile.ln_gamma_1[i]
        distance = x * (tile.ln_trial[i] + tile.ln_gamma_2[i] - tile.ln_ideal[i]) + (1.0 - x) * solvent
        tile.oils_out[i] = replaced((tile.chosen[i] != 0.0) & (distance < -1e-13), 1.0, tile.oils_out[i])


def _root_finders(liquid: Liquid) -> tuple[LaneFunction, TileFunction, Callable[[Tile, int, Table], None]]:
    activities, stability = liquid.activities, liquid.stability

    @compiled
    @named_after(activities)
    def evaluate(tile: Tile, first: int, last: int, table: Table) -> None:
        for i in range(first, last):
            tile.trial[i] = exp(tile.ln_trial[i])
        activities(tile, first, last, table)
        stability(tile, first, last, table)

    @compiled
    @named_after(activities)
    def iterate(tile: Tile, count: int, table: Table) -> None:
        for _ in range(_ITERATIONS):
            evaluate(tile, 0, count, table)
            if _advance(tile, count) == 0:
                break

    @compiled
    @named_after(activities)
    def residual(logit: float, point: Any) -> tuple[float, float]:
        tile, i, table = point
        tile.ln_trial[i] = ln_x = -math.log1p(math.exp(-logit))
        evaluate(tile, i, i + 1, table)
        return ln_x + tile.ln_gamma_2[i] - tile.ln_ideal[i], tile.stability[i] * (1.0 - tile.trial[i])

    search = first_rising_root(residual)

    @compiled
    @named_after(activities)
    def march(tile: Tile, i: int, table: Table) -> None:
        """From infinite dilution. A root too close to 0 or 1 to be found is put there."""
        start = at_least(at_most(tile.start[i], -2.0) - 1.0, -700.0)
        while start >= -700.0 and not residual(start, (tile, i, table))[0] < 0.0:
            start -= 5.0
        logit = search(start, 36.0, 0.4, (tile, i, table)) if start >= -700.0 else -705.0
        residual(logit if logit < 36.0 else 36.0, (tile, i, table))

    return evaluate, iterate, march


@inlined
def _has_jumped(tile: Tile, i: int) -> bool:
    smooth = (abs(tile.ln_root[i] - tile.solved[i]) < _SMOOTH_SHIFT) & (tile.solved[i] < -_SMOOTH_SHIFT)
    return (tile.status[i] < MISCIBLE) & ((not smooth) | (tile.verdict[i] >= MISCIBLE))


def solubility_kernel(name: str, liquid: Liquid, *, splits: bool = False) -> Kernel:
    """With `splits`, a molten solute mixes or forms a second liquid. Without, it has no solubility."""
    set_up, activities, scan = liquid.set_up, liquid.activities, scanner(liquid)
    evaluate, iterate, march = _root_finders(liquid)
    find_tie_line, step_tie_line = split.tie_line_finders(liquid) if splits else (nothing, nothing)
    one_liquid = causes.MIXES if splits else causes.MELTED

    @compiled
    @named_after(set_up)
    def saturate(tile: Tile, count: int, table: Table) -> None:
        for i in range(count):
            tile.trial[i] = 0.0
        activities(tile, 0, count, table)
        _start_dilute(tile, count)
        iterate(tile, count, table)
        for i in range(count):
            # On a concave branch Newton's method never passes a root, so leaving the branch shows that it has none.
            rootless = math.isnan(tile.error[i]) & (tile.least[i] < 0.0) & (tile.irregular[i] == 0.0)
            tile.chosen[i] = select(rootless, 1.0, 0.0)
            tile.error[i] = replaced(tile.error[i] > _TOLERANCE, math.nan, tile.error[i])
        if _start_rich(tile, count):
            iterate(tile, count, table)
        unfinished = 0
        for i in range(count):
            unfinished += not tile.error[i] <= _TOLERANCE
        for i in range(count if unfinished else 0):
            if not tile.error[i] <= _TOLERANCE:
                march(tile, i, table)
        _keep_root(tile, count)
        if _start_rich(tile, count):
            iterate(tile, count, table)
            evaluate(tile, 0, count, table)
            _compare_with_rich(tile, count)

    @compiled
    @named_after(set_up)
    def prepare(tile: Tile, count: int, table: Table) -> None:
        melting.ideal_solubility(tile, count)
        set_up(tile, count, table)
        scan(tile, count, table, False)
        solids = 0
        for i in range(count):
            solids += melting.is_solid(tile, i)
            tile.other[i], tile.molten[i] = math.nan, select(splits & split.is_split(tile, i), OK, one_liquid)
        if solids:
            saturate(tile, count, table)
        find_tie_line(tile, count, table)
        verdict.judge(tile, count)

    @compiled
    @named_after(set_up)
    def solve(tile: Tile, count: int, table: Table) -> None:
        verdict.hand_out(tile, count, table)
        for i in range(count):
            tile.solved[i] = tile.ln_root[i]

    @compiled
    @named_after(set_up)
    def step(tile: Tile, count: int, table: Table) -> None:
        """`prepare` has solved the shifted equation. Only by a fold or a change of phase is that root of no use."""
        jumps = 0
        for i in range(count):
            tile.ln_result[i] = tile.ln_root[i]
            jumps += _has_jumped(tile, i)
        if jumps:
            melting.ideal_solubility(tile, count)
            set_up(tile, count, table)
            for i in range(count):
                tile.ln_trial[i] = tile.solved[i]
            evaluate(tile, 0, count, table)
            for i in range(count):
                newton = tile.solved[i] + _newton_step(tile, i)
                tile.ln_result[i] = select(_has_jumped(tile, i), newton, tile.ln_root[i])
            step_tie_line(tile, count, table)
            for i in range(count):
                two_liquids = _has_jumped(tile, i) & (tile.x_other[i] > 0.0)
                tile.ln_result[i] = replaced(two_liquids, tile.ln_trial[i], tile.ln_result[i])

    return Kernel(
        name,
        inputs=(*melting.INPUTS, *verdict.INPUTS, *liquid.inputs),
        coefficients=verdict.COEFFICIENTS,
        outputs=verdict.OUTPUTS,
        scratch=(*melting.SCRATCH, *verdict.SCRATCH, *SCAN_SCRATCH, *_ROOT_SCRATCH, *split.SCRATCH, *liquid.scratch),
        prepare=prepare,
        solve=solve,
        step=step,
    )
