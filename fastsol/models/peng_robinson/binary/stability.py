"""The tangent-plane test for a whole tile, by descents from three trial phases (Michelsen's method).

Its verdicts are quick ones: where it can't be sure it sets `clearance` to NaN, and the search decides.
"""

import math

from fastsol.engine.jit import compiled, inlined
from fastsol.engine.roots import lock_step
from fastsol.engine.tile import Tile
from fastsol.engine.vector_math import at_least, at_most, bounded_exp, clip, log, replaced, select
from fastsol.models.peng_robinson import equation
from fastsol.models.peng_robinson.binary import mixing, phases
from fastsol.models.peng_robinson.binary.phases import OTHER, SOLUTION, TRIAL

CLEAR = 0.003  # a distance from the plane, in RT, that no small change of pressure can bring to zero
NEAR_CRITICAL = 0.02  # a stability below which a phase may have a twin too close for a descent to tell
SCRATCH = (
    *("logit", "plane_slope", "plane_height", "distance", "clearance", "reach"),
    *("solvent_eta", "last_eta", "last_stiffness", "leeway"),
)

_STRIDE = 0.9  # the share of the stability that may be lost within a stride, at worst
_MOST_STRIDES = 16
_PURE = 8.0  # the logit of a nearly pure start
_DENSEST_GAS = 0.3  # in eta
_DENSEST_VAPOUR = 0.15  # in B, twice the critical value; beyond it the liquid starts find any phase


@inlined
def _is_known(tile: Tile, k: int, i: int) -> bool:
    """Whether the trial phase has come into the basin of a phase that lies on the plane."""
    stiffness = at_most(tile.stiffness[k, i], tile.stiffness[TRIAL, i])
    apart = phases.separation(tile.swell[i], tile.w[k, i], tile.w[TRIAL, i])
    apart += phases.compression(tile.eta[k, i], tile.eta[TRIAL, i], stiffness)
    return apart < at_most(phases.stability(tile, k, i), tile.reach[i])


@compiled
def _descend(tile: Tile, count: int) -> None:
    phases.evaluate_trial(tile, count)
    for i in range(count):
        w, t = tile.w[TRIAL, i], tile.logit[i]
        major = at_least(w, 1.0 - w)
        mixing = log(major / tile.free[TRIAL, i]) - (1.0 - major) * abs(t)
        tile.distance[i] = mixing + tile.mean[TRIAL, i] - tile.plane_height[i] - w * tile.plane_slope[i]
    for i in range(count):
        tile.reach[i] = at_most(phases.stability(tile, TRIAL, i), 1.0)
        known = _is_known(tile, SOLUTION, i) | (_is_known(tile, OTHER, i) & (tile.solid[i] == 0.0))
        tile.error[i] = replaced(known & (tile.error[i] > 0.0) & (tile.distance[i] > -1e-9), 0.0, tile.error[i])
    for i in range(count):
        w, t, eta, distance = tile.w[TRIAL, i], tile.logit[i], tile.eta[TRIAL, i], tile.distance[i]
        gradient, stability = t + tile.slope[TRIAL, i] - tile.plane_slope[i], phases.stability(tile, TRIAL, i)
        # Plain substitution steps by the gradient and passes no minimum; Newton's may go further where no dip within
        # it could reach the plane.
        longest = at_least(abs(gradient), clip(4.0 * math.sqrt(abs(distance)), 0.5, 1.5))
        change = clip(-gradient / at_least(stability, NEAR_CRITICAL), -longest, longest)
        shift = tile.shift[TRIAL, i] / eta
        to_gain = abs(w * (1.0 - w) * gradient * change) + tile.stiffness[TRIAL, i] * shift * shift
        close = (abs(change) < 0.2) & (abs(shift) < 0.05) & (to_gain < 0.1 * abs(distance))
        close &= stability > NEAR_CRITICAL
        moving = tile.error[i] > 0.0
        done = moving & (close | (distance < -CLEAR))
        # A rival that is leaner than the solution comes nearer as that is diluted, and could be the first to appear.
        x = tile.w[SOLUTION, i]
        found = select((w < x) & (distance > 0.0) & (distance < x), math.nan, at_most(tile.clearance[i], distance))
        tile.clearance[i] = replaced(done, found, tile.clearance[i])
        tile.error[i] = replaced(done, 0.0, tile.error[i])
        tile.logit[i] = t + change
    for i in range(count):
        w = 1.0 / (1.0 + bounded_exp(-tile.logit[i]))
        tile.eta[TRIAL, i], tile.w[TRIAL, i] = phases.moved_eta(tile, TRIAL, i, w), w


_iterate = lock_step(_descend, 0.0, 24)


