"""What docs/papers/parsafar-keshavarzi.md says of the paper's results."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from CoolProp.CoolProp import PropsSI
from matplotlib import pyplot

import fastsol as fs
from fastsol.plot.papers import lir as figures
from tests.conftest import ROOT
from tests.expecting import FLAGGED, expects
from tests.invariants import aard, points
from tests.models.lir.reference import Fluid

TABLE_1, TABLE_4 = (pd.read_csv(ROOT / f"tests/data/lir_{name}.csv") for name in ("tables_1_3", "table_4"))
T = [273.15, 293.15, 310.15]
AMMONIA = {"T": T, "A": [-6.14593e-3, -5.67233e-3, -5.31824e-3], "B": [4.04990e-6, 3.95296e-6, 3.88064e-6]}
WATER = {"T": T, "A": [-2.97042e-3, -2.92505e-3, -2.86504e-3], "B": [8.40982e-7, 8.33501e-7, 8.23380e-7]}
AS_PUBLISHED = {"k12": 0, "mixing": "published", "anchored": False}


@pytest.fixture(autouse=True)
def close_figures():
    yield
    pyplot.close("all")


def papers_fluids():
    return fs.substance("ammonia", lir=AMMONIA), fs.substance("water", lir=WATER)


@expects(FLAGGED)
def test_table_1():
    ammonia, water = papers_fluids()
    T, P, x = points(TABLE_1.T_K), points(TABLE_1.P_atm * 101325), points(TABLE_1.x_table1)
    mixture, pure = fs.lir.state(ammonia, water, T, P, x, **AS_PUBLISHED), fs.lir.pure(ammonia, T, P, anchored=False)
    np.testing.assert_allclose(mixture.density / 1e3, TABLE_1.rho_mixture_mol_L, atol=0.003, rtol=0)
    np.testing.assert_allclose(pure.density / 1e3, TABLE_1.rho_pure_mol_L, atol=0.003, rtol=0)
    np.testing.assert_allclose(mixture.mu_solute_total, TABLE_1.mu_mixture_RT, atol=0.001, rtol=0)
    np.testing.assert_allclose(pure.mu_total, TABLE_1.mu_pure_RT, atol=0.001, rtol=0)


def test_table_2_but_for_its_a():
    ours = fs.lir.quartic(*papers_fluids(), 293.15, **AS_PUBLISHED)
    printed = {
        "b": -2.1e-3,
        "c1": 6.5e-3,
        "c2": 3.456e-6,
        "d1": -8.5e-3,
        "d2": 1.0449e-5,
        "e1": -0.0135,
        "e2": 6.1315e-6,
    }
    np.testing.assert_allclose([ours[name] for name in printed], list(printed.values()), rtol=0.05)
    assert 5.6e-3 / ours.a > 8


@expects(FLAGGED)
def test_table_4s_gas_is_a_helmholtz_energy():
    gas = fs.lir.gas("CO2", 303.15, np.linspace(5e5, 6.6e6, 400))
    ours = gas.mu_total - gas.mu + gas.helmholtz
    as_printed, true = (np.interp(1e3 * TABLE_4.rho_gas_mol_L, gas.density, values) for values in (ours, gas.mu_total))
    np.testing.assert_allclose(as_printed, TABLE_4.mu_gas_RT, atol=0.03, rtol=0)
    assert np.abs(true - TABLE_4.mu_gas_RT).max() > 0.3


def test_the_323_K_isotherm(measurements):
    data = measurements("ammonia_in_water").query("T_K == 323.15")
    shipped, plain = (fs.solubility("ammonia", "water", 323.15, points(data.P_Pa), k12=k12).x for k12 in (None, 0))
    assert aard(shipped, data.x) < 0.03 and aard(plain, data.x) > 0.15


def test_the_reference_equations_isotherms_lie_on_the_regularitys_lines():
    states = fs.lir.pure("ammonia", [273.15, 323.15], np.linspace(3e6, 4e7, 20))
    T, P = (array.values.ravel() for array in xr.broadcast(states["T"], states.P))
    reference = {"T": T, "P": P, "density": PropsSI("Dmolar", "T", T, "P", P, "ammonia")}
    figure = figures.regularity(states, xr.Dataset({name: points(values) for name, values in reference.items()}))
    *lines, marks = (line.get_xydata() for line in figure.axes[0].lines)
    np.testing.assert_allclose(np.vstack(lines), marks, rtol=0.003)
    slope, intercept = np.polyfit(*lines[0].T, 1)
    np.testing.assert_allclose(np.polyval([slope, intercept], lines[0][:, 0]), lines[0][:, 1], rtol=1e-9)
    shipped = Fluid("ammonia", 273.15)
    np.testing.assert_allclose([intercept, slope], [shipped.A, shipped.B], rtol=1e-8)


def test_the_quartics_terms_add_up_to_the_potential():
    state = fs.lir.state("ammonia", "water", 323.15, 3e6, np.linspace(0, 1, 21), **AS_PUBLISHED)
    coefficients = fs.lir.quartic("ammonia", "water", 323.15, **AS_PUBLISHED)
    *terms, total = (line.get_ydata() for line in figures.quartic(coefficients, state).axes[0].lines)
    np.testing.assert_allclose([np.sum(terms, axis=0), total], [state.mu_solute] * 2, rtol=1e-10)
    np.testing.assert_allclose(terms[1], -4 * terms[0] / np.maximum(state.x, 1e-9))
    with pytest.raises(fs.InputError, match="the same T"):
        figures.quartic(fs.lir.quartic("ammonia", "water", 300, **AS_PUBLISHED), state)
