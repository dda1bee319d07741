"""Bubble, dew and frost points by the Peng-Robinson equation, against teqp and against the forward call."""

import numpy as np
import pytest
import teqp
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import logit

import fastsol as fs
from fastsol.engine.status import EXTRAPOLATED, INVALID_INPUT, METASTABLE, MISCIBLE, NOT_CONVERGED
from tests.expecting import FLAGGED, expects
from tests.invariants import points, wild_points
from tests.models.peng_robinson.reference import Binary, R, random_states

pytestmark = expects(FLAGGED, "taken as pascal", "taken as kelvin")

CO2, DECANE, ETHANE = (304.13, 73.77e5, 0.2239), (617.7, 21.03e5, 0.4884), (305.32, 48.72e5, 0.0995)
METHANE, PROPANE = (190.56, 45.99e5, 0.0114), (369.89, 42.51e5, 0.1521)
CO2_DECANE, CO2_ETHANE, METHANE_PROPANE = (
    Binary(DECANE, CO2, 0.1),
    Binary(ETHANE, CO2, 0.13),
    Binary(PROPANE, METHANE, 0.01),
)
NAPHTHALENE_CO2 = Binary(CO2, (748.4, 40.5e5, 0.302), 0.095)
CRYSTAL = {"sublimation": (13.583, 3733.9, 0), "solid_volume": 110e-6, "Tm": 353.4}
X = np.linspace(0, 1, 201)


def pressure(binary, T, x, solid=None, **keywords):
    keywords = {"model": "peng-robinson", "k12": binary.k12, "kappa": 1978} | keywords
    return fs.saturation_pressure(*binary.substances(**solid or {}), T, x, **keywords)


def temperature(binary, x, P, solid=None, **keywords):
    keywords = {"model": "peng-robinson", "k12": binary.k12, "kappa": 1978} | keywords
    return fs.saturation_temperature(*binary.substances(**solid or {}), x, P, **keywords)


def vapour_pressure(fluid, T):
    pure = teqp.canonical_PR(*([value] for value in fluid))
    rho = pure.superanc_rhoLV(T)[1]
    return rho * R * T + pure.get_pr(T, np.array([rho]))


def round_trip(binary, found, solid=None, **keywords):
    """The forward call's miss of each given x, by whichever of its two fractions is nearer."""
    flat = found.stack(point=found.status.dims).dropna("point", subset=["x_other"])
    T, P, x = (points(np.broadcast_to(flat[name], flat.status.shape)) for name in ("T", "P", "x"))
    back = binary.solve(T, P, solid, **keywords)
    return np.fmin(abs(back.x / x - 1), abs(back.x_other / x - 1)).values


@pytest.mark.parametrize(("binary", "T"), [(CO2_DECANE, 344.3), (CO2_ETHANE, 250.0), (METHANE_PROPANE, 277.6)])
def test_bubble_points_agree_with_teqp(binary, T):
    found = pressure(binary, T, X[1:-1]).dropna("x")
    for x, y, P in zip(found.x.values[::5], found.x_other.values[::5], found.P.values[::5], strict=True):
        liquid, gas = np.array([1 - x, x]), np.array([1 - y, y])
        rough = binary.profile(T, P * 1.001, logit([x]))[3], binary.profile(T, P * 0.999, logit([y]))[3]
        _, _, gas = binary.peer.mix_VLE_Tx(T, liquid * rough[0], gas * rough[1], liquid, 1e-12, 1e-12, 1e-12, 1e-12, 50)
        assert gas.sum() * R * T + binary.peer.get_pr(T, gas) == pytest.approx(P, rel=1e-8)
        assert gas[1] / gas.sum() == pytest.approx(y, abs=1e-8)


@pytest.mark.parametrize("phase", ["liquid", "gas"])
def test_both_pure_ends_are_vapour_pressures(phase):
    ends = pressure(CO2_ETHANE, 250.0, [0, 1], phase=phase)
    np.testing.assert_allclose(ends.P, [vapour_pressure(ETHANE, 250.0), vapour_pressure(CO2, 250.0)], rtol=1e-10)
    np.testing.assert_array_equal(ends.x_other, [0, 1])
    for x, P in enumerate(ends.P.values):
        assert temperature(CO2_ETHANE, x, P, phase=phase)["T"] == pytest.approx(250.0, rel=1e-11)


