"""The tangent-plane test of a phase with any number of components, by descents from trial phases (Michelsen's method).

A lane whose descent has ended takes the next trial that waits, so no lane idles beside a slow one.
"""

import math

from fastsol.engine.jit import compiled, inlined
from fastsol.engine.tile import LANES, Field, Tile
from fastsol.engine.vector_math import at_least, at_most, bounded_exp, clip, log
from fastsol.models.peng_robinson.equation import stiffness_at
from fastsol.models.peng_robinson.multicomponent import phases
from fastsol.models.peng_robinson.multicomponent.mixing import MOST, place
from fastsol.models.peng_robinson.multicomponent.phases import DENSE, LIGHT, OTHER, SOLUTION, STABLE

ON_THE_PLANE = 1e-10  # a distance, in RT, that rounding could give

# Of a point: whether it knows two phases, and the nearest rival's distance from their tangent plane. Then of a lane.
SINGLES = ("paired", "margin", "rival_eta", "ln_total", "steps", "damping", "last_distance", "last_norm", "change")
ROWS: tuple[Field, ...] = (
    *((name, 2) for name in ("known_eta", "known_B", "known_stiffness", "room")),
    *((name, MOST) for name in ("plane", "ln_known", "rival", "ln_W")),
)

_IDEAL_GAS, _DENSER_TWIN, _LIGHTER_TWIN, _FIRST_PURE = range(4)
_ABSENT = -600.0  # as a logarithm
_DEEP = -0.05  # a distance that settles the matter
_MOST_STEPS = 400


@inlined
def _evaluate_known(tile: Tile, size: int, n: int, k: int) -> None:
    count = 0
    for entry in range(size):
        i = int(tile.queue[entry])
        if k == 0 or tile.paired[i] != 0.0:
            phases.assign_known(tile, count, i, n, k * OTHER, STABLE)
            count += 1
    if count:
        phases.evaluate(tile, count, n, True)
    for j in range(count):
        i = int(tile.owner[j])
        tile.known_eta[k, i], tile.known_B[k, i] = tile.packing[j], tile.B[j]
        tile.known_stiffness[k, i] = stiffness_at(tile.q[j], tile.packing[j])
        tile.room[k, i] = at_most(phases.local_stability(tile, j, n), 1.0)
        for c in range(n if k == 0 else 0):
            tile.ln_known[c, i] = log(tile.y[c, j]) if tile.y[c, j] > 1e-250 else _ABSENT
            tile.plane[c, i] = tile.ln_known[c, i] + tile.ln_phi[c, j]


@inlined
def _is_present(tile: Tile, c: int, i: int) -> bool:
    return tile.ln_known[c, i] > _ABSENT


@inlined
def _start(tile: Tile, lane: int, i: int, n: int, trial: int) -> bool:
    """Put a trial phase in a lane, unless it can show nothing new."""
    pure, mean = trial - _FIRST_PURE, 0.0
    if tile.margin[i] < _DEEP or (pure >= 0 and not (_is_present(tile, pure, i) and tile.known[pure, i] < 0.95)):
        return False
    if _IDEAL_GAS < trial < _FIRST_PURE and tile.room[0, i] > 0.6 and tile.known_stiffness[0, i] > 1.0:
        return False  # so far from a critical point there is no twin
    phases.assign(tile, lane, i, n, LIGHT if trial == _IDEAL_GAS or trial == _LIGHTER_TWIN else DENSE)  # noqa: SIM109
    for c in range(n if _IDEAL_GAS < trial < _FIRST_PURE else 0):
        tile.change[c] = math.sqrt(tile.unit_A[place(c, c), i])
        mean += tile.known[c, i] * tile.change[c]
    for c in range(n):
        if not _is_present(tile, c, i):
            tile.ln_W[c, lane] = _ABSENT
        elif trial == _IDEAL_GAS:
            tile.ln_W[c, lane] = tile.plane[c, i]
        elif pure >= 0:
            tile.ln_W[c, lane] = 0.0 if c == pure else tile.ln_known[c, i] - 5.0
        else:
            tile.ln_W[c, lane] = tile.ln_known[c, i] + tile.kind[lane] * clip(tile.change[c] / mean - 1.0, -1.5, 1.5)
    tile.steps[lane], tile.damping[lane], tile.last_distance[lane], tile.last_norm[lane] = 0.0, 1.0, math.inf, 0.0
    return True


@inlined
def _move(tile: Tile, source: int, lane: int, n: int) -> None:
    phases.assign(tile, lane, int(tile.owner[source]), n, tile.kind[source])
    for c in range(n):
        tile.ln_W[c, lane] = tile.ln_W[c, source]
    tile.steps[lane], tile.damping[lane] = tile.steps[source], tile.damping[source]
    tile.last_distance[lane], tile.last_norm[lane] = tile.last_distance[source], tile.last_norm[source]


@inlined
def _compose(tile: Tile, lanes: int, n: int) -> None:
    count = phases.whole_vectors(lanes)
    for j in range(lanes, count):
        for c in range(n):
            tile.ln_W[c, j] = 0.0
    for j in range(count):
        tile.total[j] = 0.0
    for c in range(n):
        for j in range(count):
            tile.y[c, j] = W = bounded_exp(tile.ln_W[c, j])
            tile.total[j] += W
    for j in range(count):
        tile.ln_total[j], tile.total[j] = log(tile.total[j]), 1.0 / tile.total[j]
    for c in range(n):
        for j in range(count):
            tile.y[c, j] *= tile.total[j]


