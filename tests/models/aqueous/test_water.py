import functools
import warnings

import numpy as np
import pytest
import xarray as xr
from CoolProp.CoolProp import PropsSI
from hypothesis import given
from hypothesis import strategies as st
from iapws._iapws import _Henry
from mpmath import mp
from numpy.testing import assert_allclose, assert_array_equal
from scipy.optimize import fsolve

import fastsol as fs
from fastsol import association
from fastsol.analysis.conversion import convert_henry
from fastsol.analysis.measures.henry import FORMS
from fastsol.engine.status import EXTRAPOLATED, INVALID_INPUT, METASTABLE, NO_SOLVENT_PHASE, OK
from fastsol.models.aqueous.association import hard_spheres
from fastsol.physical_constants import GAS_CONSTANT
from tests import invariants
from tests.expecting import FLAGGED, expects
from tests.invariants import meaning, points
from tests.models.aqueous import reference as water_reference

MODELS = ("association", "iapws")
HOTTEST = {"Ne": 543.15, "He": 553.15, "Ar": 563.15, "Kr": 523.15, "H2S": 523.15}
GASES = (*HOTTEST, "H2", "O2", "N2", "CO", "CO2", "Xe", "CH4")
HYDROCARBONS = ("benzene", "pentane", "cyclohexane", "hexane")
AIR = 0.20946
BINARY = {"a_A": 0.4, "b_A": 2e-5, "a_B": 0.6, "b_B": 9e-6, "k12": 0.05}
REACTIONS = {"K_A": 1e-7, "K_B": 3e-7, "K_solvation": 2e-7, "K_AB": 5e-8}
# Hu, Azevedo, Luedecke and Prausnitz, Table 1: degC, a, b and K in bar and litres, and z1 to z6.
TABLE_1 = np.array([
    [20, 6.757, 0.00946, 6.511, 0.727, 0.199, 0.0542, 0.0148, 0.00404, 0.0011],
    [50, 6.507, 0.00917, 0.983, 0.767, 0.179, 0.0416, 0.00968, 0.00225, 0.000524],
    [100, 6.168, 0.00881, 0.08563, 0.82, 0.148, 0.0266, 0.00479, 0.000863, 0.000155],
    [150, 5.884, 0.00853, 0.01357, 0.86, 0.121, 0.0169, 0.00238, 0.000333, 4.68e-05],
    [200, 5.641, 0.00831, 0.002881, 0.9, 0.09, 0.00901, 0.000901, 9.02e-05, 9.03e-06],
    [250, 5.426, 0.00814, 0.0007025, 0.938, 0.0584, 0.00364, 0.000227, 1.41e-05, 8.79e-07],
    [300, 5.244, 0.00805, 0.0001998, 0.964, 0.035, 0.00127, 4.62e-05, 1.68e-06, 6.11e-08],
])  # fmt: skip


def guideline(T, gas, liquid="H2O"):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return 1e6 * np.array([_Henry(value, gas, liquid) for value in np.atleast_1d(T)])


def named(formula):
    return {"D2": "deuterium", "C2H6": "ethane"}.get(formula, formula)


def fugacity(solute, T, P, **parameters):
    """The solute's, from the x that it causes."""
    x = fs.solubility(solute, "water", T, P, model="association", **parameters).x
    dilute = fs.henry(solute, "water", T, model="association", **parameters)
    above = P - association.saturation(T).vapour_pressure
    return x * dilute.H * np.exp(dilute.partial_molar_volume * above / (GAS_CONSTANT * T))


def test_golden_water():
    water = association.saturation([298.15, 523.15])
    assert_allclose([water.a_B[0], water.b_B[0], water.K_B[0]], [0.67051307924, 9.3996747731e-6, 4.6053430553e-5], 1e-9)
    assert_allclose(water.vapour_pressure, [3179.6384808, 4044153.0452], 1e-9)
    assert_allclose(water.liquid_density, [55384.963198, 44145.461287], 1e-9)
    assert_allclose(water.vapour_density, [1.4709785005, 1059.3476280], 1e-9)
    assert_allclose(water.liquid_monomers, [0.73397984442, 0.93569959799], 1e-9)


