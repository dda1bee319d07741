from functools import partial

import numpy as np
import pytest
import teqp
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import brentq, root
from scipy.special import logit

import fastsol as fs
from fastsol.engine.status import EXTRAPOLATED, METASTABLE, MISCIBLE, NO_SOLVENT_PHASE, NOT_CONVERGED, OK
from tests.expecting import FLAGGED, expects
from tests.invariants import check_derivatives, check_independence, check_wild_points, meaning, points
from tests.models.peng_robinson.reference import FLUIDS, LOGITS, Binary, R, random_states

CO2, BENZENE, METHANE, WATER = (304.13, 73.77e5, 0.2239), (562.05, 48.95e5, 0.2103), FLUIDS[3], FLUIDS[13]
NAPHTHALENE_IN_CO2 = Binary(CO2, (748.4, 40.5e5, 0.302), 0.095)
CO2_IN_BENZENE = Binary(BENZENE, CO2, 0.0774)
CRYSTAL = {"sublimation": (13.583, 3733.9, 0), "solid_volume": 110e-6}

solve = partial(fs.solubility, model="peng-robinson")
naphthalene = partial(NAPHTHALENE_IN_CO2.solve, solid=CRYSTAL, vapour_correction=False)
pytestmark = expects(FLAGGED)


def ln_naphthalene(T, P):
    p0 = 10 ** (13.583 - 3733.9 / T)
    return np.log(p0 / P) + 110e-6 * (P - p0) / (R * T)


@pytest.mark.parametrize(
    ("call", "T", "P", "x", "status"),
    [
        (naphthalene, 308.15, 300e5, 0.02165544153, "ok"),
        (naphthalene, 323.15, 80e5, 5.384090095e-4, "ok"),
        (naphthalene, 328.15, 150e5, 0.0199803545, "ok"),
        (naphthalene, 333.55, 150e5, 0.0199204927, "metastable"),
        (CO2_IN_BENZENE.solve, 313.15, 60e5, 0.6631386041, "ok"),
        (CO2_IN_BENZENE.solve, 353.15, 10e5, 0.05886030152, "ok"),
    ],
)
def test_reference_values(call, T, P, x, status):
    checked, unchecked = call(T, P), call(T, P, check_stability=False)
    assert [float(checked.x), float(unchecked.x)] == pytest.approx([x, x], rel=1e-8)
    assert (meaning(checked), meaning(unchecked)) == (status, "ok")


@expects("is taken as", FLAGGED)
def test_random_splits_are_the_first_tie_line_and_agree_with_teqp():
    compared, flags = 0, teqp.MixVLETpFlags()
    flags.maxiter = 100
    for binary, T, P in random_states(300, 0):
        result, gap = binary.solve(T, P), binary.first_gap(T, P)
        if gap is None:
            assert meaning(result) in ("miscible", "no_solvent_phase"), (binary, T, P)
            continue
        assert result.status <= EXTRAPOLATED, (binary, T, P)
        if gap[0] <= 1:
            assert result.x < 1e-25
            continue
        w, _, _, density = (values[list(gap)] for values in binary.profile(T, P))
        assert [float(result.x), float(result.x_other)] == pytest.approx(w, abs=0.01), (binary, T, P)
        if gap[1] < np.searchsorted(LOGITS, 25):
            start = density[:, None] * np.stack([1 - w, w], axis=1)
            found = binary.peer.mix_VLE_Tp(T, P, *start, flags)
            phases = np.array([found.rhovecL, found.rhovecV])
            fractions = phases[:, 1] / phases.sum(axis=1)
            if np.allclose(fractions, w, atol=0.01) and np.abs(found.r).max() < 1e-6:
                compared += 1
                ours = [float(result[name]) for name in ("x", "x_other", "density")]
                assert ours == pytest.approx([*fractions, phases[0].sum()], rel=1e-6, abs=0), (binary, T, P)
    assert compared > 100


