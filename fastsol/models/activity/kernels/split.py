"""Two liquids in equilibrium: the tie line nearest to the pure solvent.

Newton's method runs on the logits of both phases, 0 the solvent-rich one and 1 the other. With s the stability,
d ln a_2 = s (1 - x) du and d ln a_1 = -s x du, so a step needs no further derivative. Each phase keeps to its own
stable branch, which rules out the trivial root.
"""

import math

from fastsol.engine.jit import compiled, inlined, named_after
from fastsol.engine.kernel import TileFunction
from fastsol.engine.tile import Field, Table, Tile
from fastsol.engine.vector_math import at_least, at_most, clip, exp, log, replaced, select
from fastsol.models.activity.kernels.binary_liquid import NODES, Liquid

SCRATCH: tuple[Field, ...] = (
    *((name, 2) for name in ("logit", "last_stable", "floor", "ceiling", "fraction", "ln_a2", "ln_a1", "slope")),
    *(("change", 2), "reach", "valley", "wanted"),
)

_TOLERANCE = 1e-7  # on the last step in a logit; what remains after it is its square
_ITERATIONS = 60  # next to a critical point each gains only a third, until it is close
_CRITICAL_WIDTH = 0.02  # of a tie line in logits, below which rounding keeps the steps above the tolerance
_FAR = 700.0


@inlined
def _logit(x: float) -> float:
    return log(x / (1.0 - x))


@compiled
def _newton_changes(tile: Tile, count: int) -> None:
    for i in range(count):
        lean, rich = tile.fraction[0, i], tile.fraction[1, i]
        solute, solvent = tile.ln_a2[0, i] - tile.ln_a2[1, i], tile.ln_a1[0, i] - tile.ln_a1[1, i]
        tile.change[0, i] = (rich * solute + (1.0 - rich) * solvent) / ((lean - rich) * tile.slope[0, i])
        tile.change[1, i] = (lean * solute + (1.0 - lean) * solvent) / ((lean - rich) * tile.slope[1, i])


@compiled
def _advance(tile: Tile, count: int) -> int:
    """One step for each lane that is still moving, and how many are after it."""
    for i in range(count):
        # Beside the edge of its branch a phase would leap, and next to a critical point it would not get back.
        tile.reach[i] = at_most(0.25 * (tile.logit[1, i] - tile.logit[0, i]), 2.0)
    for side in range(2):
        for i in range(count):
            u, last, moving = tile.logit[side, i], tile.last_stable[side, i], tile.error[i] > _TOLERANCE
            stable, both = tile.slope[side, i] > 0.0, (tile.slope[0, i] > 0.0) & (tile.slope[1, i] > 0.0)
            floor = replaced((not stable) & (u < last), u, tile.floor[side, i])
            ceiling = replaced((not stable) & (u > last), u, tile.ceiling[side, i])
            ahead = clip(
                u + clip(tile.change[side, i], -tile.reach[i], tile.reach[i]), 0.5 * (u + floor), 0.5 * (u + ceiling)
            )
            tile.logit[side, i] = replaced(moving, select(both, ahead, select(stable, u, 0.5 * (u + last))), u)
            tile.last_stable[side, i] = replaced(stable, u, last)
            tile.floor[side, i], tile.ceiling[side, i] = floor, ceiling
    unfinished = 0
    for i in range(count):
        both = (tile.slope[0, i] > 0.0) & (tile.slope[1, i] > 0.0)
        size = select(both, abs(tile.change[0, i]) + abs(tile.change[1, i]), 1.0)
        tile.error[i] = replaced(tile.error[i] > _TOLERANCE, size, tile.error[i])
        unfinished += tile.error[i] > _TOLERANCE
    return unfinished


@compiled
def _keep_tie_line(tile: Tile, count: int) -> None:
    """Of two tie lines, the one that starts nearer to the solvent is the stable one."""
    for i in range(count):
        found = (tile.error[i] <= _TOLERANCE) | (tile.logit[1, i] - tile.logit[0, i] < _CRITICAL_WIDTH)
        tile.trial[i] = x = 1.0 / (1.0 + exp(-tile.logit[0, i]))
        tile.chosen[i] = select((tile.wanted[i] != 0.0) & found & (not x >= tile.root[i]), 1.0, 0.0)
    for i in range(count):
        if tile.chosen[i] != 0.0:
            tile.root[i], tile.ln_root[i] = tile.trial[i], log(tile.trial[i])
            tile.other[i] = 1.0 / (1.0 + exp(-tile.logit[1, i]))
            # The activities are from before the last step.
            moved = tile.slope[0, i] * select(tile.error[i] <= _TOLERANCE, tile.change[0, i], 0.0)
            tile.root_gamma[i] = exp(tile.ln_a2[0, i] + moved * (1.0 - tile.root[i]) - tile.ln_root[i])
            tile.solvent_activity[i] = exp(tile.ln_a1[0, i])


