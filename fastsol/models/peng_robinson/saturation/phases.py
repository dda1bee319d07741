"""A phase's Gibbs energy g over RT and its derivatives. Its density is a variable, so no cubic has to be solved."""

import math
from typing import NamedTuple

from fastsol.engine.jit import compiled, inlined
from fastsol.engine.tile import Table, Tile
from fastsol.engine.vector_math import at_least, at_most, bounded_exp, clip, log, select
from fastsol.models.peng_robinson.equation import CRITICAL_Q, OMEGA_B, attraction, root_alpha
from fastsol.physical_constants import GAS_CONSTANT
from fastsol.system.k12_line import REFERENCE_TEMPERATURE

INPUTS = ("Tc1", "Pc1", "omega1", "Tc2", "Pc2", "omega2", "k12", "k12_slope", "kappa_1978")
COEFFICIENTS = ("rise1", "floor1", "rise2", "floor2", "swell", "b_per_R")

VECTOR = 8  # loops run over whole multiples of it, since any lanes left over would go one by one

_LN_10 = math.log(10.0)
_MOST_STEPS = 40

Quadratic = tuple[float, float, float]


class Fluid(NamedTuple):
    """The mixture at one T and P, in units of the solvent's b."""

    a: Quadratic  # a/RT, in powers of w
    a_by_s: Quadratic
    swell: float  # b is 1 + swell w
    B1: float
    ln_B_by_s: float
    T: float
    P: float


class Phase(NamedTuple):
    """Derivatives follow the density that balances P. `shift`, `drift` and `swelling` say how e does that."""

    w: float
    rest: float  # 1 - w, without its rounding
    g: float  # as it stands, which is never below its value at the right density
    gain: float  # what the right density would take off g
    slope: float  # dg/dw
    stability: float  # d(slope)/dt: 1 in an ideal solution, and positive in a locally stable one
    stiffness: float  # d2g/de2
    g_by_s: float
    slope_by_s: float
    shift: float  # Newton's step in e
    drift: float  # de/dt
    swelling: float  # de/ds


@compiled
def prepare(tile: Tile, count: int, table: Table) -> None:
    """The root of each component's a/RT is rise/sqrt(T) - floor."""
    for i in range(count):
        revised = tile.kappa_1978[i] != 0.0
        coldest1, coldest2 = root_alpha(0.0, tile.omega1[i], revised), root_alpha(0.0, tile.omega2[i], revised)
        size = tile.Tc1[i] / tile.Pc1[i]
        b2 = tile.Tc2[i] / (tile.Pc2[i] * size)
        scale1, scale2 = math.sqrt(CRITICAL_Q), math.sqrt(CRITICAL_Q * b2)
        tile.rise1[i], tile.floor1[i] = scale1 * coldest1 * math.sqrt(tile.Tc1[i]), scale1 * (coldest1 - 1.0)
        tile.rise2[i], tile.floor2[i] = scale2 * coldest2 * math.sqrt(tile.Tc2[i]), scale2 * (coldest2 - 1.0)
        tile.swell[i], tile.b_per_R[i] = b2 - 1.0, OMEGA_B * size


@inlined
def logistic(t: float) -> tuple[float, float]:
    """The fraction whose logit is t, and the rest of 1."""
    ratio = bounded_exp(-abs(t))
    major = 1.0 / (1.0 + ratio)
    return select(t > 0.0, major, ratio * major), select(t > 0.0, ratio * major, major)


@inlined
def logit(fraction: float) -> float:
    return log(fraction / (1.0 - fraction))


@inlined
def _quadratic(a11: float, a12: float, a22: float) -> Quadratic:
    return a11, 2.0 * (a12 - a11), a11 - 2.0 * a12 + a22


@inlined
def fluid_at(tile: Tile, i: int, unknown: float) -> Fluid:
    """With the constants of lane i, and this value of the unknown T or P."""
    seeks_T = tile.seeks_T[i] != 0.0
    T, P = select(seeks_T, unknown, tile.T[i]), select(seeks_T, tile.P[i], unknown)
    per_root = 1.0 / math.sqrt(T)
    cold1, cold2 = tile.rise1[i] * per_root, tile.rise2[i] * per_root
    root1, root2, warming = cold1 - tile.floor1[i], cold2 - tile.floor2[i], tile.seeks_T[i]
    affinity = 1.0 - tile.k12[i] - tile.k12_slope[i] * (T - REFERENCE_TEMPERATURE)
    mean = abs(root1 * root2)
    mean_by_s = select(root1 * root2 < 0.0, 0.5, -0.5) * (cold1 * root2 + cold2 * root1)
    cross_by_s = affinity * mean_by_s - tile.k12_slope[i] * T * mean
    return Fluid(
        _quadratic(root1 * root1, affinity * mean, root2 * root2),
        _quadratic(-warming * cold1 * root1, warming * cross_by_s, -warming * cold2 * root2),
        tile.swell[i],
        P * tile.b_per_R[i] * per_root * per_root,
        1.0 - 2.0 * warming,
        T,
        P,
    )


