from pathlib import Path

import mpmath
import numpy as np
import pandas as pd
import pytest
from CoolProp import CoolProp
from hypothesis import given
from hypothesis import strategies as st

import fastsol as fs
from fastsol.models.lir import constants as lir_constants
from tests.expecting import FLAGGED, expects
from tests.invariants import aard, check_wild_points, meaning, points, wild_points
from tests.models.lir import reference as lir_reference

# Parsafar and Keshavarzi's Tables 1 and 3, and the coefficients recovered from Table 1.
PAPER = pd.read_csv(Path(__file__).parents[2] / "data/lir_tables_1_3.csv")
PAPER_T = [273.15, 293.15, 310.15]
PAPER_AMMONIA = {"T": PAPER_T, "A": [-6.14593e-3, -5.67233e-3, -5.31824e-3], "B": [4.0499e-6, 3.95296e-6, 3.88064e-6]}
LIKE = (-5.6723e-3, 3.9530e-6, 0.02), (-2.9251e-3, 8.3350e-7, 0.017)
UNLIKE = (-5.45e-3, 9.66e-6, 0.028), (-0.1685, 1.298e-3, 0.077)


def fluids(constants, T=300.0):
    names = ("first test fluid", "second test fluid")
    return [
        fs.substance(fs.Substance(name), lir={"T": [T], "A": [A], "B": [B]}, Vc=v / 300)
        for name, (A, B, v) in zip(names, constants, strict=True)
    ]


@pytest.mark.parametrize(
    ("rule", "constants", "state", "expected"),
    [
        ("published", LIKE, (293.15, 2e5, 0.4, 0.0), (48.300053955, -4.0550381412, -3.8828552643)),
        ("published", LIKE, (293.15, 2e5, 0.4, -0.1), (49.519051447, -4.538982064, -3.9891684008)),
        ("one-fluid", UNLIKE, (303.15, 2.5e6, 0.3, 0.06), (13.126708679, -0.67724922298, -6.4966733167)),
    ],
)
def test_reference_values(rule, constants, state, expected):
    T, P, x, k12 = state
    found = fs.lir.state(*fluids(constants, T), T, P, x, k12=k12, mixing=rule, anchored=False)
    np.testing.assert_allclose([found.density / 1e3, found.mu_solute, found.mu_solvent], expected, rtol=1e-9)


@given(st.sampled_from(["published", "one-fluid"]), st.floats(0.01, 0.99), st.floats(-0.1, 0.1), st.floats(1e6, 1e8))
def test_potentials_are_derivatives_of_the_helmholtz_energy(rule, x, k12, P):
    constants = LIKE if rule == "published" else ((-7e-3, 9.66e-6, 0.028), UNLIKE[1])
    found = fs.lir.state(*fluids(constants), 300, P, x, k12=k12, mixing=rule, anchored=False)
    rho = mpmath.mpf(float(found.density)) / 1000

    def energy(n1, n2):
        A, B = lir_reference.mix(rule, *constants, n1 / (n1 + n2), k12, mpmath.sqrt)
        return A * (n1 + n2) ** 3 / 2 + B * (n1 + n2) ** 5 / 4

    with mpmath.workdps(30):
        expected = [float(mpmath.diff(energy, (x * rho, (1 - x) * rho), order)) for order in ((1, 0), (0, 1))]
    np.testing.assert_allclose([found.mu_solute, found.mu_solvent], expected, rtol=1e-9, atol=1e-10)


def test_the_quartic_gives_the_potential():
    x = np.linspace(0, 1, 9)
    q = fs.lir.quartic(*fluids(LIKE), 300, k12=-0.1, anchored=False)
    state = fs.lir.state(*fluids(LIKE), 300, 2e5, x, k12=-0.1, mixing="published", anchored=False)
    half = (state.density / 1e3) ** 2 / 2
    x = state.x
    quartic = q.a * x**4 + q.b * x**3 + (q.c1 + q.c2 * half) * x**2 + (q.d1 + q.d2 * half) * x + q.e1 + q.e2 * half
    np.testing.assert_allclose(half * quartic, state.mu_solute, rtol=1e-11)
    (A1, B1, _), (A2, B2, _) = LIKE
    B12, r12 = np.sqrt(B1 * B2), -1.1 * np.sqrt(A1 / B1 * A2 / B2)
    np.testing.assert_allclose(q.a, -(B1 - 2 * B12 + B2) * (A1 / B1 - 2 * r12 + A2 / B2), rtol=1e-11)


