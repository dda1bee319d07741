import json
import subprocess
import sys
from functools import partial

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from hypothesis import given
from hypothesis import strategies as st

import fastsol as fs
from fastsol.models.correlations import reference_equation
from tests.expecting import FLAGGED, expects
from tests.invariants import check_derivatives, check_independence, check_wild_points, meaning, points

PARAMETERS = {
    "chrastil": {"a": -14.0, "b": -5400.0, "c": 3.6},
    "bartle": {"a": 21.0, "b": -7400.0, "c": 0.0095},
    "mendez-santiago-teja": {"a": -9600.0, "b": 21.0, "c": 3.1},
    "kumar-johnston": {"a": 4.0, "b": -5000.0, "c": 0.006},
}
every_model = pytest.mark.parametrize("model", PARAMETERS)
# Between them these have every kind of term that CoolProp's equations use.
FLUIDS = ["CO2", "Water", "Ammonia", "Methanol", "R125", "Ethylene", "Propane", "R23", "Nitrogen", "Helium", "Propyne"]


def solve(model, T, P, solvent="CO2", **keywords):
    return fs.solubility("my drug", solvent, T, P, model=model, **PARAMETERS[model] | keywords)


def density(fluid, T, P):
    return solve("chrastil", points(T), points(P), fluid, b=0, c=0).density.values


@every_model
def test_equations(model):
    T, P = 318.0, np.array([1e7, 3e7])
    rho, (a, b, c) = PropsSI("D", "T", T, "P", P, "CO2"), PARAMETERS[model].values()
    ln_x = {
        "chrastil": a + b / T + c * np.log(rho),
        "bartle": a + b / T + c * (rho - 700) - np.log(P / 1e5),
        "mendez-santiago-teja": (a + b * T + c * rho) / T - np.log(P / 1e5),
        "kumar-johnston": a + b / T + c * rho,
    }
    expected = np.exp(ln_x[model])
    for result in (solve(model, T, P), solve(model, T, points(P), solvent_density=points(rho))):
        np.testing.assert_allclose(result.x, expected, rtol=1e-8)
        np.testing.assert_allclose(result.mass_density, rho, rtol=1e-9)
        np.testing.assert_allclose(result.density, rho / 0.0440098, rtol=1e-9)
        assert not result.status.any()


@pytest.mark.parametrize("fluid", FLUIDS)
@expects(FLAGGED)
def test_density_matches_coolprop(fluid):
    random = np.random.default_rng(0)
    T_min, T_max, P_max, Tc, Pc = (PropsSI(key, fluid) for key in ("Tmin", "Tmax", "pmax", "Tcrit", "pcrit"))
    near = 1 + random.choice([-1, 1], (2, 300)) * 10 ** random.uniform(-4, -1, (2, 300))
    T = np.concatenate([np.geomspace(1.05 * T_min, T_max, 500), Tc * near[0]])
    P = np.concatenate([random.permutation(np.geomspace(1e3, min(P_max, 2e8), 500)), Pc * near[1]])
    expected = PropsSI("Dmolar", "T", T, "P", P, fluid)
    known = np.isfinite(expected)
    assert known.mean() > 0.9
    np.testing.assert_allclose(density(fluid, T, P)[known], expected[known], rtol=1e-7)


@pytest.mark.parametrize("fluid", FLUIDS)
@pytest.mark.parametrize("factor", [1 + 1e-5, 1 - 1e-5])
@expects(FLAGGED)
def test_both_sides_of_the_saturation_line(fluid, factor):
    T = np.linspace(1.01 * PropsSI("Tmin", fluid), 0.99 * PropsSI("Tcrit", fluid), 200)
    P = factor * PropsSI("P", "T", T, "Q", 0, fluid)
    np.testing.assert_allclose(density(fluid, T, P), PropsSI("Dmolar", "T", T, "P", P, fluid), rtol=1e-7)


@pytest.mark.parametrize("fluid", ["CO2", "Water", "Ethylene"])
def test_density_rises_with_pressure_across_the_critical_point(fluid):
    offsets = np.geomspace(1e-9, 1e-2, 60)
    T, P = (PropsSI(key, fluid) * np.r_[1 - offsets[::-1], 1, 1 + offsets] for key in ("Tcrit", "pcrit"))
    assert (np.diff(solve("chrastil", T, P, fluid, b=0, c=0).density) > 0).all()


@expects(FLAGGED)
def test_air_is_followed_above_its_boiling_range():
    np.testing.assert_allclose(
        density("air", [300, 100], [2e7] * 2), [PropsSI("Dmolar", "T", 300, "P", 2e7, "Air"), np.nan]
    )


