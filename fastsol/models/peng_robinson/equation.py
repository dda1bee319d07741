"""The Peng-Robinson equation for one fluid, in the packing fraction eta = b/v.

With q = a/(bRT) and B = bP/RT it reads B = eta/(1 - eta) - q eta^2/(1 + 2 eta - eta^2).
"""

import math

import numpy as np
from numpy.polynomial import Chebyshev, Polynomial

from fastsol.engine.jit import inlined
from fastsol.engine.vector_math import at_least, log, polynomial, select

OMEGA_A, OMEGA_B = 0.4572355289213822, 0.07779607390388846
CRITICAL_Q, CRITICAL_ETA = OMEGA_A / OMEGA_B, 0.2530765865415995
LEAST_B = 1e-100  # its square must not underflow
_WHOLE_ATTRACTION = math.atanh(math.sqrt(0.5)) * math.sqrt(0.5)


def _atanh_series() -> tuple[float, ...]:
    """atanh(u/sqrt 2)/(u sqrt 2) for u from 0 to 1, in powers of 2u^2 - 1: Taylor's series, economised."""
    taylor = Polynomial([0.5 ** (n + 1) / (2 * n + 1) for n in range(60)])(Polynomial([0.5, 0.5]))
    economised = taylor.convert(kind=Chebyshev).truncate(20).convert(kind=Polynomial)
    return tuple(np.real(economised.coef).tolist())


_ATANH = _atanh_series()


@inlined
def root_alpha(reduced_T: float, omega: float, revised: bool) -> float:
    original = 0.37464 + omega * (1.54226 - 0.26992 * omega)
    heavy = 0.379642 + omega * (1.48503 + omega * (0.016666 * omega - 0.164423))
    return 1.0 + select(revised & (omega > 0.491), heavy, original) * (1.0 - math.sqrt(reduced_T))


@inlined
def attraction(eta: float) -> float:
    """The integral of 1/(1 + 2 eta - eta^2) from 0, which is a logarithm; its series is over twice as fast."""
    void = 1.0 - eta
    return _WHOLE_ATTRACTION - void * polynomial(_ATANH, 2.0 * void * void - 1.0)


@inlined
def terms(eta: float) -> tuple[float, float]:
    """1/(1 - eta) and 1/(1 + 2 eta - eta^2)."""
    void, D = 1.0 - eta, 1.0 + eta * (2.0 - eta)
    per_both = 1.0 / (void * D)
    return D * per_both, void * per_both


@inlined
def stiffness_at(q: float, eta: float) -> float:
    """dB/d(eta), never below a trace."""
    repulsion, per_D = terms(eta)
    return at_least(repulsion * repulsion - 2.0 * q * (eta * per_D) * (1.0 + eta) * per_D, 1e-12)


@inlined
def ln_phi(q: float, B: float, eta: float) -> float:
    Z = B / eta
    return Z - 1.0 - q * attraction(eta) - log(Z * (1.0 - eta))