@pytest.mark.parametrize(
    ("gas", "T", "k_set", "H", "volume"),
    [
        ("Ar", 298.15, "printed", 39761.775993e5, 27.088753686e-6),
        ("CH4", 373.15, "printed", 60595.666623e5, 39.774874361e-6),
        ("H2", 473.15, "quadratic", 36004.014784e5, 32.103577420e-6),
    ],
)
def test_golden_henry(gas, T, k_set, H, volume):
    found = fs.henry(gas, "water", T, model="association", k_set=k_set)
    assert_allclose([found.H, found.partial_molar_volume], [H, volume], 1e-9)


def summary(state):
    return [state.pressure / 1e5, np.log(state.fugacity_A / 1e5), np.log(state.fugacity_B / 1e5), state.true_moles]


def test_golden_states():
    found = association.state("CO2", 373.15, "52.5 mol/L", 0.02, k_set="printed")
    assert_allclose(summary(found), [223.02979486, 4.5486645278, 0.039461727701, 0.79891220366], 1e-9)
    found = association.binary(400, 1e4, 0.4, w=[0, 0.5], **BINARY, **REACTIONS)
    assert_allclose(summary(found.isel(w=0)), [48.5035052032, 3.25237174274, 2.13391996792, 0.568811370228], 1e-9)
    assert_allclose([found.pressure[1], found.true_moles[1]], [-60.3276001289e5, 0.505531896541], 1e-9)


def test_golden_solubility():
    assert_allclose(fs.solubility("CO2", "water", 323.15, 1e7, model="association").x, 0.019569447248, 1e-9)
    dryness = 1 - association.saturation(323.15).vapour_pressure / 1e7
    assert_allclose(fugacity("CO2", 323.15, 1e7) / dryness, 65.815355140e5, 1e-9)


def test_two_phase_equilibrium_from_the_state_function():
    def imbalance(unknowns):
        phases = association.state("N2", 473.15, points(unknowns[:2]), points(unknowns[2:]))
        return [*(phases.pressure.values / 1e7 - 1), *np.diff(np.log([phases.fugacity_A, phases.fugacity_B])).ravel()]

    assert_allclose(
        fsolve(imbalance, [48e3, 2.6e3, 1.3e-3, 0.8], xtol=1e-12)[2:], [0.0013430126039, 0.79089616286], 1e-8
    )


@pytest.mark.parametrize("row", TABLE_1)
def test_true_mole_fractions_of_the_paper(row):
    T, constants = row[0] + 273.15, {"a_B": row[1] / 10, "b_B": row[2] / 1e3, "K_B": row[3] / 1e5}
    chains = association.chains(T)
    assert_allclose(chains.true_fraction, row[4:], atol=0.0025)  # a, b and K from their correlations

    def phases(ln_densities):
        return association.binary(T, np.exp(ln_densities), 0.0, a_A=0.0, b_A=1e-5, **constants)

    def imbalance(ln_densities):
        both = phases(ln_densities)
        return [np.diff(both.pressure)[0] / 1e8, np.diff(np.log(both.fugacity_B))[0]]

    water = association.saturation(T)
    u = phases(fsolve(imbalance, np.log([water.liquid_density, water.vapour_density]))).monomers_B.values[0]
    assert_allclose(u * (1 - u) ** np.arange(6), row[4:], atol=0.0011)  # b is printed to three digits


@pytest.mark.parametrize("phase", ["liquid", "vapour"])
def test_chains_add_up(phase):
    chains = association.chains([300.0, 500.0], 60, phase)
    assert_allclose([chains.true_fraction.sum("length"), chains.mass_fraction.sum("length")], 1, 1e-12)
    assert_allclose(chains.true_fraction.sel(length=1), association.saturation([300.0, 500.0])[f"{phase}_monomers"])