@inlined
def is_split(tile: Tile, i: int) -> bool:
    return (tile.T[i] >= tile.Tm[i]) & (tile.T[i] > 0.0) & (tile.least[i] < 0.0)


def tie_line_finders(liquid: Liquid) -> tuple[TileFunction, TileFunction]:
    """One function that replaces the root wherever a molten solute splits off, and the `step` that goes with it."""
    activities, stability = liquid.activities, liquid.stability

    @compiled
    @named_after(activities)
    def evaluate_phases(tile: Tile, count: int, table: Table) -> None:
        for side in range(2):
            for i in range(count):
                tile.fraction[side, i] = tile.trial[i] = 1.0 / (1.0 + exp(-tile.logit[side, i]))
            activities(tile, 0, count, table)
            stability(tile, 0, count, table)
            for i in range(count):
                ln_x = log(tile.trial[i])
                tile.ln_a2[side, i], tile.slope[side, i] = ln_x + tile.ln_gamma_2[i], tile.stability[i]
                tile.ln_a1[side, i] = ln_x - tile.logit[side, i] + tile.ln_gamma_1[i]
        _newton_changes(tile, count)

    @compiled
    @named_after(activities)
    def start_dilute(tile: Tile, count: int, table: Table) -> None:
        """Each phase from Henry's law, and well outside the gap."""
        for side in range(2):
            for i in range(count):
                tile.trial[i] = side
            activities(tile, 0, count, table)
            for i in range(count):
                edge = _logit(select(side == 0, tile.gap_start[i], tile.gap_end[i]))
                lean, rich = at_most(-tile.ln_gamma_2[i], edge - 1.0), at_least(tile.ln_gamma_1[i], edge + 1.0)
                tile.logit[side, i] = u = clip(select(side == 0, lean, rich), -_FAR, _FAR)
                tile.last_stable[side, i] = u + 4.0 * (2 * side - 1)
                tile.floor[side, i] = select(side == 0, -_FAR - 5.0, edge)
                tile.ceiling[side, i] = select(side == 0, edge, _FAR + 5.0)

    @compiled
    @named_after(activities)
    def find_valleys(tile: Tile, count: int, table: Table) -> int:
        """The first stable node between two gaps, on the lanes that are then `wanted`, and how many those are."""
        for i in range(count):
            tile.valley[i] = 2.0
        for node in NODES:
            for i in range(count):
                tile.trial[i] = node
            stability(tile, 0, count, table)
            for i in range(count):
                between = (tile.gap_start[i] < node) & (node < at_most(tile.gap_end[i], tile.valley[i]))
                tile.valley[i] = replaced(between & (tile.stability[i] > 0.0), node, tile.valley[i])
        total = 0
        for i in range(count):
            tile.wanted[i] = select(is_split(tile, i) & (tile.valley[i] < 1.0), 1.0, 0.0)
            total += tile.wanted[i] != 0.0
        return total

    @compiled
    @named_after(activities)
    def split(tile: Tile, count: int, table: Table) -> None:
        total, irregular = 0, 0
        for i in range(count):
            tile.wanted[i] = select(is_split(tile, i), 1.0, 0.0)
            tile.root[i] = replaced(is_split(tile, i), math.nan, tile.root[i])
            total += is_split(tile, i)
            irregular += is_split(tile, i) & (tile.irregular[i] != 0.0)
        # First across every gap at once, and then across the first alone, where there are two.
        for attempt in range(2 if irregular else 1 if total else 0):
            if attempt and not find_valleys(tile, count, table):
                break
            start_dilute(tile, count, table)
            for i in range(count if attempt else 0):
                tile.logit[1, i] = tile.last_stable[1, i] = _logit(tile.valley[i])
                tile.floor[1, i], tile.ceiling[1, i] = tile.ceiling[0, i], tile.floor[1, i]
            for i in range(count):
                tile.error[i] = tile.wanted[i]
            for _ in range(_ITERATIONS):
                evaluate_phases(tile, count, table)
                if _advance(tile, count) == 0:
                    break
            _keep_tie_line(tile, count)

    @compiled
    @named_after(activities)
    def step(tile: Tile, count: int, table: Table) -> None:
        """Leaves in `ln_trial` the logarithm of x after one step from the tie line in the outputs."""
        for i in range(count):
            tile.logit[0, i], tile.logit[1, i] = _logit(tile.x[i]), at_most(_logit(tile.x_other[i]), 36.0)
        evaluate_phases(tile, count, table)
        for i in range(count):
            tile.ln_trial[i] = tile.solved[i] + (1.0 - tile.x[i]) * tile.change[0, i]

    return split, step
