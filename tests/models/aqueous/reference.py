"""The association model in mpmath, from its Helmholtz energy alone, in bar and litres."""

from mpmath import mp, mpf

R = mpf("0.0831446261815324")


def water(T):
    T = mpf(T)
    ln_K = -255.06413 + 13114.867 / T + 40.212445 * mp.log(T) - 0.055376243 * T
    return (-612.42 + 67.545 * T) / T**1.4, (0.13672 + 2.7457e-5 * T**1.2) / mp.sqrt(T), mp.exp(ln_K)


def residual(T, rho_A, rho_B, solute=(0, 0, 0)):
    """The residual Helmholtz energy per volume, over RT. `solute` is a, b and k."""
    (a_A, b_A, k), (a_B, b_B, K), rho = solute, water(T), rho_A + rho_B
    xi = b_A * rho_A + b_B * rho_B
    attraction = a_A * rho_A**2 + 2 * mp.sqrt(a_A * a_B) * (1 - k) * rho_A * rho_B + a_B * rho_B**2
    g = (4 * xi - 3 * xi**2) / (1 - xi) ** 2 - attraction / (rho * R * T)
    u = 2 / (1 + mp.sqrt(1 + 4 * K * R * T * rho_B * mp.exp(g)))
    return rho * g + rho_B * (2 * mp.log(u) + 1 - u)


def pure_water(T, rho):
    """P and ln f."""
    mu = mp.diff(lambda value: residual(T, 0, value), rho)
    return R * T * (rho + rho * mu - residual(T, 0, rho)), mp.log(rho * R * T) + mu


def saturation(T, liquid, vapour):
    """P and the two densities, from guesses of them."""

    def imbalance(rho, ln_rho):
        return [one - other for one, other in zip(pure_water(T, rho), pure_water(T, mp.exp(ln_rho)), strict=True)]

    rho, ln_rho = mp.findroot(imbalance, (liquid, mp.log(vapour)), tol=1e-30)
    return pure_water(T, mp.exp(ln_rho))[0], rho, mp.exp(ln_rho)


def henry(T, rho, solute):
    """H and the partial molar volume in water of this density."""

    def ln_H(density):
        return mp.log(density * R * T) + mp.diff(lambda value: residual(T, value, density, solute), 0)

    return mp.exp(ln_H(rho)), R * T * mp.diff(ln_H, rho) / mp.diff(lambda density: pure_water(T, density)[0], rho)