@pytest.mark.parametrize("T", [235.0, 251.0, 277.0, 340.0, 432.0, 573.0, 611.0, 647.0])
@expects(FLAGGED)
def test_saturation_and_henry_against_the_helmholtz_energy(T):
    water = association.saturation(T)
    gas = fs.substance("xenon", association=(8.7, 2.5e-5, 1.2e-5, 290.0))
    found = fs.henry(gas, "water", T, model="association", k12=0.03, k12_slope=2e-4, k12_curvature=-1e-6)
    with mp.workdps(40):
        P, liquid, vapour = water_reference.saturation(T, *(float(rho) / 1e3 for rho in list(water.values())[1:3]))
        k, reduced = 0.03 + 2e-4 * (T - 298.15) - 1e-6 * (T - 298.15) ** 2, (T / 290) ** 2
        H, volume = water_reference.henry(T, liquid, (87 / T**0.5, (0.025 + 0.012 * reduced) / (1 + reduced), k))
    expected = np.array([P * 1e5, liquid * 1e3, vapour * 1e3, H * 1e5, volume / 1e3 if T < 574 else np.nan], float)
    assert_allclose([*list(water.values())[:3], found.H, found.partial_molar_volume], expected, 1e-10)


@given(
    x=st.floats(0.01, 0.99), density=st.floats(10, 3e4), w=st.floats(0, 1), ln_K=st.tuples(*[st.floats(-25, -5)] * 4)
)
def test_general_binary_obeys_gibbs_duhem(x, density, w, ln_K):
    reactions = dict(zip(REACTIONS, np.exp(ln_K).tolist(), strict=True))
    step = 1e-7 * np.array([-1, 1])  # with strong solvation the fugacities bend sharply at x = 1/2
    for densities, fractions in ((density * (1 + step), x + 0 * step), (density + 0 * step, x + step)):
        ends = association.binary(400, points(densities), points(fractions), w=w, **BINARY, **reactions)
        potentials = x * np.diff(np.log(ends.fugacity_A)) + (1 - x) * np.diff(np.log(ends.fugacity_B))
        assert_allclose(np.diff(ends.pressure) / (density * GAS_CONSTANT * 400), potentials, rtol=1e-5, atol=1e-13)


@expects(FLAGGED)
def test_general_binary_at_extremes():
    random = np.random.default_rng(0)
    reactions = {name: points(10 ** random.uniform(-30, 10, 2000) * (random.random(2000) > 0.2)) for name in REACTIONS}
    x, w = (points(np.clip(random.uniform(-0.2, 1.2, 2000), 0, 1)) for _ in range(2))
    found = association.binary(400, points(10 ** random.uniform(-5, 4.5, 2000)), x, w=w, **BINARY, **reactions)
    assert (found.status == OK).all() and ((found.true_moles > 0) & (found.true_moles < 1 + 1e-12)).all()
    bad = association.binary(400, points([1e4, 1e4, -1, 1e6]), points([1.1, np.nan, 0.5, 0.5]), **BINARY)
    assert_array_equal(bad.status, [INVALID_INPUT] * 3 + [NO_SOLVENT_PHASE])


@expects(FLAGGED)
def test_pure_fugacity_over_the_whole_plane():
    """Against the least Gibbs energy among all the roots of the quintic, also around the critical point."""
    random, T, b, count = np.random.default_rng(0), 300.0, 1e-5, 4000
    near = random.choice([-1, 1], (2, count)) * 10 ** random.uniform(-7, -0.5, (2, count))
    alpha = np.append(10 ** random.uniform(-2, 2.4, count), hard_spheres.CRITICAL_ALPHA * (1 + near[0]))
    p = np.append(10 ** random.uniform(-4.5, 1, count), hard_spheres.CRITICAL_P * (1 + near[1]))
    least = []
    for one_alpha, one_p in zip(alpha, p, strict=True):
        roots = np.roots(np.polyadd(np.convolve([one_alpha, 0, one_p], [1, -3, 3, -1]), [-1, 1, 1, 1, 0]))
        xi = roots.real[(np.abs(roots.imag) < 1e-4) & (roots.real > 0) & (roots.real < 1)]
        least.append(np.min(np.log(xi) + (4 * xi - 3 * xi**2) / (1 - xi) ** 2 - one_alpha * xi + one_p / xi - 1))
    RT = GAS_CONSTANT * T
    solute = fs.substance("any", association=(points(alpha * b * RT * T**0.5), b, b, 100.0))
    P = points(p * RT / b)
    found = fugacity(solute, T, P, k12=1.0) / (1 - association.saturation(T).vapour_pressure / P)
    solved = np.isfinite(found.values)  # the rest have x above 1
    assert solved.mean() > 0.95
    assert_allclose(np.log(found * b / RT)[solved], np.array(least)[solved], atol=1e-7, rtol=0)