@expects(FLAGGED)
def test_random_solids_give_the_first_root_and_its_stability():
    random, seen = np.random.default_rng(1), set()
    for binary, T, P in random_states(200, 2, solid=True):
        Tc, Pc, omega = binary.solute
        log_p0, volume = np.log10(Pc) + 7 / 3 * (1 + omega) * (1 - Tc / T) - random.exponential(0.8), 0.6 * Tc / Pc
        solid = {"sublimation": (log_p0, 0, 0), "solid_volume": volume}
        result = binary.solve(T, P, solid, solute_phase="solid", vapour_correction=False)
        ln_solid = np.log(10**log_p0 / P) + volume * (P - 10**log_p0) / (R * T)
        expected = binary.first_root(T, P, ln_solid)
        seen.add(int(result.status))
        if expected is None:
            assert meaning(result) == "miscible"
            continue
        assert float(result.x) == pytest.approx(expected[0], rel=1e-9, abs=0)
        assert (result.status == METASTABLE) == (expected[1] < -1e-10), (binary, T, P)
        fractions = np.array([1 - result.x, result.x])
        phi = binary.peer.get_fugacity_coefficients(T, float(result.density) * fractions)[1]
        assert np.log(phi * fractions[1]) == pytest.approx(ln_solid, abs=1e-6)
    assert seen >= {OK, METASTABLE, MISCIBLE}


def critical_pressure(binary, T):
    """By teqp: its trace of the critical line from the solvent's end, polished at this temperature."""
    peer, (Tc, Pc, _) = binary.peer, binary.solvent
    line = peer.trace_critical_arclength_binary(Tc, np.array([Pc / (0.30740130869870386 * R * Tc), 0.0]))
    near = min(line, key=lambda point: abs(point["T / K"] - T))
    start = np.array([near["rho0 / mol/m^3"], near["rho1 / mol/m^3"]])
    densities = start * root(lambda v: 1e4 * peer.get_criticality_conditions(T, start * v), [1, 1], tol=1e-14).x
    return densities.sum() * R * T + peer.get_pr(T, densities), densities[1] / densities.sum()


@pytest.mark.parametrize("T", [330.0, 400.0, 500.0, 560.0])
@expects(FLAGGED)
def test_the_split_closes_at_the_critical_point(T):
    P, x = critical_pressure(CO2_IN_BENZENE, T)
    nearness = np.geomspace(1e-8, 1e-3, 200)
    below, above = (CO2_IN_BENZENE.solve(T, P * (1 + side * nearness)) for side in (-1, 1))
    assert (below.status == OK).all() and (above.status == MISCIBLE).all()
    assert ((below.x < x) & (below.x_other > x)).all()
    amplitude = (below.x_other - below.x).values / np.sqrt(nearness)  # the classical exponent is a half
    np.testing.assert_allclose(amplitude, amplitude[100], rtol=0.02)


@expects(FLAGGED)
def test_a_fine_grid_across_the_critical_line_has_one_clean_edge():
    result = CO2_IN_BENZENE.solve(np.linspace(395, 405, 40), np.linspace(140e5, 165e5, 400))
    assert set(np.unique(result.status)) == {OK, MISCIBLE}
    assert (result.status.diff("P") >= 0).all() and not (result.x.diff("P") <= 0).any()
    assert (result.x_other - result.x).min() > 1e-4


@expects(FLAGGED)
def test_a_solid_across_the_solvents_critical_point():
    T, P = np.linspace(303, 312, 90), np.linspace(70e5, 82e5, 300)
    result = naphthalene(T, P)
    assert set(np.unique(result.status)) == {OK, METASTABLE} and (result.x.diff("P") > 0).all()
    steepest = result.x.diff("P").argmax("P").values
    for i in range(0, len(T), 6):
        for j in (steepest[i], steepest[i] + 1):
            x, _ = NAPHTHALENE_IN_CO2.first_root(T[i], P[j], ln_naphthalene(T[i], P[j]))
            assert result.x.values[i, j] == pytest.approx(x, rel=1e-9)
    assert naphthalene(*CO2[:2]).status == OK


