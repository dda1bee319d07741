import numpy as np
import pandas as pd
import pytest
import xarray as xr
from scipy import optimize

import fastsol as fs
from tests.conftest import ROOT
from tests.expecting import FLAGGED, expects
from tests.invariants import meaning, points

T, P = (values.ravel() for values in np.meshgrid([293.0, 303.0, 313.0], np.linspace(5e5, 3e6, 7), indexing="ij"))
TRUE = {"k12": 0.07, "k12_slope": 4e-4}
DENSE_P = 8 * P + 8e6
NAPHTHALENE = {"Tc": 748.4, "Pc": 40.5e5, "omega": 0.302, "solid_volume": 110e-6, "sublimation": (13.583, 3733.9, 0)}


def synthetic(noise=0.0, seed=0, solute="CO2", solvent="benzene", model="lir", T=T, P=P, **parameters):
    x = fs.solubility(solute, solvent, points(T), points(P), model=model, **parameters or TRUE).x.values
    x = x * np.exp(noise * np.random.default_rng(seed).standard_normal(len(x)))
    return xr.Dataset({"T": points(T), "P": points(P), "x": points(x)}).copy(deep=True)


def fit(data, parameters=tuple(TRUE), **options):
    return fs.fit(data, "CO2", "benzene", model="lir", parameters=parameters, **options)


def test_exact_data_give_their_parameters_back():
    found = fit(synthetic())
    assert found.parameters == pytest.approx(TRUE, rel=1e-7) and found.aard < 1e-9
    np.testing.assert_allclose(found.predicted.x, found.predicted.x_measured, rtol=1e-8)


@pytest.mark.parametrize(
    ("solute", "solvent", "model", "conditions", "true"),
    [
        ("naphthalene", "CO2", "peng-robinson", (T + 15, DENSE_P), {"k12": 0.11, "k12_slope": -3e-4}),
        (
            *("naphthalene", "CO2", "peng-robinson", (T + 15, DENSE_P)),
            {"k12": 0.1, "solute.sublimation_a": 13.9, "solute.sublimation_b": 3850.0},
        ),
        ("naphthalene", "ethylene", "virial", (T, P), {"B12": -5e-4}),
        ("our new dye", "CO2", "chrastil", (T + 15, DENSE_P), {"a": -12.0, "b": -4500.0, "c": 3.0}),
        ("naphthalene", "hexane", "unifac", (T, P), {"solute.Hfus": 21e3}),
        ("CO2", "benzene", "lir", (T, P), {"solute.Vc": 9e-5, "k12": 0.05}),
    ],
)
def test_any_parameter_or_constant_can_be_fitted(solute, solvent, model, conditions, true):
    data = synthetic(0, 0, solute, solvent, model, *conditions, **true)
    assert fs.fit(data, solute, solvent, model=model, parameters=list(true)).parameters == pytest.approx(true, rel=1e-5)


def test_the_minimum_and_its_covariance_are_those_of_curve_fit():
    data = synthetic(0.03)
    values, covariance = optimize.curve_fit(
        lambda _, k12, k12_slope: np.log(synthetic(k12=k12, k12_slope=k12_slope).x), T, np.log(data.x), [0.05, 1e-4]
    )
    found = fit(data)
    np.testing.assert_allclose(list(found.parameters.values()), values, rtol=1e-4)
    np.testing.assert_allclose(found.covariance, covariance, rtol=1e-3)


@pytest.mark.parametrize("loss", ["linear", "soft_l1"])
def test_standard_errors_cover_at_their_rate(loss):
    """Two standard errors hold 94 % of a t distribution with 19 degrees of freedom."""
    exact, random, hits = synthetic(), np.random.default_rng(3), []
    truth = np.log(synthetic(T=[300.0], P=[2e6]).x.item())
    for _ in range(300):
        found = fit(exact.assign(x=exact.x * np.exp(0.03 * random.standard_normal(len(T)))), loss=loss)
        predicted = found.predict(300, 2e6)
        hits.append([abs(found.parameters[name] - TRUE[name]) < 2 * found.stderr[name] for name in TRUE])
        hits[-1].append(abs(np.log(predicted.x) - truth) < 2 * predicted.lnx_stderr)
    np.testing.assert_allclose(np.mean(hits, axis=0), 0.94, atol=0.04)