@pytest.mark.parametrize("gas", GASES)
def test_association_follows_the_guideline(gas):
    T = np.arange(293.15, HOTTEST.get(gas, 573.15) + 1, 10)
    found, expected = fs.henry(gas, "water", T, model="association"), guideline(T, gas)
    assert (found.status == OK).all()
    assert np.sqrt(np.mean(np.log(found.H.values / expected) ** 2)) <= 0.05
    if 0 < expected.argmax() < len(T) - 1:
        assert 0 < found.H.values.argmax() < len(T) - 1
        assert abs(T[found.H.values.argmax()] - T[expected.argmax()]) < 21


@pytest.mark.parametrize(
    ("gas", "liquid"),
    [(gas, "H2O") for gas in (*GASES, "C2H6", "SF6")]
    + [(gas, "D2O") for gas in ("He", "Ne", "Ar", "Kr", "Xe", "D2", "CH4")],
)
@expects(FLAGGED)
def test_iapws_matches_the_package(gas, liquid):
    T, solvent = np.linspace(260, 643, 50), {"H2O": "water", "D2O": "heavy water"}[liquid]
    assert_allclose(fs.henry(named(gas), solvent, T, model="iapws").H, guideline(T, gas, liquid), 1e-11)


@pytest.mark.parametrize("k_set", ["quadratic", "linear", "printed"])
def test_hydrocarbons_have_every_k_set(k_set):
    found = fs.henry(list(HYDROCARBONS), "water", 373.15, model="association", k_set=k_set)
    assert (found.status == OK).all() and (found.partial_molar_volume > 9e-5).all()
    # From the HKF parameters of Plyasunov and Shock (2001) and Shock and Helgeson (1990).
    assert_allclose(np.log(found.H / 1e5), [7.578, 11.860, 10.961, 12.846], atol=0.1 if k_set == "quadratic" else 0.8)


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize(
    ("gas", "most"),
    [("carbon dioxide", 0.08), ("methane", 0.05), ("nitrogen", 0.1), ("hydrogen", 0.15), ("hydrogen sulfide", 0.15),
     ("ethane", 0.08)],
)  # fmt: skip
@expects(FLAGGED)
def test_measured_solubilities(measurements, model, gas, most):
    data = measurements("gases_in_water").query("solute == @gas and 293 <= T_K <= 473.15 and 5e5 <= P_Pa <= 1e8")
    data = data[data.flag.isna()]
    found = fs.solubility(gas, "water", points(data.T_K), points(data.P_Pa), model=model)
    assert np.median(np.nan_to_num(np.abs(found.x.values / data.x - 1), nan=1.0)) <= most


def test_oxygen_from_air():
    found = fs.solubility("oxygen", "water", "25 degC", model="iapws", gas_fraction=AIR)
    assert meaning(found) == "ok"
    assert_allclose(fs.convert(found, "mg/L"), 8.26, 0.02)
    by_pressure = fs.solubility("oxygen", "water", "25 degC", model="iapws", partial_pressure=AIR * (101325 - 3169.8))
    assert_allclose(by_pressure.x, found.x, 1e-6)


@pytest.mark.parametrize("model", MODELS)
@given(T=st.floats(294, 350), gas=st.sampled_from(GASES))
def test_a_trace_obeys_henrys_law(model, T, gas):
    dilute = fs.henry(gas, "water", T, model=model)
    P = 1.03 * PropsSI("P", "T", T, "Q", 0, "water")
    found = fs.solubility(gas, "water", T, P, model=model, partial_pressure=1.0)
    assert_allclose(found.x * dilute.H, 1, atol=1e-7 * P)  # the fugacity coefficient: |B| < 240 cm^3/mol


@expects(FLAGGED)
def test_a_vapour_dissolves_until_it_condenses():
    found = fs.solubility("benzene", "water", 298.15, partial_pressure=[0, 100, 1000, 3e4, 9e4])
    assert_array_equal(found.status, [OK] * 3 + [EXTRAPOLATED] * 2)
    assert_allclose(found.x[:3] * fs.henry("benzene", "water", 298.15).H, [0, 100, 1000], 0.01)
    assert_allclose(found.x[3:], 4.1e-4, 0.15)
    # A liquid's own phase is nearly dry, so its solubility does not fall as water nears boiling.
    assert_allclose(*fs.solubility("benzene", "water", 340.0, [1.01e5, 5e5]).x, 0.01)