@inlined
def compression(eta: float, other_eta: float, stiffness: float) -> float:
    """A bound on how far the local stability can dip between two densities."""
    return 16.0 * (eta - other_eta) ** 2 / stiffness


@inlined
def _is_known(tile: Tile, lane: int, i: int, n: int, k: int) -> bool:
    """Whether a trial has come so close to a known phase that no other minimum can lie between them."""
    eta = tile.packing[lane]
    left = 0.3 * tile.room[k, i] - compression(eta, tile.known_eta[k, i], tile.known_stiffness[k, i])
    if not left > 0.0:
        return False
    per_B, per_known_B = 1.0 / tile.B[lane], 1.0 / tile.known_B[k, i]
    for c in range(n):
        y, known = tile.y[c, lane], tile.known[k * OTHER + c, i]
        left -= 4.0 * ((y - known) ** 2 + (tile.sizes[c, lane] * (y * per_B - known * per_known_B)) ** 2)
    return left > 0.0


@inlined
def _note(tile: Tile, lane: int, i: int, n: int, distance: float) -> None:
    if distance < tile.margin[i]:
        tile.margin[i], tile.rival_eta[i] = distance, tile.packing[lane]
        for c in range(n):
            tile.rival[c, i] = tile.y[c, lane]


@inlined
def _descend(tile: Tile, lane: int, n: int) -> bool:
    """Take a step of successive substitution, and tell whether the descent goes on."""
    i, distance, norm, largest = int(tile.owner[lane]), 0.0, 0.0, 0.0
    for c in range(n):
        tile.ln_W[c, lane] -= tile.ln_total[lane]
        tile.change[c] = (
            tile.plane[c, i] - tile.ln_W[c, lane] - tile.ln_phi[c, lane] if _is_present(tile, c, i) else 0.0
        )
        distance -= tile.y[c, lane] * tile.change[c]
    known = _is_known(tile, lane, i, n, 0) or (tile.paired[i] != 0.0 and _is_known(tile, lane, i, n, 1))
    if (known and distance > -ON_THE_PLANE) or distance != distance:
        return False
    for c in range(n):
        if _is_present(tile, c, i):
            tile.change[c] += distance
            norm += tile.y[c, lane] * tile.change[c] ** 2
            largest = at_least(largest, abs(tile.change[c]) if tile.ln_W[c, lane] > 0.9 * _ABSENT else 0.0)
    tile.steps[lane] += 1.0
    settled = largest < 0.1 and norm < 2e-3 * abs(distance) * tile.room[0, i] ** 2 + 1e-22
    if settled or distance < _DEEP or tile.steps[lane] > _MOST_STEPS:
        _note(tile, lane, i, n, distance)
        return False
    phase, stride = int(tile.steps[lane]) % 4, tile.damping[lane]
    if distance > tile.last_distance[lane] + ON_THE_PLANE and phase != 1:  # it swings, as under strong attraction
        stride = tile.damping[lane] = at_least(0.5 * stride, 0.05)
    elif phase == 0 and 0.25 * tile.last_norm[lane] < norm:  # it creeps, so leap to the end of the geometric series
        ratio = at_most(math.sqrt(norm / tile.last_norm[lane]), 0.999)
        stride = at_least(
            stride, at_most(stride / (1.0 - ratio), 0.3 * at_least(tile.room[0, i], 0.0) ** 0.25 / largest)
        )
    tile.last_distance[lane], tile.last_norm[lane] = distance, norm
    for c in range(n):
        tile.ln_W[c, lane] = tile.ln_W[c, lane] + stride * tile.change[c] if _is_present(tile, c, i) else _ABSENT
    return True


@inlined
def _test(tile: Tile, size: int, n: int) -> None:
    for k in range(2):
        _evaluate_known(tile, size, n, k)
    for entry in range(size):
        tile.margin[int(tile.queue[entry])] = math.inf
    trial, entry, count = 0, 0, 0
    while size:
        while count < LANES and trial < _FIRST_PURE + n:
            count += _start(tile, count, int(tile.queue[entry]), n, trial)
            trial, entry = (trial, entry + 1) if entry + 1 < size else (trial + 1, 0)
        if count == 0:
            return
        _compose(tile, count, n)
        phases.evaluate(tile, count, n, False)
        for lane in range(count - 1, -1, -1):
            if not _descend(tile, lane, n):
                count -= 1
                if lane < count:
                    _move(tile, count, lane, n)


@compiled
def test(tile: Tile, size: int, n: int) -> None:
    """Set the `margin` of each point in the queue: negative if its SOLUTION is unstable, infinite with no rival."""
    if n == 3:  # the usual count gets a copy with its loops unrolled
        _test(tile, size, 3)
    else:
        _test(tile, size, n)


@inlined
def is_unstable(tile: Tile, i: int) -> bool:
    return tile.margin[i] < -ON_THE_PLANE


@compiled
def set_solution(tile: Tile, i: int, solvents: int, n: int, phase: int, x: float) -> None:
    """A composition on the line from the solvent to the solute."""
    for c in range(n):
        tile.known[phase + c, i] = tile.share[c, i] * (1.0 - x if c < solvents else x)
    tile.paired[i] = phase != SOLUTION
