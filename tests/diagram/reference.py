"""Checks of a phase diagram that share no code with it: teqp's derivatives, and a stability test by brute force."""

from typing import NamedTuple

import numpy as np
import teqp

import fastsol as fs

R = 8.31446261815324
SUBSTANCES = {
    "CO2": (304.13, 73.77e5, 0.2239),
    "decane": (617.7, 21.03e5, 0.4884),
    "methane": (190.56, 45.99e5, 0.0114),
    "propane": (369.89, 42.51e5, 0.1521),
    "N2": (126.19, 33.96e5, 0.0372),
    "ethane": (305.32, 48.72e5, 0.0995),
    "naphthalene": (748.4, 40.5e5, 0.302),
}
_TRIALS = 1 / (1 + np.exp(-np.concatenate([np.linspace(-60, -12, 49), np.linspace(-12, 12, 1201), np.arange(12, 35)])))


class Binary(NamedTuple):
    """Each array has the solvent's value and then the solute's."""

    Tc: np.ndarray
    Pc: np.ndarray
    omega: np.ndarray
    k12: float

    def substances(self):
        return [fs.substance(f"fluid {k + 1}", Tc=self.Tc[k], Pc=self.Pc[k], omega=self.omega[k]) for k in (1, 0)]

    def diagram(self, **values):
        return fs.phase_diagram(*self.substances(), k12=self.k12, solute_phase="fluid", **values)

    def model(self):
        kappa = 0.37464 + 1.54226 * self.omega - 0.26992 * self.omega**2
        alpha = [{"type": "Mathias-Copeman", "c": [value, 0.0, 0.0]} for value in kappa]
        constants = {"Tcrit / K": list(self.Tc), "pcrit / Pa": list(self.Pc), "acentric": list(self.omega)}
        interaction = (self.k12 * (1 - np.eye(2))).tolist()
        return teqp.make_model(
            {"kind": "cubic", "model": {"type": "PR", **constants, "alpha": alpha, "kmat": interaction}}
        )


def named(solute, solvent, k12):
    return Binary(*np.array([SUBSTANCES[solvent], SUBSTANCES[solute]]).T, k12)


def random_binaries(count):
    """Constants that span those of real fluids, from nitrogen to heavy oils."""
    random = np.random.default_rng(13)
    for _ in range(count):
        Tc = np.exp(random.uniform(np.log(120), np.log(750), 2))
        omega = random.uniform(0, 1, 2) * Tc / 900
        yield Binary(Tc, np.exp(random.uniform(np.log(15e5), np.log(90e5), 2)), omega, random.uniform(-0.08, 0.2))


def largest_miss(binary, diagram, every=1):
    """The worst residual, by teqp, of the points' pressures, potentials and critical conditions."""
    model, misses = binary.model(), [0.0]
    columns = (diagram[name].values[::every] for name in ("T", "P", "x", "density", "kind"))
    for T, P, xs, densities, kind in zip(*columns, strict=True):
        xs = xs[np.isfinite(xs)]
        phases = [rho * np.array([1 - x, x]) for x, rho in zip(xs, densities, strict=False)]
        potentials = []
        for phase in phases:
            ideal = phase.sum() * R * T
            misses.append((model.get_pr(T, phase) + ideal - P) / (ideal + P))
            # 1 - x has lost its digits where the solvent is a trace.
            own = np.log(np.where(phase > [1e-6 * phase.sum(), 1e-200], phase, np.nan))
            potentials.append(own + model.build_Psir_gradient_autodiff(T, phase) / (R * T))
        misses += list(np.nan_to_num(np.array(potentials) - potentials[0]).ravel())
        if kind in ("critical", "end_point") and 1e-5 < xs[0] < 1 - 1e-5:
            rho = phases[0].sum()
            misses += list(
                model.get_criticality_conditions(T, phases[0]) * [rho, rho**2 * xs[0] * (1 - xs[0])] / (R * T)
            )
    return np.abs(misses).max()


