"""The correlations in temperature and solvent composition."""

import mpmath
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fastsol as fs
from tests.expecting import FLAGGED, expects
from tests.invariants import meaning
from tests.models.correlations.examples import SEVEN

T = np.linspace(283.15, 323.15, 9)
SOLID = fs.substance("a solid", Tm=440.0)
M_WATER, M_ETHANOL = 0.01801528, 0.04606844
seeded = settings(max_examples=25, derandomize=True, deadline=None)


def jouyban_acree(w2, T, A1, B1, A2, B2, J0, J1, J2):
    w1 = 1 - w2
    excess = w1 * w2 / T * (J0 + J1 * (w1 - w2) + J2 * (w1 - w2) ** 2)
    return np.exp(w1 * (A1 + B1 / T) + w2 * (A2 + B2 / T) + excess)


def blend(amount, basis="mass"):
    return fs.mixture("water", {"ethanol": amount}, basis=basis)


@pytest.mark.parametrize("lambda_", [-0.03, -1e-5, 1e-12, 1e-4, 0.0019, 0.0021, 0.5, 3.0])
def test_lambda_h_satisfies_its_equation(lambda_):
    found = fs.solubility(SOLID, "ethanol", T, model="lambda-h", lambda_=lambda_, h=2e4)
    with mpmath.workdps(40):
        left = [float(mpmath.log(1 + lambda_ * (1 - mpmath.mpf(x)) / x)) for x in found.x.values]
    np.testing.assert_allclose(left, lambda_ * 2e4 * (1 / T - 1 / 440), rtol=1e-12)


@pytest.mark.parametrize(
    ("basis", "amount", "w2"),
    [
        ("mass", 0.3, 0.3),
        ("mole", 0.5, M_ETHANOL / (M_WATER + M_ETHANOL)),
        ("molality", 5.0, 5 * M_ETHANOL / (1 + 5 * M_ETHANOL)),
        ("volume", 0.5, 785.2 / (785.2 + 997.05)),
    ],
)
def test_jouyban_acree_goes_by_mass_in_any_basis(basis, amount, w2):
    found = fs.solubility("a solid", blend(amount, basis), T, model="jouyban-acree", **SEVEN)
    np.testing.assert_allclose(found.w2, w2, rtol=1e-3 if basis == "volume" else 1e-6)
    np.testing.assert_allclose(found.x, jouyban_acree(found.w2.values, T, **SEVEN), rtol=1e-13)


@seeded
@given(st.floats(-20, -1.5), st.floats(-5000, -500), st.floats(-10, 30))
def test_apelblat_comes_back_from_exact_data(level, slope, C):
    B = slope + 300 * C
    A = level - B / 300 - C * np.log(300)
    fit = fs.fit({"T": T, "x": np.exp(A + B / T + C * np.log(T))}, "a solid", "ethanol", model="apelblat")
    np.testing.assert_allclose([fit.parameters[name] for name in "ABC"], [A, B, C], rtol=1e-5, atol=1e-3)


@seeded
@given(st.floats(-7, 1), st.floats(500, 7000))
def test_lambda_h_comes_back_from_exact_data(exponent, product):
    lambda_ = 10**exponent
    x = lambda_ / (lambda_ + np.expm1(product * (1 / T - 1 / 440)))
    fit = fs.fit({"T": T, "x": x}, SOLID, "ethanol", model="lambda-h")
    assert fit.parameters == pytest.approx({"lambda_": lambda_, "h": product / lambda_}, rel=1e-6)


@pytest.mark.parametrize(("model", "count"), [("vant-hoff", 2), ("apelblat", 3)])
def test_parameters_and_errors_are_those_of_linear_regression(model, count):
    ln_x = 5 - 2600 / T + np.random.default_rng(0).normal(0, 0.01, len(T))
    terms = np.transpose([T**0, 1 / T, np.log(T)])[:, :count]
    inverse = np.linalg.pinv(terms)
    variance = np.sum((terms @ inverse @ ln_x - ln_x) ** 2) / (len(T) - count)
    fit = fs.fit({"T": T, "x": np.exp(ln_x)}, "a solid", "a home-made eutectic", model=model)
    np.testing.assert_allclose(list(fit.parameters.values()), inverse @ ln_x, rtol=1e-4)
    np.testing.assert_allclose(list(fit.stderr.values()), np.sqrt(variance * (inverse**2).sum(axis=1)), rtol=1e-4)


@expects(FLAGGED)
def test_jouyban_acree_comes_back_and_knows_its_range():
    w, temperatures = (grid.ravel() for grid in np.meshgrid(np.linspace(0.2, 0.8, 6), T[::4]))
    runs = {"T": temperatures, "x": jouyban_acree(w, temperatures, **SEVEN)}
    fit = fs.fit(runs, "a solid", blend(w), model="jouyban-acree")
    assert fit.parameters == pytest.approx(SEVEN, rel=1e-6)
    assert fit.predict(300.0, ethanol=[0.0, 0.5, 0.82, 1.0]).status.values.tolist() == [1, 0, 0, 1]


@pytest.mark.parametrize(
    ("compositions", "temperatures", "held"),
    [(9, [298.15], ["B1", "B2"]), (4, T[::4], ["J2"]), (3, T[::4], ["J1", "J2"])],
)
def test_jouyban_acree_holds_what_the_data_cannot_fix(compositions, temperatures, held):
    w, temperatures = (grid.ravel() for grid in np.meshgrid(np.linspace(0, 1, compositions), temperatures))
    runs = {"T": temperatures, "x": jouyban_acree(w, temperatures, **SEVEN)}
    with pytest.warns(fs.FastsolWarning, match="held at 0"):
        fit = fs.fit(runs, "a solid", blend(w), model="jouyban-acree")
    assert [name for name, error in fit.stderr.items() if np.isnan(error)] == held
    assert fit.aard < 1e-7


@pytest.mark.parametrize(
    ("keywords", "cause"),
    [
        ({"model": "vant-hoff", "A": 8.0, "B": -3000.0}, "x of 1 or more"),
        ({"model": "lambda-h", "lambda_": 0.5, "h": 5e3}, "melting point"),
    ],
)
def test_no_value_comes_with_its_cause(keywords, cause):
    with pytest.warns(fs.FastsolWarning, match=cause):
        assert meaning(fs.solubility(SOLID, "ethanol", 450.0, **keywords)) == "miscible"


@pytest.mark.parametrize(
    ("solvent", "keywords", "message"),
    [
        ("ethanol", {"model": "jouyban-acree", **SEVEN}, "two solvents"),
        (fs.mixture("water", {"ethanol": 0.1, "acetone": 0.1}), {"model": "jouyban-acree", **SEVEN}, "two solvents"),
        (blend([0.1, 0.2]), {"model": "vant-hoff", "A": 1.0, "B": -2e3}, "use jouyban-acree"),
        ("ethanol", {"model": "lambda-h", "lambda_": 0.5, "h": 5e3}, "Tm"),
    ],
)
def test_refusals(solvent, keywords, message):
    with pytest.raises(fs.InputError, match=message):
        fs.solubility("a solid", solvent, 300.0, **keywords)


def test_lambda_h_says_when_it_cannot_follow_the_data():
    with pytest.raises(fs.InputError, match="use vant-hoff or apelblat"):
        fs.fit({"T": T, "x": np.exp(-8 + 900 / T)}, SOLID, "ethanol", model="lambda-h")
