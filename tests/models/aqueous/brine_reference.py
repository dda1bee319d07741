"""The `aqueous` model at one point, in plain Python, with textbook Peng-Robinson and IAPWS from the `iapws` package."""

import warnings

import numpy as np
from iapws import IAPWS95
from iapws._iapws import _Henry

import fastsol as fs

R, N = 8.31446261815324, 1 / 0.018015268
WATER = (647.096, 22.064e6, 0.3443)


def fugacity_coefficients(T, P, y, critical, k):
    """Water comes first. Of the roots, that of least Gibbs energy, unless the gas is mostly water."""
    Tc, Pc, omega = np.array(critical).T
    alpha = (1 + (0.37464 + 1.54226 * omega - 0.26992 * omega**2) * (1 - np.sqrt(T / Tc))) ** 2
    a, b = 0.4572355289213822 * alpha * P / Pc * (Tc / T) ** 2, 0.07779607390388846 * P / Pc * Tc / T
    pairs = np.sqrt(np.outer(a, a))
    pairs[0, 1:] *= 1 - np.array(k)
    pairs[1:, 0] = pairs[0, 1:]
    A, B = y @ pairs @ y, y @ b
    roots = np.roots([1, B - 1, A - 3 * B * B - 2 * B, B**3 + B * B - A * B])
    found = []
    for Z in sorted(root.real for root in roots if abs(root.imag) < 1e-12 and root.real > B):
        spacing = np.log((Z + (1 + 2**0.5) * B) / (Z + (1 - 2**0.5) * B))
        found.append(b / B * (Z - 1) - np.log(Z - B) - A / (8**0.5 * B) * (2 * pairs @ y / A - b / B) * spacing)
    return np.exp(found[-1] if y[0] >= 0.5 else min(found, key=lambda ln_phi: y @ ln_phi))


def equilibrium(dry, T, P, Na=0.0, K=0.0, Ca=0.0, Mg=0.0, SO4=0.0):
    """Each gas's molality, and the water in the gas. `dry` maps formulas to mole fractions."""
    gases, z, u = (
        [fs.substance(name.replace("C2H6", "ethane")) for name in dry],
        np.array(list(dry.values())),
        1 - 298.15 / T,
    )
    h0, h1, h2, v, k, L0, L1, L2 = np.array([gas.aqueous for gas in gases]).T
    s, wK, wCa, wMg, wSO4, c, t1, t2 = np.array([gas.salting_out for gas in gases]).T
    with warnings.catch_warnings(action="ignore"):
        henry = np.array([1e6 * _Henry(T, name, "H2O") for name in dry]) * np.exp(h0 + h1 * u + h2 * u * u)
    Pw, vw = 1e6 * IAPWS95._Vapor_Pressure(T), 1 / (N * IAPWS95._Liquid_Density(T))
    M, Cl = Na + wK * K + wCa * Ca + wMg * Mg + wSO4 * SO4, Na + K + 2 * (Ca + Mg - SO4)
    gamma = np.exp(s * (1 + t1 * u + t2 * u * u) * M / (1 + c * M))
    J = max(0.0, (Na + K + Cl) / 2 + 2 * (Ca + Mg) - 4 * SO4 - 0.8 * K)
    activity = np.exp(-(Na + K + Ca + Mg + Cl + SO4) / N * (0.89 + (0.04 * J + 0.005 * J * J) * (298.15 / T) ** 2))
    steam = Pw * fugacity_coefficients(T, Pw, np.ones(1), [WATER], [])[0]
    critical, bounded = [WATER, *((gas.Tc, gas.Pc, gas.omega) for gas in gases)], np.clip(u, -0.02, 0.45)
    y, molality = activity * Pw / P, 0 * z
    for _ in range(3):
        phi = fugacity_coefficients(T, P, np.array([y, *(z * (1 - y))]), critical, k)
        y = min(0.999999, activity * steam * np.exp(vw * (P - Pw) / (R * T)) / (phi[0] * P * (1 + molality.sum() / N)))
        ideal = z * (1 - y) * P * phi[1:] / (henry * np.exp(v * (1 + 0.52 * u) * (P - Pw) / (R * T)))
        molality = N * ideal * np.exp((L0 + L1 * bounded + L2 * bounded**2) * np.minimum(ideal, 0.3)) / gamma
    return molality, y