def test_the_shipped_equation_is_coolprops():
    shipped = json.loads(reference_equation.SHIPPED["124-38-9"].read_text())
    for name, block in reference_equation.from_coolprop("CO2").items():
        if name != "source":
            np.testing.assert_allclose(shipped[name], block, 1e-4 if name == "starts" else 1e-9, 1e-7, err_msg=name)


def test_co2_needs_no_import_of_coolprop():
    call = "fastsol.solubility('caffeine', 'CO2', 318, 2e7, model='chrastil', a=-9, b=0, c=0)"
    subprocess.run(
        [sys.executable, "-c", f"import sys, fastsol; {call}; assert 'CoolProp' not in sys.modules"], check=True
    )


@given(T=st.floats(250, 900), P=st.floats(1e3, 1e8))
@expects("is taken as", FLAGGED)
def test_density_is_a_root_of_the_equation(T, P):
    rho = density("CO2", [T], [P])[0]
    assert PropsSI("P", "T", T, "Dmolar", rho, "CO2") == pytest.approx(P, rel=1e-8)


@every_model
@expects(FLAGGED)
def test_statuses(model):
    at = partial(solve, model)
    assert meaning(at(318, 1e6)) == "extrapolated"
    assert meaning(at(318, 3e6, density_min=0)) == "ok"
    for limit in ({"T_min": 320}, {"T_max": "40 degC"}, {"density_min": 2e4}, {"density_max": "15 mol/L"}):
        assert meaning(at(318, 2e7, **limit)) == "extrapolated"
    assert at(318, 2e7, T_max=[310, 320]).status.values.tolist() == [1, 0]
    constant = "b" if model == "mendez-santiago-teja" else "a"
    to_one = PARAMETERS[model][constant] - np.log(float(at(318, 2e7).x))
    result = at(318, 2e7, **{constant: to_one + np.array([-3, -1, 0.01, 1e4, -1e4, np.nan])})
    assert result.status.values.tolist() == [0, 1, 3, 3, 1, 5]
    assert meaning(at(200, 2e7)) == meaning(at(230, 1e8)) == "no_solvent_phase"  # dry ice
    assert meaning(at(500, 2e7, "ethylene", a=-9, b=-9, c=0)) == "extrapolated"


def test_what_is_missing_is_named():
    with pytest.raises(fs.InputError, match="needs the parameter c"):
        fs.solubility("my drug", "CO2", 318, 2e7, model="bartle", a=1, b=1)
    with pytest.raises(fs.InputError, match="pass solvent_density"):
        solve("chrastil", 318, 2e7, "pyridine")
    assert meaning(solve("chrastil", 318, 2e7, "pyridine", solvent_density="0.98 g/cm^3")) == "ok"


@every_model
@pytest.mark.parametrize("solvent", ["CO2", "ethane", "water", "helium"])
@expects(FLAGGED)
def test_wild_points(model, solvent):
    check_wild_points(partial(solve, model, solvent=solvent))


@expects(FLAGGED)
def test_independence():
    check_independence(partial(solve, "chrastil"), np.linspace(210, 400, 39), np.geomspace(1e5, 1e8, 150))


@every_model
@pytest.mark.parametrize(("T", "P"), [(318.0, 1e7), (310.0, 8.6e6), (280.0, 2e7), (290.0, 4e6)])
@expects(FLAGGED)
def test_derivatives(model, T, P):
    check_derivatives(partial(solve, model), T, P, ["a", "T", "P", "b", "c"])


@every_model
def test_derivatives_at_a_given_density(model):
    check_derivatives(partial(solve, model, solvent_density=750.0), 318.0, 2e7, ["T", "P", "c", "solvent_density"])


@every_model
@expects("thinner than")
def test_fit_recovers_the_parameters_and_flags_what_lies_beyond_the_data(model):
    data = solve(model, [308.0, 318.0, 328.0], np.linspace(1.2e7, 3e7, 5))
    fit = fs.fit(data, "my drug", "CO2", model=model)
    assert fit.parameters == pytest.approx(PARAMETERS[model], rel=1e-6)
    assert fit.predict(328, [2e7, 9e6]).status.values.tolist() == [0, 1]


@expects("is taken as")
def test_chrastil_on_each_measured_solid(measurements):
    for solute, rows in measurements("solids_in_co2").groupby("solute"):
        fit = fs.fit({"T": rows.T_K, "P": rows.P_Pa, "x": rows.x}, solute, "CO2", model="chrastil")
        assert fit.aard < 0.15, solute
        assert not fit.predicted.status.any()
