"""Fits to what is measured: bubble pressures, Henry's constants and mixtures; and fits that say how good they are."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import fastsol as fs
from fastsol.analysis.fitting import objective
from tests.conftest import ROOT
from tests.expecting import FLAGGED, expects
from tests.invariants import points

FAULTS = ROOT / "tests/data/faults"
JOUYBAN = {"A1": 1.0, "B1": -2200.0, "A2": 2.0, "B2": -1500.0, "J0": 900.0, "J1": -300.0, "J2": 100.0}
pytestmark = expects("give no pressure")


@pytest.mark.parametrize(
    ("name", "pair", "k12"),
    [
        ("heavy_solute.csv", ("heptane", "pentane"), 0),
        ("heavy_solute.xml", ("heptane", "pentane"), 0),
        ("azeotrope_co2_ethane.csv", ("CO2", "ethane"), 0.13),
    ],
)
def test_liquids_that_solubility_does_not_follow(name, pair, k12):
    found = fs.fit(fs.read_measurements(FAULTS / name), *pair, model="peng-robinson")
    assert found.objective == "P" and found.parameters["k12"] == pytest.approx(k12, abs=0.002)
    assert abs(found.predicted.residual).max() < 0.005 and "pressure" in repr(found)
    assert len(fs.plot.fit(found).axes) == 2


@pytest.mark.parametrize("pair", [("CO2", "ethane"), ("ethane", "CO2"), ("decane", "propane"), ("propane", "decane")])
def test_either_component_gives_the_parameter_back(pair):
    x, T = np.linspace(0.05, 0.95, 10), 260.0 if "CO2" in pair else 330.0
    P = fs.saturation_pressure(*pair, T, x, model="peng-robinson", k12=0.11).P.values
    assert fs.fit({"T": T, "P": P, "x": x}, *pair, model="peng-robinson").parameters["k12"] == pytest.approx(
        0.11, abs=1e-6
    )


def test_a_gas_that_was_measured_stays_the_gas():
    P = np.linspace(1e6, 5e6, 8)
    x = fs.solubility("hexane", "methane", 320, P, model="peng-robinson", k12=0.04).x.values * np.tile([1.02, 0.98], 4)
    found = fs.fit({"T": 320, "P": P, "x": x}, "hexane", "methane", model="peng-robinson")
    assert found.objective == "x" and found.parameters["k12"] == pytest.approx(0.04, abs=0.01)


def test_henrys_constants(tmp_path):
    T, true = np.linspace(280, 340, 7), {"k12": 0.2, "k12_slope": 5e-4}
    data = {"T": T, "H": fs.henry("O2", "ethanol", T, model="peng-robinson", **true).H.values}
    fs.save(fs.fit(data, "O2", "ethanol", model="peng-robinson", parameters=list(true)), tmp_path / "fit.toml")
    found = fs.load_fit(tmp_path / "fit.toml")
    assert found.objective == "H" and found.parameters == pytest.approx(true, rel=1e-6)
    np.testing.assert_allclose(found.predict(T, interval=True).H_high, data["H"], rtol=1e-6)
    assert found.predict(300, 1e6).x > 0 and len(fs.plot.fit(found).axes) == 2


def test_a_mixture_is_fitted_on_whichever_basis_the_file_has(tmp_path):
    T, w = (values.ravel() for values in np.meshgrid([290.0, 305.0, 320.0], np.linspace(0, 1, 6)))
    blend = fs.mixture("water", {"ethanol": points(w)}, basis="mass")
    x = fs.solubility("urea", blend, points(T), model="jouyban-acree", **JOUYBAN).x.values
    z = (1 - w) / 18.015268 / ((1 - w) / 18.015268 + w / 46.06844)
    pd.DataFrame({"solvent": "ethanol", "T/K": T, "z_water": z, "x": x}).to_csv(tmp_path / "runs.csv", index=False)
    data = fs.read_measurements(tmp_path / "runs.csv")
    fs.save(fs.fit(data, "urea", fs.mixture("water", {"ethanol": "50 wt%"})), tmp_path / "fit.toml")
    found = fs.load_fit(tmp_path / "fit.toml")
    assert found.model == "jouyban-acree" and found.parameters == pytest.approx(JOUYBAN, rel=1e-4)
    np.testing.assert_allclose(found.predict(305.0, ethanol=w[1::3]).x, x[1::3], rtol=1e-5)
    assert fs.fit(data, "urea", "ethanol").aard < 1e-6 and fs.plot.fit(found).axes[1].get_xlabel().endswith("ethanol")


def test_many_systems_give_one_table_ranked_by_validated_error():
    T, random = np.linspace(280, 330, 8), np.random.default_rng(0)
    systems = [("dye", "ethanol", 2.0), ("dye", "acetone", 3.0), ("salt 7", "ethanol", 1.0)]
    data = pd.concat(
        pd.DataFrame({"solute": a, "solvent": b, "T": T, "x": np.exp(A - 2000 / T + random.normal(0, 0.02, 8))})
        for a, b, A in systems
    )
    table = fs.compare(data, models=["apelblat", "vant-hoff"])
    for solute, solvent, A in systems:
        own = table.xs((solute, solvent), level=[0, 1])
        assert own.cross_validation_aard.is_monotonic_increasing and own.aard["apelblat"] < 0.03
        assert own.parameters["vant-hoff"]["A"] == pytest.approx(A, abs=0.4)
    assert len(fs.compare(data, "dye", ["acetone"], models="vant-hoff")) == 1


def test_a_poor_fit_says_so():
    with pytest.warns(fs.FastsolWarning, match="the fit is poor"):
        found = fs.fit(
            {"T": [280, 290, 300, 310, 320], "x": [0.01, 0.05, 0.008, 0.06, 0.01]}, "dye", "ethanol", model="vant-hoff"
        )
    assert "poor" in repr(found)


def test_cross_validation_has_ten_folds_at_most(monkeypatch):
    T = np.linspace(280, 480, 289)
    found, calls = fs.fit({"T": T, "x": np.exp(1 - 2000 / T + 0.01 * np.sin(T))}, "dye", "oil 5", model="vant-hoff"), []
    original = objective.Objective.minimise
    monkeypatch.setattr(objective.Objective, "minimise", lambda *a, **k: calls.append(1) or original(*a, **k))
    assert found.cross_validation_aard == pytest.approx(found.aard, rel=0.05) and len(calls) == 10


@expects(FLAGGED)
def test_a_fits_interval_holds_nine_new_measurements_in_ten():
    T, random, inside = np.linspace(280, 330, 12), np.random.default_rng(1), []
    for _ in range(60):
        first, second = np.exp(2 - 2000 / T + random.normal(0, 0.05, (2, len(T))))
        found = fs.fit({"T": T, "x": first}, "dye", "ethanol", model="vant-hoff").predict(T, interval=True)
        inside += [*((found.x_low < second) & (second < found.x_high)).values]
    assert 0.87 < np.mean(inside) < 0.95 and found.evidence == "yours"


def test_fits_in_format_2_open():
    for path in (ROOT / "tests/data/format_2").glob("fit*.toml"):
        loaded = fs.load_fit(path)
        assert isinstance(loaded.predicted, xr.Dataset)
        assert np.mean(np.abs(np.expm1(loaded.predicted.residual))) == pytest.approx(loaded.aard, rel=1e-6)
    assert path