@inlined
def mixed(fluid: Fluid, w: float) -> tuple[float, float]:
    """q and B."""
    a0, a1, a2 = fluid.a
    b = 1.0 + fluid.swell * w
    return (a0 + w * (a1 + w * a2)) / b, fluid.B1 * b


@inlined
def fractions(t: float, e: float) -> tuple[float, float, float]:
    """w, 1 - w and 1/eta: the first stage of `fluid_phase`. A hot loop runs faster as three, one for each stage."""
    w, rest = logistic(t)
    return w, rest, 1.0 + bounded_exp(-e)


@inlined
def integrals(swell: float, t: float, w: float, rest: float, per_eta: float) -> tuple[float, float]:
    """The second stage: the attraction's integral, and the entropy of mixing less ln(b)."""
    return attraction(1.0 / per_eta), log(at_least(w, rest) / (1.0 + swell * w)) - at_most(w, rest) * abs(t)


@inlined
def fluid_phase(fluid: Fluid, t: float, e: float) -> Phase:
    """g is 1 + ln(f/P) + ln(B1) of the mixture, with its entropy of mixing."""
    w, rest, per_eta = fractions(t, e)
    G, mixing = integrals(fluid.swell, t, w, rest, per_eta)
    return assembled(fluid, t, e, (w, rest, per_eta, G, mixing))


@inlined
def assembled(fluid: Fluid, t: float, e: float, stages: tuple[float, float, float, float, float]) -> Phase:
    (a0, a1, a2), (d0, d1, d2), (w, rest, per_eta, G, mixing) = fluid.a, fluid.a_by_s, stages
    eta, b = 1.0 / per_eta, 1.0 + fluid.swell * w
    void, D = 1.0 - eta, 1.0 + eta * (2.0 - eta)
    per_both = 1.0 / (b * D)
    per_b, per_D = D * per_both, b * per_both
    growth, Z, cohesion = fluid.swell * per_b, fluid.B1 * b * per_eta, eta * per_D
    q, q_by_s = (a0 + w * (a1 + w * a2)) * per_b, (d0 + w * (d1 + w * d2)) * per_b
    q_by_w, q_by_both = (a1 + 2.0 * a2 * w) * per_b - q * growth, (d1 + 2.0 * d2 * w) * per_b - q_by_s * growth
    stiffness = void * (Z - q * cohesion * per_D * (1.0 - eta * (2.0 + eta)))
    compliance, work = 1.0 / stiffness, fluid.ln_B_by_s * Z
    miss, coupling = void * (Z + q * cohesion) - 1.0, void * (growth * Z + q_by_w * cohesion)
    shift, swelling = miss * compliance, void * (work + q_by_s * cohesion) * compliance
    curvature = growth * growth - 2.0 * (a2 * per_b - q_by_w * growth) * G - coupling * coupling * compliance
    return Phase(
        w,
        rest,
        Z - q * G + e + mixing,
        0.5 * miss * shift,
        t + growth * (Z - 1.0) - q_by_w * G - coupling * shift,
        1.0 + w * rest * curvature,
        stiffness,
        work - q_by_s * G,
        growth * work - q_by_both * G - coupling * swelling,
        shift,
        coupling * compliance * w * rest,
        swelling,
    )


@inlined
def solid_phase(g: float, g_by_s: float) -> Phase:
    """A phase so stiff and stable that no step moves it."""
    return Phase(1.0, 0.0, g, 0.0, 0.0, 1e100, 1.0, g_by_s, 0.0, 0.0, 0.0, 0.0)


@compiled
def solid_energy(tile: Tile, i: int, fluid: Fluid) -> tuple[float, float]:
    """The solid's g and dg/ds."""
    T, warming = fluid.T, tile.seeks_T[i]
    shifted = at_least(T + tile.sublimation_c[i], 1e-9)
    ln_p0 = _LN_10 * (tile.sublimation_a[i] - tile.sublimation_b[i] / shifted)
    ln_p0_by_s = warming * _LN_10 * tile.sublimation_b[i] * T / (shifted * shifted)
    p0, volume, to_B = bounded_exp(ln_p0), tile.solid_volume[i] / (GAS_CONSTANT * T), tile.b_per_R[i] / T
    ln_B0, ln_B0_by_s = ln_p0 + log(to_B), ln_p0_by_s - warming
    g = 1.0 + ln_B0
    g_by_s = ln_B0_by_s
    B0 = p0 * to_B * (1.0 + fluid.swell)
    if tile.vapour_correction[i] != 0.0 and B0 > 1e-18:
        own = Fluid(fluid.a, fluid.a_by_s, fluid.swell, p0 * to_B, ln_B0_by_s, T, p0)
        e = at_most(log(B0), 0.0)
        for _ in range(_MOST_STEPS):
            vapour = fluid_phase(own, 100.0, e)
            g, g_by_s, sound = vapour.g - vapour.gain, vapour.g_by_s, vapour.stiffness > 0.0
            if sound and abs(vapour.shift) < 1e-8:
                break
            e += clip(vapour.shift, -0.5, 0.5) if sound else 0.5  # with no vapour at p0, on to the liquid
    return g + volume * (fluid.P - p0), g_by_s + volume * (fluid.ln_B_by_s * fluid.P - p0 * ln_B0_by_s)
