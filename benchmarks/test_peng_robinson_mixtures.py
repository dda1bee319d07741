"""A solid in CO2 with a cosolvent. Each peer lends its fugacity coefficient to a secant iteration, and tests no
stability; fastsol tests that of the solvent and of the solution.
"""

import json
import tracemalloc
from functools import partial
from math import log

import numpy as np
import pytest
import xarray as xr

import fastsol as fs
from benchmarks import peers

# CO2, acetone and naphthalene
TC, PC, OMEGA = [304.13, 508.1, 748.4], [73.77e5, 46.92e5, 40.5e5], [0.2239, 0.3071, 0.302]
K = np.array([[0.0, 0.002, 0.096], [0.002, 0.0, 0.02], [0.096, 0.02, 0.0]])
PAIRS = ((0, 1), (0, 2), (1, 2))
T, Z, P = np.linspace(308.15, 318.15, 50), np.linspace(0.005, 0.02, 20), np.linspace(1.2e7, 3e7, 1000)
SAMPLE = {"T": slice(None, None, 24), "acetone": slice(None, None, 9), "P": slice(None, None, 66)}
NAME = "peng-robinson solid with a cosolvent"


def ours(T, P, z):
    co2, acetone, solid = (
        fs.substance(name, Tc=TC[c], Pc=PC[c], omega=OMEGA[c])
        for c, name in enumerate(("CO2", "acetone", "naphthalene"))
    )
    solid = fs.substance(solid, sublimation=peers.SUBLIMATION, solid_volume=peers.SOLID_VOLUME)
    parameters = {"k12": K[0, 2], "k.solvent.acetone": K[0, 1], "k.solute.acetone": K[1, 2], "vapour_correction": False}
    solvent = fs.mixture(co2, {acetone: z})
    return partial(fs.solubility, solid, solvent, T, P, model="peng-robinson", threads=1, **parameters)


def coolprop():
    from CoolProp import CoolProp

    names = [f"cosolvent-benchmark-{Tc}" for Tc in TC]
    units = {"Tc_units": "K", "pc_units": "Pa", "molemass": 0.1, "molemass_units": "kg/mol", "aliases": []}
    fluids = [
        {"name": n, "CAS": n, "Tc": TC[c], "pc": PC[c], "acentric": OMEGA[c]} | units for c, n in enumerate(names)
    ]
    CoolProp.add_fluids_as_JSON("PR", json.dumps(fluids))
    state = CoolProp.AbstractState("PR", "&".join(names))
    for pair in PAIRS:
        state.set_binary_interaction_double(*pair, "kij", K[pair])
    state.specify_phase(CoolProp.iphase_liquid)

    def ln_phi(z, T, P, y):
        state.set_mole_fractions([(1 - z) * (1 - y), z * (1 - y), y])
        state.update(CoolProp.PT_INPUTS, P, T)
        return log(state.fugacity_coefficient(2))

    return ln_phi


def teqp():
    import teqp

    model = teqp.canonical_PR(TC, PC, OMEGA, K)

    def ln_phi(z, T, P, y):
        fractions, ideal = np.array([(1 - z) * (1 - y), z * (1 - y), y]), P / (peers.R * T)
        A, B = model.get_a(T, fractions) * ideal / (peers.R * T), model.get_b(T, fractions) * ideal
        return log(model.get_fugacity_coefficients(T, fractions * (ideal / peers._compressibility(A, B, True)))[2])

    return ln_phi


def yaeos():
    import yaeos

    model = yaeos.PengRobinson76(np.array(TC), np.array(PC) / 1e5, np.array(OMEGA), yaeos.QMR(K, np.zeros((3, 3))))
    return lambda z, T, P, y: model.lnphi_pt([(1 - z) * (1 - y), z * (1 - y), y], P / 1e5, T, "liquid")[2]


PEERS = {"CoolProp": coolprop, "teqp": teqp, "yaeos": yaeos}


@pytest.mark.parametrize("peer", PEERS)
def test_peer(measure, peer):
    expected = ours(T[SAMPLE["T"]], P[SAMPLE["P"]], Z[SAMPLE["acetone"]])().x.stack(point=list(SAMPLE))
    ln_phi, points = PEERS[peer](), expected.point.values.tolist()

    def solve():
        return [peers.saturate(partial(ln_phi, z), T, P) for T, z, P in points]

    x = measure(f"{peer} solid with a cosolvent", solve, points=len(points), baseline=True)
    np.testing.assert_allclose(x, expected, rtol=1e-2 if peer == "yaeos" else 1e-6)


def test_checked(measure):
    against = {f"{peer} solid with a cosolvent": 100 for peer in PEERS}
    result = measure(NAME, ours(T, P, Z), points=T.size * Z.size * P.size, against=against, rounds=5)
    assert np.isfinite(result.x).all()


def test_short_isotherms(measure):
    """A tenth as many pressures, so fewer points share each test of stability."""
    result = measure(f"{NAME}, 100 pressures", ours(T, P[::10], Z), points=T.size * Z.size * 100, rounds=5)
    assert np.isfinite(result.x).all()


def test_scattered(measure):
    random = np.random.default_rng(0)
    axes = (xr.DataArray(random.uniform(axis[0], axis[-1], 20_000), dims="point") for axis in (T, P, Z))
    assert np.isfinite(measure(f"{NAME}, scattered", ours(*axes), points=20_000, rounds=5).x).all()


def test_a_gas_in_a_mixed_liquid(measure):
    liquid, axes = fs.mixture("decane", {"hexane": 0.3}), (np.linspace(310, 380, 50), np.linspace(5e5, 6e6, 1000))
    call = partial(fs.solubility, "CO2", liquid, *axes, threads=1, **{"k.decane.hexane": 0.0})
    assert not measure("peng-robinson gas in a mixed liquid", call, points=50_000, rounds=5).status.any()


def test_memory():
    call = ours(T, P, Z)
    call()
    tracemalloc.start()
    result = call()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak <= 1.3 * result.nbytes, peak / result.nbytes