@pytest.mark.parametrize("solvent", ["water", "heavy water"])
@expects(FLAGGED)
def test_density_is_real_waters(solvent):
    T, P, fluid = np.linspace(278, 570, 12), np.array([1e7, 4e7, 1e8]), solvent.title().replace(" ", "")
    found = fs.solubility("argon", solvent, T, P, model="iapws", gas_fraction=0.0)
    assert_allclose(found.density, [PropsSI("Dmolar", "T", value, "P", P, fluid) for value in T], 3e-3)
    saturated = fs.henry("argon", solvent, np.linspace(278, 640, 40), model="iapws")
    assert_allclose(saturated.density, PropsSI("Dmolar", "T", saturated["T"].values, "Q", 0, fluid), 1e-4)


@pytest.mark.parametrize(
    ("model", "gas", "T", "P", "keywords", "expected"),
    [
        *((model, "N2", 400, 2.4e5, {}, "no_solvent_phase") for model in MODELS),
        *((model, "N2", 400, 2.5e5, {}, "ok") for model in MODELS),
        *((model, "N2", T, 3e7, {}, "no_solvent_phase") for model in MODELS for T in (200, 650)),
        *((model, "N2", 300, 1.1e8, {}, "extrapolated") for model in MODELS),
        *((model, "N2", 500, 3e7, {}, "extrapolated") for model in MODELS),
        *((model, "N2", 590, 2e7, {}, "extrapolated") for model in MODELS),
        ("association", "N2", 283, 1e5, {}, "extrapolated"),
        ("association", "N2", "20 degC", 1e5, {}, "ok"),
        ("association", "Kr", 540, 1e7, {}, "extrapolated"),
        ("iapws", "N2", 283, 1e5, {}, "ok"),
        ("iapws", "N2", 270, 1e5, {}, "extrapolated"),
        ("iapws", "CO2", 298, 1e7, {}, "ok"),
        ("iapws", "H2S", 298, 5e6, {}, "extrapolated"),
        ("iapws", "CO2", 450, 1e8, {}, "extrapolated"),
        ("iapws", "O2", 298, 2e6, {"gas_fraction": AIR}, "extrapolated"),
        ("iapws", "O2", 298, 1e5, {"partial_pressure": 1e5}, "extrapolated"),
        ("iapws", "O2", 298, 1e5, {"gas_fraction": np.nan}, "invalid_input"),
        ("association", "CO2", 298, 5e6, {"k12": -0.5}, "miscible"),
    ],
)
@expects(FLAGGED)
def test_status(model, gas, T, P, keywords, expected):
    assert meaning(fs.solubility(gas, "water", T, P, model=model, **keywords)) == expected


@expects(FLAGGED)
def test_a_bad_share_on_an_axis_is_flagged():
    assert_array_equal(fs.solubility("O2", "water", 298, gas_fraction=[-1, 0, 1, 2]).status, [5, 0, 0, 5])
    assert_array_equal(fs.solubility("O2", "water", 298, partial_pressure=[-1, 0, np.inf]).status, [5, 0, 5])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: fs.solubility("O2", "water", 298, gas_fraction=21), "from 0 to 1"),
        (lambda: fs.solubility("O2", "water", 298, partial_pressure=-1), "negative"),
        (lambda: fs.solubility("O2", "water", 298, gas_fraction=0.2, partial_pressure=2e4), "not both"),
        (lambda: fs.solubility("O2", "ethanol", 298, model="iapws"), "not in ethanol"),
        (lambda: fs.solubility("O2", "heavy water", 298, model="association"), "not in heavy water"),
        (lambda: fs.solubility("ammonia", "water", 298, model="association"), "needs association of ammonia"),
        (lambda: fs.henry("benzene", "water", 298, model="iapws"), "needs iapws of benzene"),
        (lambda: fs.henry("O2", "water", 298, model="association", k_set="cubic"), "quadratic"),
        (lambda: association.binary(400, 1e4, 0.4, a_A=0.4), "needs the parameter a_B"),
        (lambda: fs.henry("O2", "water", 298, model="association", chains=[0, 0.5]), "chains is 1"),
        (lambda: association.chains(300, 0), "longest"),
        (lambda: association.estimate_solute("unobtainium", M=0.1), "Tc"),
        (lambda: convert_henry(fs.henry("O2", "water", 298), "dimensionless"), "air/water"),
        (lambda: convert_henry(fs.henry("O2", "water", 298), "furlongs"), "Bunsen"),
        (lambda: convert_henry(fs.solubility("O2", "water", 298), "Bunsen"), "henry returns"),
    ],
)
def test_errors_name_the_cause(call, message):
    with pytest.raises(fs.InputError, match=message):
        call()


