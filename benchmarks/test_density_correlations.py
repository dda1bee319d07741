from functools import partial

import numpy as np
import pytest
import xarray as xr
from CoolProp.CoolProp import PropsSI

import fastsol as fs

PARAMETERS = {
    "chrastil": {"a": -14.0, "b": -5400.0, "c": 3.6},
    "bartle": {"a": 21.0, "b": -7400.0, "c": 0.0095},
    "mendez-santiago-teja": {"a": -9600.0, "b": 21.0, "c": 3.1},
}
GRID = np.linspace(308, 348, 1000), np.linspace(8e6, 4e7, 1000)
SCATTERED = xr.DataArray(np.random.default_rng(0).uniform([[308], [8e6]], [[348], [4e7]], (2, 10**6)))
COOLPROP = "CoolProp density"


def solve(model, T, P, **keywords):
    return fs.solubility("caffeine", "CO2", T, P, model=model, threads=1, **PARAMETERS[model], **keywords)


def test_coolprop(measure):
    T, P = SCATTERED[:, :20_000]
    call = partial(PropsSI, "D", "T", T.values, "P", P.values, "CO2")
    density = measure(COOLPROP, call, points=len(T), baseline=True, rounds=3)
    np.testing.assert_allclose(solve("chrastil", T, P).mass_density, density, rtol=1e-7)


@pytest.mark.parametrize("model", PARAMETERS)
def test_grid(measure, model):
    assert measure(model, partial(solve, model, *GRID), points=10**6, against={COOLPROP: 20}).x.notnull().all()


def test_scattered(measure):
    call = partial(solve, "chrastil", *SCATTERED)
    assert measure("chrastil, scattered", call, points=10**6, against={COOLPROP: 20}).x.notnull().all()


@pytest.mark.parametrize("model", PARAMETERS)
def test_derivative(measure, model):
    call = partial(solve, model, *GRID, derivatives="T")
    assert measure(f"{model} + derivative", call, points=10**6, against={model: 0.5}).dlnx_dT.notnull().all()


@pytest.mark.parametrize(
    ("name", "keywords", "against"),
    [
        ("kumar-johnston, by default", {}, {COOLPROP: 20}),
        ("kumar-johnston + derivative", {"derivatives": "T"}, {"kumar-johnston, by default": 0.5}),
        ("kumar-johnston + interval", {"interval": True}, {"kumar-johnston + derivative": 1}),
    ],
)
def test_solid_in_co2_by_default(measure, name, keywords, against):
    call = partial(fs.solubility, "caffeine", "CO2", *GRID, threads=1, **keywords)
    result = measure(name, call, points=10**6, against=against, rounds=5)
    assert result.model == "kumar-johnston" and result.x.notnull().all()


def test_cosolvent(measure):
    blend = fs.mixture("CO2", {"ethanol": np.linspace(0.01, 0.05, 5)})
    T, P = GRID[0][::10], GRID[1][::10]
    call = partial(fs.solubility, "caffeine", blend, T, P, model="chrastil", d=6e3, threads=1, **PARAMETERS["chrastil"])
    result = measure("chrastil with a cosolvent", call, points=50_000, against={COOLPROP: 1}, rounds=3)
    assert 0.8 < result.x.notnull().mean() < 1