@pytest.mark.parametrize("options", [{"loss": "soft_l1"}, {"loss": "huber"}, {"loss": "cauchy"}, {"uncertainty": True}])
def test_an_outlier_is_blunted(options):
    data = synthetic(0.01)
    data["x"][3] *= 0.3
    data["x_uncertainty"] = data.x * np.where(np.arange(len(T)) == 3, 1.0, 0.01)
    assert abs(fit(data, **options).parameters["k12"] - 0.07) < 0.002 < abs(fit(data).parameters["k12"] - 0.07)


def test_leave_one_isotherm_out():
    data, errors = synthetic(0.03), []
    for isotherm in np.unique(T):
        out = data.isel(point=isotherm == T)
        errors += [*fit(data.isel(point=isotherm != T)).predict(out["T"], out.P).x / out.x - 1]
    assert fit(data).cross_validation_aard == pytest.approx(np.mean(np.abs(errors)), rel=1e-5)
    assert np.isnan(fit(data.isel(point=T == 293), "k12").cross_validation_aard)


def test_a_point_with_no_solution_is_reported_and_counted():
    data = synthetic()
    data["P"][5] = 100.0
    with pytest.warns(fs.FastsolWarning, match="no solution at 1 of 21 points"):
        found = fit(data)
    assert found.unsolved == (5,) and found.aard == pytest.approx(1 / 21) and "no solution" in repr(found)


def test_a_start_at_which_nothing_dissolves_still_finds_the_minimum():
    assert fit(synthetic(), {"k12": 0.9, "k12_slope": 0.0}).parameters == pytest.approx(TRUE, rel=1e-6)


@pytest.mark.parametrize(
    ("rows", "options", "message"),
    [
        (slice(2), {}, "too few points: 2 for 2 parameters"),
        (slice(7), {}, "can't separate k12 and k12_slope.*more temperatures"),
        (slice(None), {"parameters": ["kij"]}, "unknown input 'kij'"),
        (slice(None), {"parameters": ["solute.Hfus"]}, "unknown parameter to fit"),
        (slice(None), {"k12": 0.1}, "both fitted and fixed"),
        (slice(None), {"loss": "l1"}, "unknown loss"),
        (slice(None), {"uncertainty": True}, "x_uncertainty"),
    ],
)
def test_refusals(rows, options, message):
    with pytest.raises(fs.InputError, match=message):
        fit(synthetic(0.01).isel(point=rows), **options)


def test_a_bad_point_is_not_dropped():
    data = synthetic()
    data["x"][4] = np.nan
    with pytest.raises(fs.InputError, match="index 4"):
        fit(data)


def test_tables_and_units():
    data = synthetic()
    frame = pd.DataFrame({"T": T, "P": P, "x": data.x, "solute": "carbon dioxide"})
    frame = pd.concat([frame, frame.assign(solute="N2", x=0.01)])
    in_bar = data.assign(P=(data.P / 1e5).assign_attrs(units="bar"))
    grid = fs.solubility("CO2", "benzene", np.unique(T), np.unique(P), model="lir", **TRUE)
    for form in (frame, in_bar, grid):
        assert fit(form).parameters == pytest.approx(TRUE, rel=1e-7)


@expects(FLAGGED)
def test_a_prediction_far_from_the_data_is_extrapolated():
    found = fit(synthetic(0.01))
    assert [meaning(found.predict(T, 2e6)) for T in (305, 380)] == ["ok", "extrapolated"]
    assert found.predict(305, 2e6).k12_source.startswith("fitted to 21 points")