def vapour_pressure(fluid, T):
    pure = teqp.canonical_PR(*([value] for value in fluid))
    liquid, vapour = pure.superanc_rhoLV(T)
    return vapour * R * T * (1 + pure.get_Ar01(T, vapour, np.ones(1))), liquid


@pytest.mark.parametrize("T", [300.0, 450.0, 561.0])
@expects(FLAGGED)
def test_the_solubility_vanishes_linearly_at_the_solvents_vapour_pressure(T):
    P, excess = vapour_pressure(BENZENE, T)[0], np.geomspace(1e-10, 1e-6, 30)
    above, below = (CO2_IN_BENZENE.solve(T, P * (1 + side * excess)) for side in (1, -1))
    assert (above.status == OK).all() and (below.status == NO_SOLVENT_PHASE).all()
    np.testing.assert_allclose(above.x / excess, above.x[-1] / excess[-1], rtol=2e-3)
    assert CO2_IN_BENZENE.solve(T, P * (1 + 2e-16 * np.arange(-50, 50))).status.max() < NOT_CONVERGED


@pytest.mark.parametrize("T", [200.0, 300.0, 500.0, 561.0, 562.04])
@expects("is taken as")
def test_henrys_constant_is_the_limit_at_infinite_dilution(T):
    P, density = vapour_pressure(BENZENE, T)
    result = fs.henry(*CO2_IN_BENZENE.substances(), T, model="peng-robinson", k12=0.0774)
    peer, densities = CO2_IN_BENZENE.peer, np.array([density, 0.0])
    expected = density * R * T * np.exp(peer.build_Psir_gradient_autodiff(T, densities)[1] / (R * T))
    assert [float(result.H), float(result.density)] == pytest.approx([expected, density], rel=1e-8)
    near = CO2_IN_BENZENE.solve(T, P * (1 + 1e-7))
    ln_f = CO2_IN_BENZENE.profile(T, P * (1 + 1e-7), logit(near.x_other.values[None]))[2][0]
    assert P * np.exp(ln_f) / float(near.x) == pytest.approx(expected, rel=1e-3)


@expects(FLAGGED)
def test_henrys_constant_has_derivatives_and_ends_at_the_critical_point():
    henry = partial(fs.henry, *CO2_IN_BENZENE.substances(), model="peng-robinson", k12=0.0774)
    result = henry([349.999, 350.0, 350.001, 562.05, 700.0], derivatives=["T"])
    assert list(result.status) == [OK] * 3 + [NO_SOLVENT_PHASE] * 2
    assert float(result.dlnH_dT[1]) == pytest.approx(float(np.log(result.H[2] / result.H[0])) / 0.002, rel=1e-6)
    assert (henry(np.geomspace(5, 562.0499999, 3000)).status == OK).all()


@pytest.mark.parametrize("lowered", [8, 14, 30])
def test_a_trace_of_solid_is_proportional_to_its_sublimation_pressure(lowered):
    P = np.geomspace(1e4, 1e8, 50)
    result = naphthalene(310.0, P, solid=CRYSTAL | {"sublimation": (13.583 - lowered, 3733.9, 0)})
    p0 = 10 ** (13.583 - lowered - 3733.9 / 310)
    ln_phi = np.array([NAPHTHALENE_IN_CO2.profile(310.0, value, np.array([-80.0]))[2][0] + 80 for value in P])
    np.testing.assert_allclose(result.enhancement, np.exp(110e-6 * P / (R * 310) - ln_phi), rtol=1e-7)
    np.testing.assert_allclose(result.x, result.enhancement * p0 / P, rtol=1e-12)


