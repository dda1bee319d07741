"""These models don't depend on P, so a grid of T and P is cheap; a million temperatures show what a solve costs."""

import math

import numpy as np
import pytest
from scipy.special import expit

import fastsol as fs
from tests.models.activity.reference import R, thermo_unifac

GRID = {"T": np.linspace(280, 340, 1000), "P": np.linspace(1e5, 5e6, 1000)}
TEMPERATURES = np.linspace(280, 340, 1_000_000)
SMOOTH = ("ideal", "hildebrand", "hansen", "unifac")


def solve(model, **keywords):
    return fs.solubility("naphthalene", "ethanol", model=model, threads=1, **keywords)


@pytest.mark.parametrize("model", [*SMOOTH, "talaat"])
def test_grid(measure, model):
    assert measure(model, lambda: solve(model, **GRID), points=10**6).x.notnull().all()


@pytest.mark.parametrize("model", SMOOTH)
def test_derivative(measure, model):
    name, against = f"{model} + derivative", {model: 0.5}
    result = measure(name, lambda: solve(model, derivatives=["T"], **GRID), points=10**6, against=against)
    assert (result.dlnx_dT > 0).all()


@pytest.mark.parametrize("model", [*SMOOTH, "talaat"])
def test_distinct_temperatures(measure, model):
    name, against = f"{model}, distinct T", {"thermo UNIFAC": 100} if model == "unifac" else None
    assert measure(name, lambda: solve(model, T=TEMPERATURES), points=10**6, against=against).x.notnull().all()


def test_thermo(measure):
    """The secant method from Henry's law, with thermo's caches kept at each T, and no test of stability."""
    solute = fs.substance("naphthalene")
    liquid, Hfus, Tm = thermo_unifac(solute, fs.substance("ethanol")), solute.Hfus, solute.Tm
    temperatures = TEMPERATURES[::2000].tolist()

    def saturate(T):
        ln_ideal, state = Hfus / R * (1 / Tm - 1 / T), liquid.to_T_xs(T, [1e-12, 1 - 1e-12])

        def miss(ln_x):
            x = math.exp(ln_x)
            return ln_x + math.log(state.to_T_xs(T, [x, 1 - x]).gammas()[0]) - ln_ideal

        last = ln_ideal - math.log(state.gammas()[0])
        last_miss = miss(last)
        ln_x = last - last_miss
        while abs(ln_x - last) > 1e-8:
            value = miss(ln_x)
            last, last_miss, ln_x = ln_x, value, ln_x - value * (ln_x - last) / (value - last_miss)
        return math.exp(ln_x)

    x = measure("thermo UNIFAC", lambda: list(map(saturate, temperatures)), points=len(temperatures), baseline=True)
    np.testing.assert_allclose(x, solve("unifac", T=temperatures).x, rtol=1e-9)


def test_interval(measure):
    """An interval should cost no more than a derivative."""
    against = {"unifac + derivative": 1.0}
    result = measure("unifac + interval", lambda: solve("unifac", interval=True, **GRID), points=10**6, against=against)
    assert (result.x_high > result.x).all()


def split(T):
    return fs.solubility("acetonitrile", "heptane", T, 5e5, margules=0.0, threads=1)


def test_two_liquids(measure):
    name, against = "unifac, two liquids, distinct T", {"thermo UNIFAC, two liquids": 100}
    result = measure(name, lambda: split(TEMPERATURES[::10]), points=10**5, against=against, rounds=7)
    assert (result.x_other > result.x).all()


def test_thermo_two_liquids(measure):
    """Newton's method on both phases from Henry's law, with thermo's analytic slopes, and no test of stability."""
    liquid = thermo_unifac(fs.substance("acetonitrile"), fs.substance("heptane"))
    temperatures = TEMPERATURES[::10_000].tolist()

    def tie_line(T):
        state = liquid.to_T_xs(T, [1e-12, 1 - 1e-12])
        logits = np.array([-math.log(state.gammas()[0]), math.log(state.to_T_xs(T, [1 - 1e-12, 1e-12]).gammas()[1])])
        while True:
            x, activities, slopes = expit(logits), np.empty((2, 2)), np.empty(2)
            for side, each in enumerate(x.tolist()):
                phase = state.to_T_xs(T, [each, 1 - each])
                gammas, derivatives = phase.gammas(), phase.dgammas_dxs()[0]
                activities[side] = math.log(each * gammas[0]), math.log((1 - each) * gammas[1])
                slopes[side] = 1 + each * (derivatives[0] - derivatives[1]) / gammas[0]
            solute, solvent = activities[0] - activities[1]
            change = (x[::-1] * solute + (1 - x[::-1]) * solvent) / ((x[0] - x[1]) * slopes)
            logits += change
            if np.abs(change).sum() < 1e-7:
                return expit(logits[0])

    name = "thermo UNIFAC, two liquids"
    x = measure(name, lambda: list(map(tie_line, temperatures)), points=len(temperatures), baseline=True, rounds=7)
    np.testing.assert_allclose(x, split(temperatures).x, rtol=1e-9)


@pytest.mark.parametrize("solute", ["m-xylene", "ethylene"])
def test_dilute_water(measure, solute):
    def call():
        return fs.solubility(solute, "water", GRID["T"], np.linspace(1e5, 2e6, 1000), model="dilute-water", threads=1)

    assert measure(f"dilute-water, {solute}", call, points=10**6).x.notnull().all()