@compiled
def trace_back(tile: Tile, count: int) -> None:
    """Doubt a solution that can't be followed back to the pure solvent through stable states: it may not be the first.

    Each stride is short enough that the stability could not dip to zero within it. `leeway` is the least on the way.
    """
    for i in range(count):
        tile.w[TRIAL, i], tile.eta[TRIAL, i] = tile.w[SOLUTION, i], tile.eta[SOLUTION, i]
        tile.curvature[TRIAL, i], tile.stiffness[TRIAL, i] = tile.curvature[SOLUTION, i], tile.stiffness[SOLUTION, i]
        tile.shift[TRIAL, i], tile.drift[TRIAL, i] = 0.0, tile.drift[SOLUTION, i]
        tile.last_eta[i], tile.last_stiffness[i] = tile.eta[SOLUTION, i], tile.stiffness[SOLUTION, i]
        tile.error[i], tile.leeway[i] = select(tile.clearance[i] > 0.0, 1.0, 0.0), 1.0
    for _ in range(_MOST_STRIDES):
        unfinished = 0
        for i in range(count):
            w, eta, pure = tile.w[TRIAL, i], tile.eta[TRIAL, i], tile.solvent_eta[i]
            room, stiffness = at_most(phases.stability(tile, TRIAL, i), 1.0), tile.stiffness[TRIAL, i]
            separation = phases.separation(tile.swell[i], w, 0.0)
            softest = at_most(stiffness, equation.stiffness_at(tile.a0[i], pure))
            home = separation + phases.compression(eta, pure, softest) < _STRIDE * room
            ahead = at_least(separation, 25.0 * phases.separation(tile.swell[i], w, 0.8 * w))
            ahead += phases.compression(0.0, tile.drift[TRIAL, i] * w, stiffness)
            w *= 1.0 - at_most(math.sqrt(_STRIDE * room / ahead), 0.6)
            moved = phases.moved_eta(tile, TRIAL, i, w)
            # A low stability or stiffness is a small difference, which needs the exact density.
            tile.eta[TRIAL, i], tile.w[TRIAL, i] = select((room < 0.5) | (stiffness < 1.0), -eta, moved), w
            leap = phases.compression(eta, tile.last_eta[i], at_most(stiffness, tile.last_stiffness[i]))
            tile.last_eta[i], tile.last_stiffness[i] = eta, stiffness
            error = select((room > NEAR_CRITICAL) & (leap < 2.0 * room), select(home, 0.0, 1.0), math.nan)
            tile.leeway[i] = replaced((tile.error[i] > 0.0) & (room < tile.leeway[i]), room, tile.leeway[i])
            tile.error[i] = error = replaced(tile.error[i] > 0.0, error, tile.error[i])
            unfinished += error > 0.0
        if unfinished == 0:
            break
        phases.evaluate_trial(tile, count)
    for i in range(count):
        tile.clearance[i] = replaced(tile.error[i] != 0.0, math.nan, tile.clearance[i])


@inlined
def _liquid_eta(q: float, B: float) -> float:
    """The root at zero pressure of a fluid whose attraction stands in for the pressure too; at least a half."""
    q = at_least(q + 2.5 * B, 7.0)
    return (q - 2.0 + math.sqrt(q * (q - 8.0) + 8.0)) / (2.0 * (q - 1.0))


@inlined
def _start(tile: Tile, i: int, logit: float, dense: bool, wanted: bool) -> None:
    tile.logit[i] = logit
    tile.error[i] = select(wanted & (tile.clearance[i] > -CLEAR), 1.0, 0.0)
    tile.eta[TRIAL, i] = select(dense, 1.0, -equation.LEAST_B)


@compiled
def _run(tile: Tile, count: int) -> None:
    """A dense start is dense even where there is no such root: a trace of the other component may give it one."""
    wanted = 0
    for i in range(count):
        tile.w[TRIAL, i] = w = 1.0 / (1.0 + bounded_exp(-tile.logit[i]))
        q, B = mixing.mixed(mixing.mixture_at(tile, i), w)
        light = tile.eta[TRIAL, i] < 0.0
        tile.eta[TRIAL, i] = replaced(not light, _liquid_eta(q, B), tile.eta[TRIAL, i])
        tile.error[i] = error = replaced(light & (B > _DENSEST_VAPOUR), 0.0, tile.error[i])
        wanted += error > 0.0
    if wanted:
        _iterate(tile, count)
        for i in range(count):
            tile.clearance[i] = replaced(tile.error[i] > 0.0, math.nan, tile.clearance[i])


@compiled
def check(tile: Tile, count: int) -> None:
    """Lower `clearance` to the least distance of any other phase from the plane; NaN where a descent did not end.

    Both known phases must have been evaluated. Points whose clearance is NaN already take no part.
    """
    for i in range(count):
        x = at_least(tile.w[SOLUTION, i], 1e-300)
        tile.plane_slope[i] = log(x / (1.0 - x)) + tile.slope[SOLUTION, i]
    for i in range(count):
        ln_ratio = log((1.0 - tile.w[SOLUTION, i]) / tile.free[SOLUTION, i])
        tile.plane_height[i] = ln_ratio + phases.exponent(tile, SOLUTION, i, 0.0)
    for i in range(count):
        _start(tile, i, _PURE, True, True)
    _run(tile, count)
    for i in range(count):
        _start(tile, i, tile.plane_slope[i], False, True)  # the ideal gas
    _run(tile, count)
    for i in range(count):
        # The liquid beside a gaseous solution; else the twin of the other phase, on its way to the solution.
        x, solid, gas = tile.w[SOLUTION, i], tile.solid[i] != 0.0, tile.eta[SOLUTION, i] < _DENSEST_GAS
        w = x + select(solid, 0.0, select(gas, 0.1, 0.8) * (tile.w[OTHER, i] - x))
        dense = gas | (tile.eta[OTHER, i] < _DENSEST_GAS)
        _start(tile, i, log(at_least(w / (1.0 - w), 1e-300)), dense, gas | (not solid))
    _run(tile, count)