@pytest.mark.parametrize(
    ("binary", "T", "P"),
    [
        (Binary(METHANE, WATER, 0.5), 280.0, 2e7),
        (Binary(METHANE, FLUIDS[16], 0.05), 250.0, 1e5),
        (Binary(WATER, FLUIDS[12], 0.5), 300.0, 1e5),
    ],
)
def test_a_trace_against_a_nearly_pure_liquid(binary, T, P):
    result = binary.solve(T, P)
    _, mu1, mu2, _ = binary.profile(T, P, logit(result.x.values[None]))
    other = brentq(lambda t: binary.profile(T, P, np.array([t]))[1][0] - mu1[0], 2, 60, xtol=1e-13)
    y, _, other_mu2, _ = binary.profile(T, P, np.array([other]))
    assert result.status == OK and result.x < 1e-3
    assert other_mu2[0] == pytest.approx(mu2[0], abs=1e-9) and float(result.x_other) == pytest.approx(y[0], abs=1e-12)


def test_the_vapour_correction_is_the_pure_vapours_fugacity_coefficient():
    binary, p0 = Binary(FLUIDS[2], CO2, 0.0), 3e5
    solid = {"sublimation": (np.log10(p0), 0, 0), "solid_volume": 28e-6}
    x = binary.solve(210.0, 3e6, solid).x.values
    ln_phi = binary.profile(210.0, p0, np.array([80.0]))[2][0]
    expected = np.log(p0 / 3e6) + ln_phi + 28e-6 * (3e6 - p0) / (R * 210)
    assert ln_phi < -0.03 and binary.profile(210.0, 3e6, logit(x[None]))[2][0] == pytest.approx(expected, abs=1e-10)


@expects(FLAGGED)
def test_a_melt_is_not_passed_off_as_a_solvent_rich_phase():
    result = naphthalene(points([345.0, 400.0]), 3e7)
    assert list(result.status) == [EXTRAPOLATED, MISCIBLE] and result.x[0] > 0.5


SYSTEMS = {
    "solid": (naphthalene, (290, 345), (5e5, 3.5e7)),
    "unchecked": (partial(naphthalene, check_stability=False), (290, 345), (5e5, 3.5e7)),
    "split": (CO2_IN_BENZENE.solve, (280, 570), (1e4, 1.7e7)),
    "three phases": (Binary(FLUIDS[14], CO2, 0.1).solve, (285, 320), (4e6, 1.2e7)),
    "azeotrope": (Binary((305.3, 48.7e5, 0.1), CO2, 0.13).solve, (250, 300), (1e6, 7e6)),
    "wet gas": (partial(solve, "water", "CO2", k12=0.19), (250, 400), (1e3, 1e7)),
}


@pytest.mark.parametrize("name", SYSTEMS)
@expects(FLAGGED)
def test_a_point_does_not_depend_on_its_neighbours(name):
    call, T, P = SYSTEMS[name]
    check_independence(call, np.linspace(*T, 40), np.linspace(*P, 900))
    check_independence(call, np.linspace(*T, 40), np.geomspace(*P, 150)[::-1])


@pytest.mark.parametrize("name", SYSTEMS)
@expects(FLAGGED)
def test_wild_points(name):
    check_wild_points(SYSTEMS[name][0])


@expects("is taken as", FLAGGED)
def test_wild_constants():
    random = np.random.default_rng(5)
    spans = {"Tc": (0, 4), "Pc": (3, 9)}
    constants = {
        f"{role}.{name}": points(10 ** random.uniform(*span, 20_000))
        for role in ("solute", "solvent")
        for name, span in spans.items()
    }
    for phase in ("solid", "fluid"):
        k12 = points(random.normal(0, 1, 20_000))
        result = solve("naphthalene", "CO2", 310.0, 1e7, k12=k12, solute_phase=phase, **constants)
        assert not (result.status == NOT_CONVERGED).any() and not ((result.x < 0) | (result.x > 1)).any()


@pytest.mark.parametrize(
    ("solute", "solvent", "T", "P", "more"),
    [
        ("naphthalene", "CO2", 318.0, 1.5e7, ["solute.sublimation_b", "solute.solid_volume"]),
        ("CO2", "nitrogen", 200.0, 5e6, ["solute.sublimation_a"]),
        ("CO2", "benzene", 350.0, 6e6, []),
        ("CO2", "benzene", 400.0, 1.4e7, []),
        ("water", "methane", 320.0, 1e7, []),
    ],
)
def test_derivatives(solute, solvent, T, P, more):
    names = ["T", "P", "k12", "k12_slope", "solute.Tc", "solute.Pc", "solvent.omega", *more]
    check_derivatives(partial(solve, solute, solvent, k12=0.09), T, P, names)