@pytest.mark.parametrize("shortfall", [1e-2, 1e-4, 1e-6])
def test_a_pure_end_holds_up_to_its_critical_temperature(shortfall):
    T = DECANE[0] * (1 - shortfall)
    assert pytest.approx(vapour_pressure(DECANE, T), rel=1e-8) == pressure(CO2_DECANE, T, 0.0).P
    assert pressure(CO2_DECANE, DECANE[0] * (1 + shortfall), 0.0).status == MISCIBLE


@pytest.mark.parametrize(
    ("binary", "T", "x", "P"),
    [
        (CO2_DECANE, 344.3, 0.91507286, 1.317340838e7),
        (CO2_DECANE, 500.0, 0.76581957, 1.638805533e7),
        (METHANE_PROPANE, 277.6, 0.71826706, 1.003700078e7),
    ],
)
def test_the_bubble_line_ends_at_teqps_critical_point(binary, T, x, P):
    found = pressure(binary, T, [x - 1e-7, x + 1e-7])
    assert found.P[0] == pytest.approx(P, rel=1e-8)
    assert found.x_other[0] == pytest.approx(x, abs=1e-6)
    assert found.status.values.tolist() == [0, MISCIBLE]


def test_an_azeotrope_has_two_sides():
    assert pytest.approx(2.139394709e6, rel=1e-8) == pressure(CO2_ETHANE, 250.0, 0.66624148).P
    found = pressure(CO2_ETHANE, 250.0, X[1:-1])
    np.testing.assert_array_equal(found.x_other > found.x, found.x < 0.66624148)


def test_either_component_may_be_the_solute():
    one, other = pressure(CO2_DECANE, [260, 400], X), pressure(Binary(CO2, DECANE, 0.1), [260, 400], 1 - X)
    np.testing.assert_allclose(one.P.values, other.P.values, rtol=1e-9)
    np.testing.assert_allclose(one.x_other.values, 1 - other.x_other.values, atol=1e-8)


def test_a_liquid_that_would_split_has_no_bubble_point():
    """At 230 K the two liquids hold 0.57594387 and 0.99570498 where they boil."""
    x = [0.575943, 0.575945, 0.8, 0.995704, 0.995706]
    found = pressure(CO2_DECANE, 230.0, x, within=(None, "9 bar"))
    assert found.status.values.tolist() == [0, MISCIBLE, MISCIBLE, MISCIBLE, 0]
    np.testing.assert_allclose(found.P[[0, -1]], 8.817576862e5, rtol=1e-5)
    assert np.isfinite(pressure(CO2_DECANE, 230.0, x, check_stability=False).P).all()


def test_within_picks_the_retrograde_dew_point():
    lower = pressure(METHANE_PROPANE, 277.6, 0.78, phase="gas")
    upper = pressure(METHANE_PROPANE, 277.6, 0.78, phase="gas", within=(1.01 * float(lower.P), None))
    assert upper.P > 1.5 * lower.P
    np.testing.assert_allclose(METHANE_PROPANE.solve(277.6, [float(lower.P), float(upper.P)]).x_other, 0.78, rtol=1e-9)


def test_an_isobar_above_both_critical_pressures_is_a_closed_loop():
    found = temperature(METHANE_PROPANE, X, [6e6, 1e7])
    assert np.isnan(found["T"][:, [0, -1]]).all() and np.isfinite(found["T"]).any("x").all()
    assert round_trip(METHANE_PROPANE, found).max() < 1e-8


def test_a_solid_saturates_a_gas_and_its_own_melt():
    P = np.linspace(8e6, 3e7, 12)
    x = NAPHTHALENE_CO2.solve(308.0, P, CRYSTAL).x.values
    np.testing.assert_allclose(pressure(NAPHTHALENE_CO2, 308.0, x, CRYSTAL, within=(5e6, 3.1e7)).P, P, rtol=1e-8)
    assert (pressure(NAPHTHALENE_CO2, 308.0, x, CRYSTAL).P < 1e5).all()  # the frost point of a thin gas comes first
    # Both fluids of teqp's solid-liquid-gas point at 50 bar, the liquid just short of boiling.
    found = temperature(
        NAPHTHALENE_CO2, [5.317674e-4, 0.7439283], 5e6, CRYSTAL, vapour_correction=False, within=(320, 350)
    )
    np.testing.assert_allclose(found["T"], 343.281095, rtol=1e-6)
    np.testing.assert_array_equal(found.x_other, 1)