def test_the_three_parts_of_the_pure_potential():
    T, A_covolume, A_attraction, B = np.array([250.0, 320.0]), 1.2e-3, 2.0, 4e-6
    fluid = fs.substance("ammonia", lir={"T": T, "A": A_covolume - A_attraction / T, "B": [B, B]})
    pure = fs.lir.pure(fluid, 280, 1e6, anchored=False)
    rho = pure.density / 1e3
    expected = [1.5 * A_covolume * rho**2, -1.5 * A_attraction / 280 * rho**2, 1.25 * B * rho**4]
    np.testing.assert_allclose([pure.covolume, pure.attraction, pure.repulsion], expected, rtol=1e-8)
    shipped = fs.lir.pure("ammonia", 280, 1e6)
    np.testing.assert_allclose(shipped.covolume + shipped.attraction + shipped.repulsion + shipped.anchor, shipped.mu)


@pytest.mark.parametrize(("solute", "solvent", "P"), [("ammonia", "water", 2e6), ("CO2", "benzene", 8e6)])
@expects(FLAGGED)
def test_limits_and_gibbs_duhem(solute, solvent, P):
    def mu(x):
        state = fs.lir.state(solute, solvent, 295, P, x)
        return state.mu_solute + np.log(state.density), state.mu_solvent + np.log(state.density)

    pure = [fs.lir.pure(fluid, 295, P) for fluid in (solute, solvent)]
    np.testing.assert_allclose([mu(1.0)[0], mu(0.0)[1]], [p.mu + np.log(p.density) for p in pure], rtol=1e-10)
    np.testing.assert_allclose(mu(1e-12)[0], mu(0.0)[0], rtol=1e-10)
    x = np.linspace(0.05, 0.95, 10)
    slopes = [(ahead.values - behind.values) / 2e-5 for ahead, behind in zip(mu(x + 1e-5), mu(x - 1e-5), strict=True)]
    np.testing.assert_allclose(x * slopes[0] + (1 - x) * slopes[1], 0, atol=1e-7)


def test_solubility_tends_to_henrys_law():
    result = fs.solubility("N2", "benzene", 300, 2e4, model="lir")
    H = fs.henry("N2", "benzene", 300, model="lir").H
    np.testing.assert_allclose(result.x * H, result.x_other * 2e4, rtol=1e-3)


@expects(FLAGGED)
def test_the_papers_29_points():
    data = {"T": PAPER.T_K, "P": PAPER.P_atm * 101325, "x": PAPER.x_measured}
    plain = fs.solubility("ammonia", "water", points(data["T"]), points(data["P"]), model="lir", k12=0)
    assert aard(plain.x, data["x"]) <= 0.16
    assert fs.fit(data, "ammonia", "water", model="lir").aard <= 0.06


@pytest.mark.parametrize(
    ("file", "rows", "limit"),
    [
        ("ammonia_in_water", "T_K < 375", 0.06),
        ("gases_in_liquids", "solute == 'carbon dioxide' and solvent == 'benzene' and x < 0.7", 0.04),
        ("gases_in_liquids", "solute == 'nitrogen' and solvent == 'benzene'", 0.04),
    ],
)
def test_shipped_pairs(measurements, file, rows, limit):
    data = measurements(file).query(rows)
    result = fs.solubility(data.solute.iloc[0], data.solvent.iloc[0], points(data.T_K), points(data.P_Pa), model="lir")
    assert aard(result.x, data.x) <= limit


@pytest.mark.parametrize(("solute", "solvent"), [("ammonia", "water"), ("CO2", "benzene"), ("N2", "benzene")])
@expects(FLAGGED)
def test_a_million_wild_points_satisfy_their_equation(solute, solvent):
    result = check_wild_points(lambda T, P: fs.solubility(solute, solvent, T, P, model="lir"), 10**6)
    ok = result.isel(point=result.status == 0)
    assert ok.x.size > 3000
    k12 = ok.attrs["k12"] + ok.attrs["k12_slope"] * (ok["T"].values - 298.15)
    y1, y2, density = lir_reference.vapour_fractions(
        solute, solvent, ok["T"].values, ok.P.values, ok.x.values, k12, ok.mixing
    )
    np.testing.assert_allclose(y1 + y2, 1, atol=1e-9, rtol=0)
    np.testing.assert_allclose(ok.x_other, y1, rtol=1e-9)
    np.testing.assert_allclose(ok.density, density, rtol=1e-9)


