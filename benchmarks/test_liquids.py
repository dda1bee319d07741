"""These models don't depend on P, so a grid of T and P is cheap; a million temperatures show what a solve costs."""

import math

import numpy as np
import pytest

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
