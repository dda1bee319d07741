"""From the traced lines to a guess of each root: the pieces of them on which a wanted phase has a given composition."""

import math

from fastsol.engine.jit import compiled, inlined
from fastsol.engine.tile import LANES, Field, Tile
from fastsol.engine.vector_math import at_least, at_most, bounded_exp, clip, replaced, select
from fastsol.models.peng_robinson.saturation import nodes, points
from fastsol.models.peng_robinson.saturation.coexistence import NEAR_CRITICAL, corrected, separation, swapped
from fastsol.models.shared.inverse import request

# A piece is a segment, with one of its phases as the given one, and the range of that phase's t.
_FROM, _TO, _NODE, _TURNED, _TRUST, _WIDTH = range(6)
_STABLE, _DOUBTFUL, _UNSTABLE = 0.0, 1.0, 2.0
SCRATCH: tuple[Field, ...] = (("pieces", 2 * nodes.CAPACITY * _WIDTH // LANES), "piece", "last_piece", "position")

_CLEAR = 0.01  # a clearance, in RT, whose sign holds from one node to the next


@inlined
def _entry(tile: Tile, piece: int, column: int) -> float:
    return tile.pieces[0, piece * _WIDTH + column]  # the rows follow each other in memory


@inlined
def _trust(tile: Tile, n: int, solid: bool) -> float:
    clearances = nodes.entry(tile, n, nodes.CLEARANCE), nodes.entry(tile, n + 1, nodes.CLEARANCE)
    stability = max(nodes.entry(tile, n, nodes.STABILITY), nodes.entry(tile, n + 1, nodes.STABILITY))
    if min(clearances) > _CLEAR:
        return _STABLE
    return _UNSTABLE if stability < 0.0 or (max(clearances) < -_CLEAR and not solid) else _DOUBTFUL


@compiled
def collect(tile: Tile, i: int) -> None:
    count = 0
    for n in range(nodes.total(tile)):
        solid = nodes.entry(tile, n, nodes.KIND) == nodes.SOLID
        for turned in range((1 if solid else 2) if nodes.entry(tile, n, nodes.LENGTH) > 0.0 else 0):
            ends = nodes.state(tile, n), nodes.state(tile, n + 1)
            ends = (swapped(ends[0]), swapped(ends[1])) if turned else ends
            wanted = False
            for u in ends:
                T = bounded_exp(u[4]) if tile.seeks_T[i] != 0.0 else tile.T[i]
                wanted = wanted or points.is_wanted(tile, i, u, solid, T)
            if wanted:
                low, high = min(ends[0][0], ends[1][0]), max(ends[0][0], ends[1][0])
                values = low, high, float(n), float(turned), _trust(tile, n, solid)
                for column in range(_WIDTH):
                    tile.pieces[0, count * _WIDTH + column] = values[column]
                count += 1
    tile.tally[nodes.PIECES] = count


@compiled
def _choose(tile: Tile, start: int, stop: int, low: float, high: float) -> tuple[int, int]:
    """Give each lane the next piece that holds its t. Returns how many have one, and their count of such pieces."""
    for i in range(start, stop):
        tile.piece[i] = -1.0
    hits = 0
    for piece in range(int(tile.tally[nodes.PIECES])):
        begin, end = _entry(tile, piece, _FROM), _entry(tile, piece, _TO)
        if begin <= high and end > low:
            if _entry(tile, piece, _TRUST) == _UNSTABLE and tile.checks[start] != 0.0:
                for i in range(start, stop):
                    spoilt = (tile.guess[0, i] >= begin) & (tile.guess[0, i] < end) & (tile.best_rank[i] == math.inf)
                    tile.root_verdict[i] = replaced(spoilt, request.PREEMPTED, tile.root_verdict[i])
                continue
            for i in range(start, stop):
                hit = (tile.guess[0, i] >= begin) & (tile.guess[0, i] < end) & (tile.last_piece[i] > piece)
                tile.piece[i] = replaced(hit, piece, tile.piece[i])
                hits += hit
    chosen = 0
    for i in range(start, stop):
        tile.last_piece[i], tile.active[i] = tile.piece[i], select(tile.piece[i] >= 0.0, 1.0, 0.0)
        tile.error[i], tile.with_solid[i] = 0.0, 0.0
        chosen += tile.piece[i] >= 0.0
    return chosen, hits


@compiled
def _interpolate(tile: Tile, piece: int, start: int, stop: int) -> None:
    n = int(_entry(tile, piece, _NODE))
    cubic, kind = nodes.segment(tile, n, _entry(tile, piece, _TURNED) != 0.0), nodes.entry(tile, n, nodes.KIND)
    per_span = 1.0 / (cubic[1][0] + cubic[2][0] + cubic[3][0])
    origin, a, b, c = cubic[0][0], cubic[1][0] * per_span, cubic[2][0] * per_span, cubic[3][0] * per_span
    # The first estimate is from the parabola with the slope of the flatter end, which may be a turning point.
    last = a + 2.0 * b + 3.0 * c
    lead = clip(select(a < last, a, 2.0 - last), 1e-9, 2.0)
    doubtful, travel = (
        select(_entry(tile, piece, _TRUST) == _STABLE, 0.0, 1.0),
        0.05 * nodes.entry(tile, n, nodes.LENGTH),
    )
    error, with_solid = select(kind == nodes.CRITICAL, 0.0, 1.0), select(kind == nodes.SOLID, 1.0, 0.0)
    for i in range(start, stop):
        share = (tile.guess[0, i] - origin) * per_span
        p = 2.0 * share / (lead + math.sqrt(at_least(lead * lead + 4.0 * (1.0 - lead) * share, 0.0)))
        for _ in range(2):
            p = clip(
                p - (p * (a + p * (b + p * c)) - share) / at_least(a + p * (2.0 * b + 3.0 * c * p), 1e-9), 0.0, 1.0
            )
        points.set_guess(tile, i, nodes.at(cubic, p))
        tile.position[i], tile.error[i], tile.with_solid[i] = p, error, with_solid
        tile.doubtful[i], tile.travel[i] = doubtful, travel


@compiled
def _slide(tile: Tile, i: int) -> None:
    """Find a root by moving along its line, where Newton's method at one composition is singular or noisy."""
    piece = int(tile.piece[i])
    n, solid = int(_entry(tile, piece, _NODE)), tile.with_solid[i] != 0.0
    cubic, position = nodes.segment(tile, n, _entry(tile, piece, _TURNED) != 0.0), tile.position[i]
    rising = math.copysign(1.0, cubic[1][0] + cubic[2][0] + cubic[3][0])
    low, high, u = 0.0, 1.0, nodes.at(cubic, position)
    for _ in range(50):
        guess = nodes.at(cubic, position)
        u, _, _, miss = corrected(tile, i, guess, solid, 1e-6)
        u = u if miss == miss else guess
        excess = u[0] - tile.guess[0, i]
        low, high = (low, position) if excess * rising > 0.0 else (position, high)
        if abs(excess) < 1e-11 or high - low < 1e-9:
            break
        position -= excess / (cubic[1][0] + position * (2.0 * cubic[2][0] + 3.0 * position * cubic[3][0]))
        position = position if low < position < high else 0.5 * (low + high)
    points.set_guess(tile, i, u)


@inlined
def _is_lost(tile: Tile, i: int) -> bool:
    noisy = (separation(points.guess_at(tile, i)) < 0.5 * NEAR_CRITICAL) & (tile.error[i] != 0.0)
    astray = not ((tile.error[i] <= points.TOLERANCE) & (tile.travel[i] > -1e-6))
    return (tile.active[i] != 0.0) & (astray | (noisy & (tile.with_solid[i] == 0.0)))


@compiled
def answer(tile: Tile, start: int, stop: int) -> None:
    """Try every piece that holds the composition of a pending lane."""
    low, high = math.inf, -math.inf
    for i in range(start, stop):
        pending = tile.pending[i] != 0.0
        tile.last_piece[i] = select(pending, math.inf, -1.0)
        low = at_most(low, select(pending, tile.guess[0, i], math.inf))
        high = at_least(high, select(pending, tile.guess[0, i], -math.inf))
    while True:
        chosen, hits = _choose(tile, start, stop, low, high)
        if chosen == 0:
            return
        first = start
        while first < stop:
            last = first + 1
            while last < stop and tile.piece[last] == tile.piece[first]:
                last += 1
            if tile.piece[first] >= 0.0:
                _interpolate(tile, int(tile.piece[first]), first, last)
            first = last
        points.converge(tile, start, stop, 5)
        lost = 0
        for i in range(start, stop):
            lost += _is_lost(tile, i)
        for i in range(start, stop if lost else start):
            if _is_lost(tile, i):
                _slide(tile, i)
                tile.error[i] = 0.0
        points.keep_best(tile, start, stop)
        if hits == chosen:
            return
