"""The LIR equations as the model's description writes them, sharing no code with the kernels."""

import numpy as np
from numpy.polynomial import Chebyshev

import fastsol as fs

R = 8.31446261815324


def mix(rule, first, second, x, k12, sqrt=np.sqrt):
    """A and B of the mixture, from each fluid's (A, B, v)."""
    (A1, B1, v1), (A2, B2, v2) = first, second

    def quadratic(q11, q12, q22):
        return x**2 * q11 + 2 * x * (1 - x) * q12 + (1 - x) ** 2 * q22

    if rule == "published":
        B = quadratic(B1, sqrt(B1 * B2), B2)
        return B * quadratic(A1 / B1, -(1 - k12) * sqrt(abs(A1 / B1 * A2 / B2)), A2 / B2), B
    v, e1, e2 = x * v1 + (1 - x) * v2, B1 / v1**3, B2 / v2**3
    e = quadratic(e1, (1 - k12) * sqrt(e1 * e2), e2) / v
    t = x * (A1 / v1**2 + B1 / v1**4) + (1 - x) * (A2 / v2**2 + B2 / v2**4)
    return (t - e) * v**2, e * v**4


def densest_root(A, B, p):
    rho = np.sqrt(np.abs(A) / B) + (p / B) ** 0.2
    for _ in range(60):
        rho = rho - (rho + A * rho**3 + B * rho**5 - p) / (1 + 3 * A * rho**2 + 5 * B * rho**4)
    return rho


class Fluid:
    """A shipped fluid at temperatures inside its range."""

    def __init__(self, name, T):
        substance = fs.substance(name)
        table = substance.lir

        def curve(values, nodes="T"):
            return Chebyshev.fit(1 / np.array(table[nodes]), values, len(values) - 1)(1 / T)

        self.A, self.B, self.c, self.Bv, self.Cv = (curve(table[key]) for key in ("A", "B", "c", "Bv", "Cv"))
        with np.errstate(over="ignore"):
            self.vapour_pressure = np.exp(curve(np.log(table["vapour_pressure"]), "T_saturation"))
        self.vapour_pressure = np.where(max(table["T_saturation"]) > T, self.vapour_pressure, np.inf)
        self.critical_density = 1e-3 / substance.Vc
        self.constants = (self.A, self.B, 300 * substance.Vc)

    def ln_fugacity(self, T, P):
        """Over RT and in mol/L, as the other phase."""
        p = rho = P / (1e3 * R * T)
        critical = self.critical_density
        gas = (self.vapour_pressure > P) & (p < critical * (1 + self.Bv * critical + self.Cv * critical**2))
        gas |= (self.vapour_pressure > P) & np.isfinite(self.vapour_pressure)
        with np.errstate(all="ignore"):
            for _ in range(60):
                rho = rho - (rho + self.Bv * rho**2 + self.Cv * rho**3 - p) / (
                    1 + 2 * self.Bv * rho + 3 * self.Cv * rho**2
                )
            dense = densest_root(self.A, self.B, p)
            liquid = np.log(dense) + 1.5 * self.A * dense**2 + 1.25 * self.B * dense**4 + self.c
            return np.where(gas, np.log(rho) + 2 * self.Bv * rho + 1.5 * self.Cv * rho**2, liquid)


def vapour_fractions(solute, solvent, T, P, x, k12, rule):
    """The two terms that sum to 1 at saturation, and the density. A complex step gives the derivatives in x."""
    first, second, p = Fluid(solute, T), Fluid(solvent, T), P / (1e3 * R * T)
    A, B = mix(rule, first.constants, second.constants, x + 1e-30j, k12)
    rho = densest_root(A.real, B.real, p)

    def mu(share, weight, c):
        dA, dB = weight * A.imag * 1e30, weight * B.imag * 1e30
        return np.log(share * rho) + rho**2 / 2 * (3 * A.real + dA) + rho**4 / 4 * (5 * B.real + dB) + c

    return np.exp(mu(x, 1 - x, first.c) - first.ln_fugacity(T, P)), np.exp(mu(1 - x, -x, second.c)) / p, 1e3 * rho