@expects(FLAGGED)
def test_one_isotherm_holds_a_correlations_term_in_T(measurements):
    data = measurements("ibuprofen_in_co2").rename(columns={"T_K": "T", "P_Pa": "P"})
    with pytest.warns(fs.FastsolWarning, match="b is held at 0"):
        found = fs.fit(data, "ibuprofen", "CO2", model="chrastil")
    again = fs.solubility("ibuprofen", "CO2", points(data["T"]), points(data.P), model="chrastil", **found.parameters)
    np.testing.assert_allclose(again.x, found.predicted.x)
    assert meaning(found.predict(data["T"][0] + 10, 12e6)) == "extrapolated"


def test_naphthalene_in_co2(data_folder):
    data = fs.read_measurements(data_folder / "naphthalene_in_co2.csv", where={"T_K": 308.15})
    solute, solvent = fs.substance("naphthalene", **NAPHTHALENE), fs.substance("CO2", Tc=304.2, Pc=73.8e5, omega=0.225)
    assert fs.fit(data, solute, solvent, model="peng-robinson").parameters == {"k12": pytest.approx(0.094, abs=0.002)}


@expects("the fit is poor", FLAGGED)
def test_a_fit_across_jumps_finds_the_least_squares_of_a_scan(data_folder):
    data = fs.read_measurements(data_folder / "naphthalene_in_co2.csv")
    with pytest.warns(fs.FastsolWarning, match="against a jump"):
        found = fs.fit(data, "naphthalene", "CO2", model="peng-robinson")
    scan = fs.solubility("naphthalene", "CO2", data["T"], data.P, k12=np.linspace(0, 0.3, 601))
    assert (found.predicted.residual**2).sum() <= (np.log(scan.x / data.x) ** 2).sum("point", skipna=False).min()


@expects("has no solution at", "the fit is poor")
def test_losing_points_does_not_pay(measurements):
    rows = measurements("gases_in_liquids").query("solute == 'methane' and solvent == 'carbon dioxide'")
    found = fs.fit({"T": rows.T_K, "P": rows.P_Pa, "x": rows.x}, "methane", "CO2", model="peng-robinson")
    assert len(found.unsolved) < 0.1 * len(rows) and found.parameters["k12"] == pytest.approx(0.1, abs=0.03)


def test_models_are_compared_in_one_table():
    models = {"peng-robinson": {}, "lir": {"parameters": list(TRUE)}, "iapws": {}}
    table = fs.compare(synthetic(), "CO2", "benzene", models=models)
    assert list(table.index) == ["lir", "peng-robinson", "iapws"]
    assert table.aard["lir"] < 1e-8 < table.aard["peng-robinson"] and table.note["iapws"]


def test_a_saved_fit_comes_back_whole(tmp_path):
    solvent = fs.substance("benzene", Vc=2.6e-4)
    found = fs.fit(synthetic(0.02), "CO2", solvent, model="lir", parameters=TRUE, uncertainty="2 %", mixing="one-fluid")
    fs.save(found, tmp_path / "fit.toml")
    loaded = fs.load_fit(tmp_path / "fit.toml")
    assert (loaded.parameters, loaded.stderr, loaded.solvent) == (found.parameters, found.stderr, solvent)
    assert loaded.cross_validation_aard == found.cross_validation_aard
    xr.testing.assert_identical(loaded.predict([300, 305], 1e6), found.predict([300, 305], 1e6))


def test_a_fit_in_format_1_opens():
    loaded = fs.load_fit(ROOT / "tests/data/format_1/fit.toml")
    assert loaded.parameters == pytest.approx(TRUE, rel=0.3)
    assert np.mean(np.abs(loaded.predicted.x / loaded.predicted.x_measured - 1)) == pytest.approx(loaded.aard, rel=0.01)
