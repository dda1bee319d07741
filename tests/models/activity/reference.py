"""The models of a solid in a liquid written plainly: textbook activity coefficients, and a search on a fine grid."""

import numpy as np
from scipy.optimize import brentq
from scipy.special import expit
from thermo import unifac

from fastsol.substances.look_ups.unifac_groups import subgroups

R = 8.31446261815324
LOGITS = np.concatenate([np.arange(-120, -14, 1.0), np.arange(-14, 14, 0.004), np.arange(14, 30, 1.0)])


def numbered_groups(*substances):
    return [{subgroups()[name].group_id: count for name, count in each.unifac_groups.items()} for each in substances]


def thermo_unifac(solute, solvent, table=unifac.DOUFIP2016):
    return unifac.UNIFAC.from_subgroups(
        T=300.0,
        xs=[0.5, 0.5],
        chemgroups=numbered_groups(solute, solvent),
        version=1,
        subgroups=unifac.DOUFSG,
        interaction_data=table,
    )


def unifac_liquid(solute, solvent, T, margules=0.0):
    """x -> ln gamma of the solute and of the solvent, by subgroups, as Weidlich and Gmehling write it."""
    molecules = numbered_groups(solute, solvent)
    groups = [unifac.DOUFSG[number] for number in {*molecules[0], *molecules[1]}]
    counts = np.array([[molecule.get(group.group_id, 0) for group in groups] for molecule in molecules])
    Q = np.array([group.Q for group in groups])
    r, q = counts @ [group.R for group in groups], counts @ Q
    mains = [group.main_group_id for group in groups]
    complete = all(m == n or n in unifac.DOUFIP2016[m] for m in mains for n in mains)
    table = unifac.DOUFIP2016 if complete else unifac.DOUF2IP
    abc = np.array([[(0, 0, 0) if m == n else table[m][n] for n in mains] for m in mains])
    psi = np.exp(-abc @ [1 / T, 1, T])

    def of_groups(amounts):
        theta = amounts * Q / (amounts @ Q)[..., None]
        return Q * (1 - np.log(theta @ psi) - theta / (theta @ psi) @ psi.T)

    def ln_gammas(x):
        xs = np.stack([x, 1 - x], axis=-1)
        V, F, modified = (values / (xs @ values)[..., None] for values in (r, q, r**0.75))
        size = 1 - modified + np.log(modified) - 5 * q * (1 - V / F + np.log(V / F))
        size = size + margules * (1 - xs) ** 2
        return (size + of_groups(xs @ counts) @ counts.T - np.sum(counts * of_groups(counts), axis=1)).T

    return ln_gammas


def regular_liquid(V1, V2, D, T):
    def ln_gammas(x):
        phi = x * V1 / (x * V1 + (1 - x) * V2)
        return V1 * D * (1 - phi) ** 2 / (R * T), V2 * D * phi**2 / (R * T)

    return ln_gammas


def first_unstable(ln_gammas):
    """The least x at which the solute's activity falls as more is added; 1 if there is none."""
    x = expit(LOGITS[LOGITS < 14])
    falling = np.diff(np.log(x) + ln_gammas(x)[0]) < 0
    return x[np.argmax(falling)] if falling.any() else 1.0


def saturation(ln_gammas, ln_ideal):
    """The first root, and whether the solid oils out: a richer liquid is more stable, or the root is one."""
    x = expit(LOGITS)
    solute, solvent = np.array([np.log(x), np.log(expit(-LOGITS))]) + ln_gammas(x)
    above = np.argmax(solute > ln_ideal)
    assert above > 0
    root = np.exp(
        brentq(lambda u: u + ln_gammas(np.exp(u))[0] - ln_ideal, *np.log(x[above - 1 : above + 1]), xtol=1e-15)
    )
    distance = x * (solute - ln_ideal) + (1 - x) * (solvent - np.log1p(-root) - ln_gammas(root)[1])
    return root, bool(distance.min() < -1e-11 or first_unstable(ln_gammas) < root)


def tie_line(ln_gammas):
    """The first edge of the convex hull of the Gibbs energy that passes over other points, to the grid's step."""
    logits = np.concatenate([np.arange(-24, -8, 0.1), np.arange(-8, 8, 0.02), np.arange(8, 24, 0.1)])
    x = expit(logits)
    solute, solvent = np.log([x, expit(-logits)]) + ln_gammas(x)
    # A point is on the hull just if its tangent lies nowhere above the curve.
    distance = x * (solute - solute[:, None]) + expit(-logits) * (solvent - solvent[:, None])
    beaten = distance.min(axis=1) < -1e-12
    if not beaten.any():
        return None
    first = np.argmax(beaten)
    return logits[first], logits[first + np.argmin(np.append(beaten[first:], False)) - 1]