@given(st.floats(310, 540), st.floats(0.02, 0.98))
def test_swapping_the_roles_swaps_the_phases(T, share):
    low = vapour_pressure(BENZENE, T)[0]
    P = low + share * (6e6 - low)
    liquid, gas = CO2_IN_BENZENE.solve(T, P), Binary(CO2, BENZENE, 0.0774).solve(T, P)
    assert [float(gas.x), float(gas.x_other)] == pytest.approx(1 - np.array([liquid.x_other, liquid.x]), rel=1e-9)


@given(st.floats(290, 325), st.floats(1e5, 5e7))
def test_weaker_attraction_dissolves_less(T, P):
    assert (naphthalene(T, P, k12=[0.095, 0.11, 0.2]).x.diff("k12") < 0).all()


def test_the_revised_kappa_changes_heavy_substances_only():
    heavy = Binary(FLUIDS[14], CO2, 0.1)
    assert CO2_IN_BENZENE.solve(350.0, 5e6, kappa=None).x == CO2_IN_BENZENE.solve(350.0, 5e6).x
    kappa = np.polyval([0.016666, -0.164423, 1.48503, 0.379642], 0.75)
    same = heavy._replace(solvent=(*FLUIDS[14, :2], np.roots([-0.26992, 1.54226, 0.37464 - kappa]).min()))
    assert float(heavy.solve(350.0, 5e6).x) == pytest.approx(float(same.solve(350.0, 5e6, kappa=None).x), rel=1e-10)


@expects(FLAGGED)
def test_a_grid_crosses_the_melting_point():
    call = partial(solve, "CO2", "nitrogen", [190.0, 210.0, 230.0], 3e6, k12=0.0)
    auto, solid, fluid = (call(solute_phase=phase) for phase in ("auto", "solid", "fluid"))
    np.testing.assert_allclose(auto.x, [*solid.x[:2], fluid.x[2]], rtol=1e-9)
    np.testing.assert_array_equal(np.isfinite(auto.enhancement), auto.x_other == 1)
    assert (auto.status == OK).all() and (fluid.x[:2] > solid.x[:2]).all()


@expects(FLAGGED)
def test_below_its_sublimation_pressure_a_cold_solute_is_a_gas():
    call = partial(solve, "CO2", "toluene", 205.0, [1e5, 5e5], k12=0.1)
    assert call().x[0] == pytest.approx(float(call(solute_phase="fluid").x[0]), rel=1e-9)
    assert call().x[1] == pytest.approx(float(call(solute_phase="solid").x[1]), rel=1e-9)


def test_estimates_for_a_frozen_liquid_flag_only_the_points_that_use_them(recwarn):
    result = solve("decane", "methane", [230.0, 300.0], 2e6, k12=0.04)
    assert result.status[0] in (EXTRAPOLATED, METASTABLE) and result.status[1] == OK
    assert not any("estimates" in str(warning.message) for warning in recwarn)


@expects(FLAGGED)
def test_a_frozen_solvent_is_flagged():
    assert list(solve("methane", "benzene", [250.0, 300.0], 1e6, k12=0.04).status) == [EXTRAPOLATED, OK]


def test_a_missing_constant_is_named():
    critical = {"Tc": 800.0, "Pc": 3e6, "omega": 0.6}
    for known, missing in (({"Tm": 400.0}, "sublimation"), ({"sublimation": (14, 5000, 0)}, "solid_volume")):
        with pytest.raises(fs.InputError, match=rf"fs.substance\('my drug', {missing}="):
            solve(fs.substance("my drug", **critical, **known), "CO2", 320.0, 1e7)
    with pytest.raises(fs.InputError, match="omega"):
        solve(fs.substance("my drug", Tc=800.0, Pc=3e6), "CO2", 320.0, 1e7)