@expects(FLAGGED)
def test_default_models():
    assert {fs.henry(gas, "water", 300).model for gas in (*GASES, "ethane", "SF6")} == {"iapws"}
    assert {fs.solubility(gas, "water", 300).model for gas in ("He", "Ne", "Kr", "Xe", "CO", "SF6")} == {"iapws"}
    chosen = {liquid for liquid in HYDROCARBONS if fs.solubility(liquid, "water", 300).model == "association"}
    assert chosen == {"benzene", "cyclohexane", "hexane"}


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize(
    ("gas", "T", "P", "keywords", "cause"),
    [
        ("N2", 400, 2e5, {}, "boils"),
        ("N2", 200, 2e5, {}, "frozen"),
        ("N2", 650, 3e7, {}, "critical point"),
        ("N2", 500, 3e7, {}, "205 bar"),
        ("CO2", 450, 1e8, {}, "x is above 0.03"),
        ("ethane", 295, 7e6, {"gas_fraction": 0.9}, "would condense"),
        ("O2", 300, 2e6, {"gas_fraction": AIR}, "not named"),
        ("O2", 300, 1e5, {"partial_pressure": 1e5}, "no room"),
        ("O2", 300, 1e5, {"gas_fraction": [2.0]}, "more than the whole"),
    ],
)
def test_a_warning_gives_its_one_cause(model, gas, T, P, keywords, cause):
    with pytest.warns(fs.FastsolWarning, match=cause) as caught:
        fs.solubility(gas, "water", T, P, model=model, **keywords)
    assert str(caught[0].message).count(". ") == 1


@pytest.mark.parametrize(
    ("model", "keywords", "evidence"),
    [
        ("iapws", {}, "fitted"),
        ("iapws", {"solute.iapws_B": 4.0}, "yours"),
        ("association", {}, "fitted"),
        ("association", {"k12": 0.0}, "yours"),
        ("association", {"k12_slope": 0.0}, "yours"),
        ("association", {"chains": 1}, "yours"),
    ],
)
@expects("the interval is NaN")
def test_only_shipped_constants_have_an_interval(model, keywords, evidence):
    for question, name in ((fs.solubility, "x"), (fs.henry, "H")):
        found = question("CO2", "water", 320, model=model, interval=True, **keywords)
        assert found.evidence == evidence
        assert bool(found[name] < found[f"{name}_high"] < 1.5 * found[name]) == (evidence == "fitted")


@pytest.mark.parametrize("model", MODELS)
@expects(FLAGGED)
def test_the_interval_holds_measured_solubilities(measurements, model):
    table, inside = measurements("gases_in_water").query("T_K <= 523.15 and P_Pa <= 1e8 and solute != 'propane'"), []
    for gas, rows in table[table.flag.isna()].groupby("solute"):
        found = fs.solubility(gas, "water", points(rows.T_K), points(rows.P_Pa), model=model, interval=True)
        inside += list((found.x_low.values <= rows.x) & (rows.x <= found.x_high.values))
    assert 0.85 <= np.mean(inside) <= 0.95


def test_a_given_k12_replaces_the_shipped_polynomial():
    henry = functools.partial(fs.henry, "H2", "water", [298.15, 400], model="association")
    shipped = henry()
    assert_allclose(henry(**{name: shipped.attrs[name] for name in ("k12", "k12_slope", "k12_curvature")}).H, shipped.H)
    constant = henry(k12=shipped.attrs["k12"])
    assert constant.attrs["k12_slope"] == constant.attrs["k12_curvature"] == 0
    assert_allclose(constant.H[0], shipped.H[0])