@pytest.mark.parametrize(
    ("solute", "solvent", "rule"),
    [("ammonia", "water", "published"), ("CO2", "decane", "one-fluid"), ("hexane", "methanol", "one-fluid")],
)
@expects(FLAGGED)
def test_the_root_is_the_first_from_infinite_dilution(solute, solvent, rule):
    random = np.random.default_rng(2)
    T, P, k12 = random.uniform(275, 290, 400), 10 ** random.uniform(4, 7.3, 400), random.uniform(-0.15, 0.3, 400)
    result = fs.solubility(solute, solvent, points(T), points(P), model="lir", k12=points(k12), mixing=rule)
    x = 1 / (1 + np.exp(-np.linspace(-16, 9, 1500)))[:, None]
    with np.errstate(all="ignore"):  # at compositions that have no liquid
        y1, y2, _ = lir_reference.vapour_fractions(solute, solvent, T, P, x, k12, rule)
    saturated = y1 + y2 > 1
    first = np.where(saturated.any(axis=0), x[saturated.argmax(axis=0), 0], np.nan)
    np.testing.assert_allclose(result.x, first, rtol=0.02)


@expects(FLAGGED)
def test_statuses():
    def status(T, P, solute="ammonia", solvent="water", **parameters):
        return meaning(fs.solubility(solute, solvent, T, P, model="lir", **parameters))

    assert status(300, 2e5) == "ok"
    assert status(350, 1e4) == "no_solvent_phase"
    assert status(300, 2e6) == "miscible"
    assert status(260, 1e5) == "extrapolated"
    assert status(306, 7.5e6, "CO2", k12=0.3) == "extrapolated"
    assert status(280, 4.1e6, "CO2", "benzene", k12=0.16) == "metastable"


@expects(FLAGGED)
def test_any_k12_ends_in_a_status():
    T, P = wild_points(20_000)
    k12 = points(np.random.default_rng(0).standard_cauchy(20_000))
    assert not (fs.solubility("CO2", "benzene", T, P, model="lir", k12=k12).status == 6).any()


@expects(FLAGGED)
def test_shipped_densities_are_within_half_a_per_cent_of_coolprop():
    shipped = lir_constants._shipped()
    assert len(shipped) >= 60
    random = np.random.default_rng(0)
    for cas, entry in shipped.items():
        state = CoolProp.AbstractState("HEOS", entry["fluid"])
        T = np.concatenate([random.uniform(low, high, 30) for low, high in entry["coefficients"]["T_ranges"]])
        result = fs.lir.pure(cas, points(T), points(10 ** random.uniform(6, 8.3, len(T))))
        result = result.isel(point=result.status == 0)
        assert result.density.size, entry["fluid"]
        state.specify_phase(CoolProp.iphase_liquid)
        for t, P, density in zip(result["T"].values, result.P.values, result.density.values, strict=True):
            pressures = []
            for factor in (1.005, 0.995):
                state.update(CoolProp.DmolarT_INPUTS, density / factor, t)
                pressures.append(state.p())
            assert pressures[0] < P < pressures[1], (entry["fluid"], t, P)


@pytest.mark.parametrize("fluid", ["ammonia", "water", "benzene"])
def test_anchoring_gives_the_reference_fugacity(fluid):
    state = CoolProp.AbstractState("HEOS", fluid)
    state.update(CoolProp.PT_INPUTS, 2e6, 300)
    pure = fs.lir.pure(fluid, 300, 2e6)
    np.testing.assert_allclose(pure.density * lir_reference.R * 300 * np.exp(pure.mu), state.fugacity(0), rtol=0.003)


@pytest.mark.parametrize("vapour_pressure", [None, CoolProp.PropsSI("P", "T", [290, 300, 310], "Q", 0, "benzene")])
def test_a_users_fit_of_densities(vapour_pressure):
    T, P = (values.ravel() for values in np.meshgrid([290.0, 300.0, 310.0], np.linspace(1e5, 5e7, 8)))
    density = CoolProp.PropsSI("Dmolar", "T", T, "P", P, "benzene")
    own = fs.lir.fit_fluid("benzene", T, P, density, vapour_pressure=vapour_pressure)
    mine, shipped = (fs.solubility("CO2", solvent, 303, 3e6, model="lir") for solvent in (own, "benzene"))
    assert mine.attrs["solvent.lir_source"] == "user"
    np.testing.assert_allclose([mine.x, mine.density], [shipped.x, shipped.density], rtol=0.02)


def test_own_coefficients_need_an_anchor_or_say_so():
    with pytest.raises(fs.InputError, match="anchored=False"):
        fs.solubility(fs.substance("ammonia", lir=PAPER_AMMONIA), "water", 300, 1e5, model="lir")
    with pytest.raises(fs.InputError, match="one finite value for each T"):
        fs.substance("ammonia", lir=PAPER_AMMONIA | {"A": [1.0]})


