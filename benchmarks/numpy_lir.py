"""The LIR solubility under the published rule in vectorised NumPy: the baseline for the compiled kernel.

Like the kernel, it takes coefficients once an isotherm, and one Newton step on the density for each on x. It starts
every point from infinite dilution, where the kernel starts most from a few solved on the same isotherm. It has no
fallback, range check or stability check, which the kernel pays for.
"""

import numpy as np

from tests.models.lir.reference import Fluid, R


def _times(first, second):
    """The product of two polynomials, given as lists of columns from the highest power down."""
    product = [0.0] * (len(first) + len(second) - 1)
    for i, a in enumerate(first):
        for j, b in enumerate(second):
            product[i + j] = product[i + j] + a * b
    return product


def _quadratic(q11, q12, q22):
    return [q11 - 2 * q12 + q22, 2 * (q12 - q22), q22]


def _horner(polynomial, x):
    """The value, the slope and half the curvature."""
    value, slope, curve = polynomial[0] * x + polynomial[1], polynomial[0], None
    for coefficient in polynomial[2:]:
        curve = slope if curve is None else curve * x + slope
        slope = slope * x + value
        value = value * x + coefficient
    return value, slope, curve


def _liquid_density(A, B, p):
    rho = np.sqrt((np.sqrt(A * A - 4 * B) - A) / (2 * B))  # at zero pressure
    for _ in range(20):
        s = rho * rho
        change = (p - rho * (1 + s * (A + B * s))) / (1 + s * (3 * A + 5 * B * s))
        rho = rho + change
        if np.abs(change).max() < 1e-5:
            break
    return rho


def _solute_fugacity(p, condensed, A, B, c, Bv, Cv):
    """Over RT, of the pure solute as a gas or as a liquid."""
    rho = gas_p = np.where(condensed, 1e-3, p)
    for _ in range(20):
        change = (gas_p - rho * (1 + rho * (Bv + Cv * rho))) / (1 + rho * (2 * Bv + 3 * Cv * rho))
        rho = rho + change
        if np.abs(change).max() < 1e-6:
            break
    fugacity = rho * np.exp(rho * (2 * Bv + 1.5 * Cv * rho))
    if condensed.any():
        A, B, c = (np.broadcast_to(column, p.shape)[condensed] for column in (A, B, c))
        rho = _liquid_density(A, B, p[condensed])
        s = rho * rho
        fugacity[condensed] = rho * np.exp(s * (1.5 * A + 1.25 * B * s) + c)
    return fugacity


def _solve(P, T, k12, vapour_pressure, A1, B1, c1, Bv, Cv, A2, B2, c2):
    """Isotherms as columns, against a row of pressures."""
    p, condensed = P / (1e3 * R * T), vapour_pressure <= P
    B_of_x = _quadratic(B1, np.sqrt(B1 * B2), B2)
    A_of_x = _times(B_of_x, _quadratic(A1 / B1, (k12 - 1) * np.sqrt(A1 / B1 * A2 / B2), A2 / B2))
    to_K1, to_K2 = np.exp(c1) / _solute_fugacity(p, condensed, A1, B1, c1, Bv, Cv), np.exp(c2) / p

    def evaluate(x, rho):
        (A, dA, ddA), (B, dB, ddB) = _horner(A_of_x, x), _horner(B_of_x, x)
        s = rho * rho
        Bs, dBs, Z = B * s, dB * s, p / rho - 1
        compliance = 1 / (1 + s * (3 * A + 5 * Bs))
        error, dZ = (s * (A + Bs) - Z) * compliance, s * (dA + dBs)
        dg = s * (0.5 * dA + 0.25 * dBs) - dZ * error
        mu_2 = s * (0.5 * A + 0.25 * Bs) + Z - x * dg
        expansion = dZ * compliance
        curvature = s * (ddA + 0.5 * ddB * s) - dZ * expansion
        return rho * np.exp(mu_2 + dg) * to_K1, rho * np.exp(mu_2) * to_K2, curvature, error, expansion

    rho = _liquid_density(A2, B2, p)
    K1, K2, curvature, _, expansion = evaluate(0.0, rho)
    henry = np.where((K2 < 1) & ~condensed, np.minimum((1 - K2) / np.maximum(K1 - K2, 1e-300), 100), np.nan)
    x = np.minimum(2 * henry / (1 + np.sqrt(1 + 5 * np.maximum(curvature, 0) * henry)), 0.6)
    rho = rho / (1 + expansion * x)
    for _ in range(12):
        K1, K2, curvature, error, expansion = evaluate(x, rho)
        y1, room, stability = x * K1, 1 - K2 + x * K2, 1 + x * (1 - x) * curvature
        miss, slope = room * (y1 - room), stability * (1 - K2) * (y1 + room)
        change = np.minimum(x * (slope - miss) / (slope + miss), 1.0) - x
        x, rho = x + change, rho / (1 + error + expansion * change)
        if not (np.abs(change) > 2e-6 * x).any():
            break
    return x, K1 * (x + (stability - 1) * change), 1e3 * rho


def solubility(solute, solvent, T, P, k12, rows=None):
    """x, x_other and the density on a grid; `rows` isotherms at a time, or all at once."""
    first, second = Fluid(solute, T), Fluid(solvent, T)
    columns = [T, np.broadcast_to(k12, T.shape), first.vapour_pressure]
    columns += [first.A, first.B, first.c, first.Bv, first.Cv, second.A, second.B, second.c]
    result, rows = np.empty((3, len(T), len(P))), rows or len(T)
    for start in range(0, len(T), rows):
        part = slice(start, start + rows)
        result[:, part] = _solve(P, *(column[part, None] for column in columns))
    return result