def test_a_solute_of_ones_own(measurements):
    propane = association.estimate_solute("propane")
    with pytest.warns(fs.FastsolWarning) as caught:
        assert meaning(fs.solubility(propane, "water", 350, 1e6)) == "extrapolated"
    assert "no fitted k12" in str(caught[0].message)
    rows = measurements("gases_in_water").query("solute == 'propane' and T_K > 293")
    data = {"T": rows.T_K.values, "P": rows.P_Pa.values, "x": rows.x.values}
    assert fs.fit(data, propane, "water", model="association", parameters=["k12", "k12_slope"]).aard < 0.1


@expects(FLAGGED)
def test_a_gas_of_ones_own_under_iapws():
    oxygen = fs.substance("oxygen")
    twin = fs.substance("twin", iapws=oxygen.iapws, Tc=oxygen.Tc, Pc=oxygen.Pc)
    found, expected = (fs.solubility(gas, "water", 300, [1e5, 4e6, 1e7], model="iapws") for gas in (twin, oxygen))
    assert_allclose(found.x, expected.x, 0.01)
    assert_array_equal(found.status, [OK, OK, EXTRAPOLATED])


@pytest.mark.parametrize(("model", "name", "value"), [("association", "k12", 0.02), ("iapws", "solute.iapws_A", -8.4)])
def test_a_fit_recovers_its_parameter(model, name, value):
    data = fs.solubility("CO2", "water", points([300, 320, 350]), points([1e6, 5e6, 2e7]), model=model, **{name: value})
    assert_allclose(fs.fit(data, "CO2", "water", model=model).parameters[name], value, 1e-6)


def test_henry_forms():
    T = 298.15
    result = fs.henry(["O2", "CO2"], "water", [T, 350.0])
    forms = {form: convert_henry(result, form) for form in FORMS}
    assert len({array.name for array in forms.values()}) == len(FORMS)
    assert all(array.attrs.keys() == {"units", "long_name"} for array in forms.values())
    oxygen = {form: float(array.sel(solute="O2", T=T)) for form, array in forms.items()}
    expected = [1.268e-5, 1.285e-3, 1.272e-3, 7.885e4, 0.7782, 31.81, 0.03144, 0.02880]
    assert_allclose(list(oxygen.values()), expected, 1e-3)
    xr.testing.assert_identical(convert_henry(result, "mol/(m³ Pa)"), forms["mol/(m^3 Pa)"])
    assert_allclose(convert_henry(result, "M/atm", density="1 mol/L"), 101325 / result.H)


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("gas", ["He", "CO2", "SF6"])
@expects(FLAGGED)
def test_invariants(model, gas):
    solve = functools.partial(fs.solubility, gas, "water", model=model)
    result = invariants.check_wild_points(solve)
    assert (result.density > 0).equals(result.status <= METASTABLE)
    invariants.check_independence(solve, np.linspace(270, 600, 40), np.geomspace(1e4, 2e8, 150))
    T, _ = invariants.wild_points(20_000)
    dilute = fs.henry(gas, "water", T, model=model)
    assert_array_equal(dilute.status <= EXTRAPOLATED, (T >= 235) & (T < 647.096))
    assert (dilute.H > 0).equals(dilute.status <= EXTRAPOLATED)


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize(("T", "P"), [(295.0, 1e5), (295.0, 1e7), (320.0, 9e6), (450.0, 5e7), (540.0, 1e7)])
@expects(FLAGGED)
def test_derivatives(model, T, P):
    own = (
        ["k12", "k12_slope", "k12_curvature"] if model == "association" else [f"solute.iapws_{part}" for part in "ABC"]
    )
    names = ["T", "P", "solute.association_a0", "solute.association_b1", *own]
    solve = functools.partial(fs.solubility, "CO2", "water", model=model)
    invariants.check_derivatives(solve, T, P, names)
    for name, value in (("gas_fraction", 0.3), ("partial_pressure", 0.1 * P)):
        invariants.check_derivatives(functools.partial(solve, **{name: value}), T, P, ["T", "P", name])
    dilute = fs.henry("CO2", "water", T + np.array([-0.01, 0, 0.01]), model=model, derivatives="T")
    assert_allclose(dilute.dlnH_dT[1], np.log(dilute.H[2] / dilute.H[0]) / 0.02, 1e-6)