def _ln_fugacities(binary, T, P, x):
    """Over P, on the root of least Gibbs energy, by the textbook's formulas."""
    kappa = 0.37464 + 1.54226 * binary.omega - 0.26992 * binary.omega**2
    Tr, Pr = T / binary.Tc, P / binary.Pc
    a, b = 0.4572355289213822 * (1 + kappa * (1 - Tr**0.5)) ** 2 * Pr / Tr**2, 0.07779607390388846 * Pr / Tr
    z = np.stack([1 - x, x], axis=1)
    shares = z @ (np.sqrt(np.outer(a, a)) * (1 - binary.k12 * (1 - np.eye(2))))
    A, B = (shares * z).sum(axis=1, keepdims=True), z @ b[:, None]
    companion = np.tile(np.eye(3, k=-1), (len(x), 1, 1))
    companion[:, 0] = np.hstack([1 - B, 3 * B**2 + 2 * B - A, A * B - B**2 - B**3])
    roots = np.linalg.eigvals(companion)
    Z = np.where((roots.imag == 0) & (roots.real > B), roots.real, np.nan)
    attraction = A / (8**0.5 * B) * np.log((Z + (1 + 2**0.5) * B) / (Z + (1 - 2**0.5) * B))
    best = np.arange(len(x)), np.nanargmin(Z - np.log(Z - B) - attraction, axis=1)
    Z, attraction = Z[best][:, None], attraction[best][:, None]
    return np.log(z) + b / B * (Z - 1) - np.log(Z - B) - attraction * (2 * shares / A - b / B)


def instability(binary, T, P, x):
    """How far the lowest of many trial phases lies below the tangent plane at x, in RT."""
    trials = _ln_fugacities(binary, T, P, np.append(_TRIALS, x))
    difference = trials[:-1] - trials[-1]
    return -((1 - _TRIALS) * difference[:, 0] + _TRIALS * difference[:, 1]).min()


def worst_instability(binary, diagram, samples):
    inner = np.abs(diagram.x.values[:, 0] - 0.5) < 0.5 - 1e-7
    points = np.flatnonzero(inner & (diagram.P.values > 1e3))  # lower, the liquid's root is lost in rounding
    chosen = points[np.linspace(0, len(points) - 1, min(samples, len(points))).astype(int)]
    T, P, x = diagram["T"].values, diagram.P.values, diagram.x.values[:, 0]
    return max((instability(binary, T[k], P[k], x[k]) for k in chosen), default=0.0)


def is_true(binary, kind, T, P, x):
    """Whether a peer's point is stable, and on the edge of a split as a point of any of these lines is."""
    if not (0 < x < 1) or instability(binary, T, P, x) > 1e-8:
        return False
    if kind == "llv":
        trials = _ln_fugacities(binary, T, P, np.append(_TRIALS, x))
        distance = ((trials[:-1] - trials[-1]) * np.c_[1 - _TRIALS, _TRIALS]).sum(axis=1)
        minima = (distance[1:-1] < distance[:-2]) & (distance[1:-1] < distance[2:]) & (distance[1:-1] < 1e-4)
        return minima.sum() >= 3
    u = np.log(x / (1 - x)) + np.array([-1e-3, 0, 1e-3])
    slope = np.diff(_ln_fugacities(binary, T, P, 1 / (1 + np.exp(-u))))[:, 0]
    return abs(slope[2] - slope[0]) < 1e-6 and abs(slope[2] - 2 * slope[1] + slope[0]) < 1e-8


def against_peer(binary, theirs, samples=8):
    """For a sample of the peer's points: the kind, the distance from our line in ln T or ln P, and the point."""
    chosen = {}
    for kind in ("critical", "llv", "end_point"):
        rows = theirs[kind]
        rows = rows[(rows[:, 0] > 0.3 * binary.Tc.min()) & (rows[:, 1] > 1e3) & (rows[:, 1] < 2e8)]
        chosen[kind] = rows[np.linspace(0, len(rows) - 1, min(samples, len(rows))).astype(int)]
    T, P, _ = np.vstack(list(chosen.values())).T
    ours = binary.diagram(T=T, P=P)
    own = np.log(np.c_[ours["T"], ours.P])
    for kind, rows in chosen.items():
        for row in rows:
            yield kind, np.abs(own[ours.kind == kind] - np.log(row[:2])).max(axis=1).min(initial=np.inf), row
