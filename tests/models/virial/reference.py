"""The virial forms written straight from their equations, and solved by brute force. Index 0 is the gas."""

import itertools

import numpy as np
from scipy.optimize import brentq

R = 8.31446261815324


class Gas:
    def __init__(self, coefficients):
        """From a result of `virial.coefficients` at one temperature."""
        self.RT = R * float(coefficients["T"])
        self.B, self.C = np.zeros((2, 2)), np.zeros((2, 2, 2))
        for letter, array in (("B", self.B), ("C", self.C)):
            for index in itertools.product((0, 1), repeat=array.ndim):
                array[index] = coefficients[letter + "".join(str(k + 1) for k in sorted(index))]

    def mixed(self, y):
        z = np.array([1 - y, y])
        return self.B @ z @ z, self.B[1] @ z, self.C @ z @ z @ z, self.C[1] @ z @ z

    def density(self, P, y):
        Bm, _, Cm, _ = self.mixed(y)
        roots = np.roots([Cm, Bm, 1, -P / self.RT])
        return min((root.real for root in roots if root.real > 0 and not root.imag), default=np.nan)

    def ln_phi(self, form, P, y):
        Bm, B2, Cm, C2 = self.mixed(y)
        p = P / self.RT
        if form == "pressure":
            return (2 * B2 - Bm) * p + (3 * C2 - 2 * Cm - 4 * Bm * B2 + 3 * Bm**2) * p**2 / 2
        rho = self.density(P, y)
        return 2 * B2 * rho + 1.5 * C2 * rho**2 + np.log(rho / p)

    def solubility(self, form, P, p0, Vs):
        """The first root from infinite dilution; NaN if the gas turns unstable before it."""
        solid = np.log(p0 / P) + self.ln_phi(form, p0, 1.0) + Vs * (P - p0) / self.RT

        def residual(ln_y):
            return ln_y + self.ln_phi(form, P, np.exp(ln_y)) - solid

        start = min(solid - self.ln_phi(form, P, 0.0), 0.0) - 2
        previous = start, residual(start)
        for ln_y in np.linspace(start, 0, 300)[1:]:
            value = residual(ln_y)
            if not value > previous[1]:
                break
            if value > 0:
                root = brentq(residual, previous[0], ln_y, xtol=1e-14)
                return np.exp(root) if abs(residual(root)) < 1e-9 else np.nan
            previous = ln_y, value
        return np.nan