def test_a_solid_that_would_melt_is_metastable_both_ways():
    forward = NAPHTHALENE_CO2.solve(340.0, 1.2e7, CRYSTAL)
    found = pressure(NAPHTHALENE_CO2, 340.0, float(forward.x), CRYSTAL, within=(5e6, None))
    assert forward.status == found.status == METASTABLE
    assert pytest.approx(1.2e7, rel=1e-9) == found.P


@pytest.mark.parametrize("unknown", ["P", "T"])
def test_no_root_of_the_forward_call_is_missed_and_none_is_unstable(unknown):
    checked = 0
    for binary, T, P in random_states(40, seed=5):
        hottest = max(binary.solute[0], binary.solvent[0])
        axis = np.geomspace(1e4, 5e7, 40) if unknown == "P" else np.linspace(0.4, 1.05, 40) * hottest
        forward = binary.solve(*((T, axis) if unknown == "P" else (axis, P)))
        x, own = np.r_[forward.x, forward.x_other], np.r_[axis, axis]
        own, x = (values[np.abs(logit(x)) < 12] for values in (own, x))
        rank = np.abs if unknown == "P" else lambda T: np.abs(T - 298.15)
        best = np.full(len(x), np.inf)
        for phase in ("liquid", "gas") if len(x) else ():
            given = points(x)
            found = (
                pressure(binary, T, given, phase=phase)
                if unknown == "P"
                else temperature(binary, given, P, phase=phase)
            )
            best = np.fmin(best, rank(found[unknown].values))
            for k in np.flatnonzero(np.isfinite(found[unknown].values))[::15]:
                state = (T, float(found.P[k])) if unknown == "P" else (float(found["T"][k]), P)
                logits = np.r_[logit([x[k], float(found.x_other[k])]).clip(-300, 36), np.linspace(-12, 12, 200)]
                w, mu1, mu2, _ = binary.profile(*state, logits)
                distance = (1 - w) * (mu1 - mu1[0]) + w * (mu2 - mu2[0])
                assert abs(distance[1]) < 1e-8 and distance.min() > -1e-8, (binary, state, x[k])
                checked += 1
        assert (best <= rank(own) + 1e-7 * own).all(), (binary, T, P)
    assert checked > 100


@pytest.mark.parametrize("phase", ["liquid", "gas"])
def test_forward_after_inverse_returns_x(phase):
    x = np.r_[np.geomspace(1e-5, 0.01, 20), np.linspace(0.013, 0.99, 300)]
    assert round_trip(CO2_DECANE, pressure(CO2_DECANE, [320, 411, 500, 590], x, phase=phase)).max() < 1e-8
    assert (
        round_trip(CO2_DECANE, temperature(CO2_DECANE, x[10:], [1e6, 5e6], phase=phase, within=(290, 700))).max() < 1e-8
    )


@pytest.mark.parametrize("phase", ["liquid", "gas"])
@pytest.mark.parametrize("binary", [CO2_DECANE, CO2_ETHANE, NAPHTHALENE_CO2], ids=["gap", "azeotrope", "solid"])
def test_a_point_does_not_depend_on_its_neighbours(binary, phase):
    solid, random = CRYSTAL if binary is NAPHTHALENE_CO2 else None, np.random.default_rng(1)
    x, T, P = np.linspace(0, 1, 700), np.linspace(230, 400, 9), np.geomspace(1e6, 2e7, 9)
    rows, columns = random.integers(9, size=500), random.integers(700, size=500)
    for name, solve in (
        ("P", lambda rows, x: pressure(binary, rows(T), x, solid, phase=phase)),
        ("T", lambda rows, x: temperature(binary, x, rows(P), solid, phase=phase)),
    ):
        grid, alone = solve(np.asarray, x), solve(lambda values: points(values[rows]), points(x[columns]))
        np.testing.assert_array_equal(grid.status.values[rows, columns], alone.status)
        np.testing.assert_allclose(grid[name].values[rows, columns], alone[name], rtol=1e-9)
        np.testing.assert_allclose(grid.x_other.values[rows, columns], alone.x_other, rtol=1e-8)


