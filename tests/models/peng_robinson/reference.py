"""Answers for the Peng-Robinson tests that share no code with fastsol: teqp's solvers, and plain enumeration."""

from typing import NamedTuple

import numpy as np
import teqp
from scipy.optimize import brentq
from scipy.special import expit, log_expit

import fastsol as fs

R = 8.31446261815324
LOGITS = np.linspace(-60, 40, 5001)
# Tc, Pc and omega, from helium to a wax.
FLUIDS = np.array([
    (5.2, 2.27e5, -0.38), (33.1, 13e5, -0.22), (126.2, 34e5, 0.037), (190.6, 46e5, 0.011), (282.3, 50.4e5, 0.087),
    (304.1, 73.8e5, 0.224), (369.9, 42.5e5, 0.152), (373.1, 90e5, 0.1), (405.6, 113e5, 0.256), (507.8, 30.3e5, 0.3),
    (513.0, 81e5, 0.56), (562.0, 49e5, 0.21), (617.7, 21e5, 0.49), (647.1, 220.6e5, 0.344), (722.0, 14.8e5, 0.75),
    (748.4, 40.5e5, 0.302), (850.0, 8e5, 1.2),
])  # fmt: skip


class Binary(NamedTuple):
    solvent: tuple[float, float, float]
    solute: tuple[float, float, float]
    k12: float

    def substances(self, **solid):
        solvent, solute = (dict(zip(("Tc", "Pc", "omega"), fluid, strict=True)) for fluid in self[:2])
        return fs.substance("a solute", **solute, **solid), fs.substance("a solvent", **solvent)

    def solve(self, T, P, solid=None, **keywords):
        keywords = {"model": "peng-robinson", "k12": self.k12, "kappa": 1978} | keywords
        return fs.solubility(*self.substances(**solid or {}), T, P, **keywords)

    @property
    def peer(self):
        Tc, Pc, omega = zip(self.solvent, self.solute, strict=True)
        return teqp.canonical_PR(Tc, Pc, omega, np.array([[0, self.k12], [self.k12, 0]]))

    def profile(self, T, P, logits=LOGITS):
        """At each composition: the solute's fraction, ln(f/P) of solvent and solute, and the molar density."""
        Tc, Pc, omega = np.array([self.solvent, self.solute]).T
        root = np.abs(1 + _kappa(omega) * (1 - np.sqrt(T / Tc))) * Tc / T * np.sqrt(0.4572355289213822 * P / Pc)
        A_ij = np.outer(root, root) * (1 - self.k12 * (1 - np.eye(2)))
        B_i = 0.07779607390388846 * Tc / T * P / Pc
        signed = np.stack([-logits, logits], axis=1)
        z = expit(signed)
        A, B = ((z @ A_ij) * z).sum(axis=1)[:, None], (z @ B_i)[:, None]
        companion = np.zeros((len(z), 3, 3))
        companion[:, 0] = np.hstack([1 - B, B * (3 * B + 2) - A, B * (A - B - B * B)])
        companion[:, 1, 0] = companion[:, 2, 1] = 1
        roots = np.linalg.eigvals(companion)
        Z = np.where((roots.imag == 0) & (roots.real > B), roots.real, np.nan)
        pull = A / (8**0.5 * B) * np.log((Z + (1 + 2**0.5) * B) / (Z + (1 - 2**0.5) * B))
        best = np.nanargmin(Z - np.log(Z - B) - pull, axis=1)[:, None]
        Z, pull = np.take_along_axis(Z, best, 1), np.take_along_axis(pull, best, 1)
        ln_f = log_expit(signed) + B_i / B * (Z - 1 + pull) - np.log(Z - B) - 2 * pull * (z @ A_ij) / A
        return z[:, 1], ln_f[:, 0], ln_f[:, 1], P / (Z[:, 0] * R * T)

    def first_gap(self, T, P):
        """The indices in LOGITS of the ends of the convex hull's first tie line; None without one."""
        w, mu1, mu2, _ = self.profile(T, P)
        gibbs = (1 - w) * mu1 + w * mu2
        falls = np.flatnonzero(np.diff(mu2 - mu1) < 0)
        if not len(falls):
            return None
        high = falls[0] + 1

        def distances(k):
            return gibbs[high:] - (1 - w[high:]) * mu1[k] - w[high:] * mu2[k]

        low, last = 0, high - 1
        while last - low > 1:
            middle = (low + last) // 2
            low, last = (low, middle) if distances(middle).min() < 0 else (middle, last)
        return last, high + int(distances(last).argmin())

    def first_root(self, T, P, ln_solid):
        """The least fraction at which ln(f/P) of the solute is `ln_solid`, and the least distance from its tangent."""
        w, mu1, mu2, _ = self.profile(T, P)
        if not (mu2 > ln_solid).any():
            return None
        k = np.argmax(mu2 > ln_solid)
        logit = brentq(lambda t: self.profile(T, P, np.array([t]))[2][0] - ln_solid, *LOGITS[k - 1 : k + 1], xtol=1e-13)
        x, solvent, _, _ = self.profile(T, P, np.array([logit]))
        return x[0], ((1 - w) * (mu1 - solvent) + w * (mu2 - ln_solid)).min()


def _kappa(omega):
    """As teqp has it: the correlation of 1978 for heavy substances."""
    heavy = np.polyval([0.016666, -0.164423, 1.48503, 0.379642], omega)
    return np.where(omega > 0.491, heavy, np.polyval([-0.26992, 1.54226, 0.37464], omega))


def random_states(count, seed, solid=False):
    """Binaries with a T and a P each; a third lie close to a component's vapour pressure or critical point."""
    random = np.random.default_rng(seed)
    for _ in range(count):
        solvent, solute = (random.choice(choices) * random.uniform(0.97, 1.03, 3) for choices in (
            (FLUIDS[:12], FLUIDS[5:]) if solid else (FLUIDS, FLUIDS[2:])
        ))  # fmt: skip
        hottest = solute[0] if solid else max(solvent[0], solute[0])
        T, P = hottest * random.uniform(0.4, 0.7 if solid else 1.0), 10 ** random.uniform(4.5, 7.8)
        Tc, Pc, omega = solvent if solid or random.random() < 0.5 else solute
        if 0.4 < Tc / hottest < (0.7 if solid else 1.1) and random.random() < 0.6:
            T = Tc * random.uniform(0.85, 1.1)
            P = Pc * np.exp(5.373 * (1 + omega) * (1 - Tc / T) + random.normal(0, 0.1))
        yield Binary(tuple(solvent), tuple(solute), random.uniform(-0.1, 0.2)), T, P