@given(st.sampled_from(["ammonia water", "CO2 benzene", "hexane methanol"]), st.floats(-0.15, 0.3), st.booleans())
@expects(FLAGGED)
def test_an_isotherms_points_equal_those_solved_alone(pair, k12, linear):
    T, P = np.linspace(278, 400, 12), (np.linspace if linear else np.geomspace)(8e6, 2e3, 700)
    together = fs.solubility(*pair.split(), T, P, model="lir", k12=k12, derivatives=["T"])
    apart = [points(values.ravel()) for values in np.meshgrid(T, P)]
    alone = fs.solubility(*pair.split(), *apart, model="lir", k12=k12, derivatives=["T"])
    for name, tolerance in (("status", 0), ("x", 1e-9), ("x_other", 1e-9), ("density", 1e-9)):
        np.testing.assert_allclose(together[name].values.T.ravel(), alone[name], rtol=tolerance, err_msg=name)
    np.testing.assert_allclose(together.dlnx_dT.values.T.ravel(), alone.dlnx_dT, rtol=1e-6, atol=1e-8)


@expects(FLAGGED)
def test_henrys_constant_is_never_ok_far_below_the_coefficients_range():
    result = fs.henry("ethane", "propane", [f"{T} K" for T in (2, 8, 20, 60, 200)], model="lir", k12=0.0)
    assert list(result.status.values == 0) == [False] * 4 + [True] and not (result.H == 0).any()


@pytest.mark.parametrize(
    ("T", "P", "cause"),
    [(350, 1e4, "the solvent boils"), (260, 1e5, "T is outside the range"), (300, 2e6, "mixes in all proportions")],
)
def test_a_warning_gives_the_one_cause(T, P, cause):
    with pytest.warns(fs.FastsolWarning, match=f"{cause}[^;]*$"):
        fs.solubility("ammonia", "water", T, P, model="lir", k12=-0.1)


@expects(FLAGGED, "no fitted k12", "the interval is NaN")
def test_evidence_and_intervals():
    fitted = fs.solubility("ammonia", "water", [320, 380], 5e5, interval=True)
    assert fitted.attrs["evidence"] == "fitted" and (fitted.status == 0).all()
    assert 1.05 < (fitted.x_high / fitted.x)[0] < 1.2 < (fitted.x_high / fitted.x)[1]
    guessed, own = (fs.henry("methane", "hexane", 300, model="lir", interval=True, k12=k12) for k12 in (None, 0.1))
    assert (guessed.attrs["evidence"], own.attrs["evidence"]) == ("predicted", "yours")
    assert guessed.H_high > 3 * guessed.H and meaning(guessed) == "extrapolated"
    assert np.isnan(own.H_high) and meaning(own) == "ok"


@expects(FLAGGED)
def test_the_interval_covers_sources_left_out_of_the_fit(measurements):
    rows = pd.concat([measurements("gases_in_liquids"), measurements("ammonia_in_water").query("T_K > 375")])
    rows = rows.query("solute == 'ammonia' and solvent == 'water'")
    result = fs.solubility("ammonia", "water", points(rows.T_K), points(rows.P_Pa), interval=True)
    assert 0.8 < np.mean((result.x_low.values <= rows.x) & (rows.x <= result.x_high.values)) < 0.98


@expects(FLAGGED)
def test_the_gas_against_its_reference_equation():
    P = np.array([1e5, 2e6, 5e6, 7e6, 2e7])
    gas, state = fs.lir.gas("CO2", 303.15, P), CoolProp.AbstractState("HEOS", "CO2")
    for k in range(3):
        state.update(CoolProp.PT_INPUTS, P[k], 303.15)
        fugacity = gas.density[k] * lir_reference.R * 303.15 * np.exp(gas.mu[k])
        np.testing.assert_allclose([gas.density[k], fugacity], [state.rhomolar(), state.fugacity(0)], rtol=0.006)
    assert list(gas.status.values[[0, 1, 2, 4]]) == [0, 0, 0, 4]
    assert meaning(fs.lir.gas("ammonia", 293.15, 1e6)) == "metastable"


def test_a_saturated_liquid_has_the_potential_of_its_gas():
    result = fs.solubility("N2", "benzene", 300, 2e6, model="lir")
    liquid, gas = fs.lir.state("N2", "benzene", 300, 2e6, result.x.item()), fs.lir.gas("N2", 300, 2e6)
    np.testing.assert_allclose(liquid.mu_solute_total, gas.mu_total + np.log(result.x_other), rtol=1e-10)