@given(st.floats(250, 600), st.floats(1e-6, 0.3), st.floats(-0.05, 0.08))
def test_a_bubbles_dew_point_is_the_same_point(T, x, k12):
    binary = CO2_DECANE._replace(k12=k12)
    bubble = pressure(binary, T, x)
    dew = pressure(binary, T, float(bubble.x_other), phase="gas", within=(0.999 * float(bubble.P), None))
    assert pytest.approx(float(bubble.P), rel=1e-6) == dew.P


@pytest.mark.parametrize(
    ("binary", "solid", "x", "phase"),
    [(CO2_DECANE, None, 0.4, "liquid"), (CO2_DECANE, None, 0.995, "gas"), (NAPHTHALENE_CO2, CRYSTAL, 2e-4, "gas")],
)
@pytest.mark.parametrize("unknown", ["P", "T"])
def test_derivatives_match_differences(binary, solid, x, phase, unknown):
    inputs = {"T": 320.0} if unknown == "P" else {"P": 5e6}
    inputs |= {
        "x": x,
        "k12": binary.k12,
        "k12_slope": 1e-4,
        "solute.Tc": binary.solute[0],
        "solvent.omega": binary.solvent[2],
    }

    def solve(**changes):
        return (pressure if unknown == "P" else temperature)(binary, solid=solid, phase=phase, **inputs | changes)

    found = solve(derivatives=list(inputs))
    for name, value in inputs.items():
        step = 1e-4 * (min(x, 1 - x) if name == "x" else value)
        ratio = float(solve(**{name: value + step})[unknown] / solve(**{name: value - step})[unknown])
        assert found[f"dln{unknown}_d{name}"] == pytest.approx(np.log(ratio) / (2 * step), rel=1e-4, abs=1e-7), name


def test_the_slope_at_a_pure_end_is_henrys_law():
    found = pressure(CO2_DECANE, 400.0, [0, 1e-8], derivatives="x")
    assert found.dlnP_dx[0] == pytest.approx(float(np.log(found.P[1] / found.P[0])) / 1e-8, rel=1e-4)


@pytest.mark.parametrize("phase", ["liquid", "gas"])
def test_wild_input_gets_statuses(phase):
    count, random = 1500, np.random.default_rng(2)
    T, P = wild_points(count)
    x = points(
        np.where(random.random(count) < 0.8, random.random(count), random.choice([0, 1, -1, 2, np.nan, 1e-300], count))
    )
    constants = {"k12": points(random.uniform(-1, 1, count)), "solute.omega": points(random.uniform(-0.5, 3, count))}
    constants["solvent.Tc"] = points(10 ** random.uniform(0, 3.5, count))
    for keywords in ({}, constants):
        for name, other, found in (
            ("P", T, pressure(NAPHTHALENE_CO2, T, x, CRYSTAL, phase=phase, **keywords)),
            ("T", P, temperature(NAPHTHALENE_CO2, x, P, CRYSTAL, phase=phase, **keywords)),
        ):
            status = found.status.values
            assert not (status == NOT_CONVERGED).any()
            np.testing.assert_array_equal(
                status == INVALID_INPUT, ~(np.isfinite(other) & (other > 0) & (x >= 0) & (x <= 1))
            )
            np.testing.assert_array_equal(found[name] > 0, status <= METASTABLE)
            assert ((found.x_other >= 0) & (found.x_other <= 1))[status <= METASTABLE].all()


def test_a_root_beyond_the_data_of_k12_is_extrapolated_as_the_forward_call_says():
    found = fs.saturation_temperature("methane", "propane", np.linspace(0.02, 0.9, 45), 1e6)
    back = fs.solubility("methane", "propane", points(found["T"]), 1e6)
    assert (found.status == EXTRAPOLATED).any() and not found.status.all()
    np.testing.assert_array_equal(found.status, back.status)


def test_a_split_after_the_solvent_has_frozen_is_found_only_on_request():
    keywords = {"model": "peng-robinson", "k12": 0.1}
    assert fs.saturation_temperature("CO2", "decane", 0.1, 5e6, **keywords).status == MISCIBLE
    asked = fs.saturation_temperature("CO2", "decane", 0.1, 5e6, within=(100, 300), **keywords)
    assert asked.status == EXTRAPOLATED and asked["T"] < 200
