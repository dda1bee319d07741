import csv
import itertools
import math
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import fastsol as fs
from fastsol.analysis.talaat_tables import comparison
from fastsol.cli.talaat import talaat as talaat_command
from fastsol.engine.status import EXTRAPOLATED, INVALID_INPUT, METASTABLE, NOT_CONVERGED, OK
from fastsol.models.talaat.model import SALT_SPREAD, TABLES
from tests.expecting import FLAGGED, expects
from tests.invariants import check_independence, check_wild_points, meaning, points

PUBLISHED = pd.read_csv(Path(__file__).parents[2] / "data/talaat_published.csv")
PAPER = {row["name"]: row for row in csv.DictReader((TABLES / "talaat.csv").read_text().splitlines())}
LIQUIDS = [name for name, row in PAPER.items() if row["kind"] == "liquid"]
solve = partial(fs.solubility, model="talaat")
pytestmark = expects(FLAGGED)


def nameless(name, label, **changes):
    """One of the paper's substances with nothing but its numbers."""
    row = PAPER[name]
    constants = {
        key: float(row[key]) for key in ("M", "Hf", "Hvap", "Hfus", "Hlattice", "ion_count", "ion_charge") if row[key]
    }
    return fs.substance(label, **constants | {"Tm": 200.0 if row["kind"] == "liquid" else 500.0} | changes)


def flag(variable):
    return variable.flag_meanings.split()[int(variable)]


@pytest.mark.parametrize("row", [*PUBLISHED.itertuples()], ids=lambda row: f"{row.solute} in {row.solvent}, {row.T_K}")
@expects("is meant for water")
def test_every_published_value_with_and_without_names(row):
    named = solve(row.solute, row.solvent, T=row.T_K)
    unnamed = solve(nameless(row.solute, "my solute"), nameless(row.solvent, "my solvent"), T=row.T_K)
    for result, status in ((named, OK), (unnamed, EXTRAPOLATED)):
        assert float(result.mole_ratio) == pytest.approx(row.procedure_value, rel=1e-4)
        assert float(result.x) == pytest.approx(row.procedure_value / (1 + row.procedure_value), rel=1e-4)
        assert flag(result.branch) == row.branch.replace("=", "_equal")
        assert result.status == status


def test_23_of_39_table_values_and_6_of_9_temperature_examples_reproduce():
    rows = pd.DataFrame(comparison()).assign(reproduces=[row.reproduces for row in comparison()])
    assert rows.reproduces.tolist() == (PUBLISHED.reproduces == "yes").tolist()
    counts = rows.groupby("table").reproduces.agg(["sum", "size"])
    assert counts.values.tolist() == [[13, 22], [7, 12], [3, 5], [6, 9]]
    assert np.exp(np.abs(np.log(rows.calculated / rows.printed)).max()) == pytest.approx(3.0, abs=0.05)


def test_the_command_prints_each_row_and_the_counts(capsys):
    talaat_command()
    lines = capsys.readouterr().out.splitlines()
    assert sum(line.endswith(("yes", "no")) for line in lines) == 48
    assert "23 of 39" in lines[-1] and "6 of 9" in lines[-1]
    assert next(line for line in lines if "oxalic acid" in line).split()[-5:] == [
        "0.0893",
        "0.27",
        "0.33",
        "0.18",
        "no",
    ]


def test_the_factors_multiply_to_each_published_value():
    for row in PUBLISHED.itertuples():
        result = solve(row.solute, row.solvent, T=row.T_K, details=True)
        factors = [float(result[name]) for name in result.data_vars if name.endswith("_factor")]
        assert len(factors) == 8 and math.prod(factors) == pytest.approx(row.procedure_value, rel=1e-4)


def test_the_details_of_resorcinol_in_methanol_worked_by_hand():
    result = solve("resorcinol", "methanol", T=320, details=True)
    RT = 8.31451e-3 * 298
    F, V, J = np.array([[239.2, 368.0], [38.2, 93.3], [3.215, 20.4]]) - RT
    f, v, p, j = F / [32.02, 110.11], V / [64.04, 220.22], V / F, J / V
    E = f + v
    expected = {"difference": p[1] - p[0], "least_fusion_ratio": j[0], "energy_ratio": E[1] / E[0]}
    expected |= {"solute_share": E[1] / f[0], "solvent_share": E[0] / f[1], "temperature_power": 8}
    names = ("formation", "vaporisation", "formation_per_gram", "vaporisation_per_gram", "energy")
    for name, pair in zip((*names, "vaporisation_ratio", "fusion_ratio"), (F, V, f, v, E, p, j), strict=True):
        expected |= {f"solvent_{name}": pair[0], f"solute_{name}": pair[1]}
    factors = {"core": j[0] / (p[1] - p[0]), "fusion": math.exp(-math.sqrt(j[1] - j[0])), "formation": F[0] / F[1]}
    factors |= {"vaporisation": math.exp(-math.sqrt(v[0] - v[1])), "energy": 1, "damping": 1}
    factors |= {"boost": math.exp(math.sqrt(E[1] / E[0]) + math.sqrt(p[1] / p[0])), "temperature": (320 / 298) ** 8}
    expected |= {f"{name}_factor": value for name, value in factors.items()}
    assert {name: float(result[name]) for name in expected} == pytest.approx(expected, rel=1e-12)
    assert result.lattice_ratio.isnull() and solve("NaCl", "water", T=298, details=True).lattice_ratio > 0


def test_it_is_the_default_for_the_papers_salts_in_water_and_flagged():
    with pytest.warns(fs.FastsolWarning, match="made to match its paper's few salts"):
        result = fs.solubility("NaCl", "water", 298.15, interval=True)
    assert (result.model, meaning(result)) == ("talaat", "extrapolated")
    assert float(fs.convert(result, "molality")) == pytest.approx(6.15, rel=0.11)  # measured
    assert result.x_low < 0.0998 < result.x_high
    salts = [row for row in comparison() if PAPER[row.solute]["kind"] == "ionic" and row.solvent == "water"]
    assert max(abs(math.log(row.calculated / row.measured)) for row in salts) == pytest.approx(SALT_SPREAD, abs=0.02)
    assert all(fs.solubility(row.solute, "water", 298).model == "talaat" for row in salts)


@pytest.mark.parametrize(("M", "argument"), [(0.015, lambda e: e / 2), (0.6, lambda e: 1 / (2 * e))])
@expects(FLAGGED)
def test_the_damping_that_no_published_value_takes(M, argument):
    solvent = nameless("water", "my solvent", Hvap=150e3)
    solute = fs.substance("my solid", M=M, Hf=-2000e3, Hvap=250e3, Hfus=5e3, Tm=500)
    RT = 8.31451 * 298
    F, V, J = (np.array([abs(getattr(each, key)) - RT for each in (solvent, solute)]) for key in ("Hf", "Hvap", "Hfus"))
    v, E = (energy / [solvent.M, solute.M] / 1e6 for energy in (V / 2, F + V / 2))
    factors = [F[0] / F[1], min(J / V) / np.ptp(V / F), math.exp(-math.sqrt(np.ptp(J / V)))]
    roots = [argument(E[1] / E[0]), *([v[0] - v[1]] if v[1] < v[0] else []), *([E[1] / E[0]] if E[1] > E[0] else [])]
    result = solve(solute, solvent, T=330)
    assert flag(result.branch) == "Q-"
    expected = math.prod(factors) * math.exp(-sum(np.sqrt(roots))) * (330 / 298) ** (2 * (3 + len(roots)))
    assert float(result.mole_ratio) == pytest.approx(expected, rel=1e-12)


@expects(FLAGGED)
def test_25_celsius_counts_as_298_kelvin_where_the_law_jumps():
    n = solve("KNO3", "water", T=[298, 298.15, 299]).mole_ratio.values
    assert n[0] == n[1] and n[2] / n[0] == pytest.approx(3.3, abs=0.05)


@pytest.mark.parametrize(
    ("solute", "solvent", "T", "expected"),
    [
        ("anthracene", "benzene", 298, "extrapolated"),
        ("naphthalene", "toluene", 298, "extrapolated"),
        ("NaCl", "benzene", 298, "extrapolated"),
        ("toluene", "water", 298, "extrapolated"),
        ("phenol", "water", 330, "extrapolated"),
        ("KNO3", "water", 310, "extrapolated"),
        ("resorcinol", "water", 280, "extrapolated"),
        (fs.substance("NaCl", M=0.05844), "water", 298, "extrapolated"),
        ("methanol", "water", 298, "miscible"),
        ("LiF", "water", 330, "invalid_input"),
        ("KNO3", "methanol", 330, "invalid_input"),
        ("benzene", "water", 330, "invalid_input"),
        (fs.substance("phenol", Hf=0), "water", 298, "invalid_input"),
        (fs.substance("NaCl", Hlattice=2e3), "water", 298, "invalid_input"),
    ],
)
@expects(FLAGGED)
def test_statuses(solute, solvent, T, expected):
    result = solve(solute, solvent, T=T)
    assert meaning(result) == expected
    assert (flag(result.branch) == "none") == bool(result.x.isnull()) == (expected != "extrapolated")


@expects(FLAGGED)
def test_a_salt_whose_ratio_equals_the_solvents_takes_the_limit():
    water = nameless("water", "my solvent")
    salts = [nameless("NaCl", "my salt", Hf=water.Hf, Hvap=water.Hvap + shift) for shift in (0.0, 1e-6)]
    exact, near = (solve(salt, water, T=[298, 330]) for salt in salts)
    assert float(exact.x[0]) == pytest.approx(float(near.x[0]), rel=1e-6)
    assert exact.status.values.tolist() == [EXTRAPOLATED, INVALID_INPUT]


def test_it_asks_for_what_it_lacks():
    with pytest.raises(fs.InputError, match="Hlattice"):
        solve("KCl", "water", T=298)
    assert solve(fs.substance("KCl", Hlattice="715 kJ/mol", ions=(2, 2)), "water", T=298).status == EXTRAPOLATED
    with pytest.raises(fs.InputError, match="not smooth"):
        solve("phenol", "water", T=298, derivatives="T")
    with pytest.raises(fs.InputError, match="unifac needs"):
        fs.miscibility(nameless("water", "my a"), nameless("benzene", "my b"))


def test_conversions_use_the_true_molar_mass():
    result = solve("NaCl", "water", T=298)
    assert result.attrs["solute.M"] == pytest.approx(0.05844, rel=1e-4) and result.attrs["solute.M_in_talaat"] == 0.06


@expects("is left as invalid_input", FLAGGED)
def test_miscibility_among_the_papers_liquids():
    result = fs.miscibility(LIQUIDS, LIQUIDS, model="talaat")
    np.testing.assert_array_equal(result.miscible, result.miscible.T)
    with_water = result.sel(solute="water").drop_sel(solvent="water")
    assert with_water.solvent[with_water.miscible].values.tolist() == ["methanol", "1-propanol"]
    assert (with_water.status == OK).all()
    organic = [result.sel(solute=a, solvent=b) for a, b in itertools.combinations(LIQUIDS[1:], 2)]
    assert sum(not pair.miscible for pair in organic) == 10
    assert all(pair.status == EXTRAPOLATED and pair.miscible == (flag(pair.test) != "none") for pair in organic)


@expects(FLAGGED)
def test_invariants():
    check_wild_points(partial(solve, "benzoic acid", "water"))
    for solute in ("benzoic acid", "NaCl"):
        check_independence(partial(solve, solute, "water"), np.linspace(280, 380, 200), np.array([1e5, 1e6]))


@given(name=st.sampled_from(["phenol", "NaCl", "benzene"]), seed=st.integers(0, 1000))
@expects("is taken as", FLAGGED)
def test_constants_as_axes_agree_with_single_points(name, seed):
    random = np.random.default_rng(seed)
    axes = {key: float(PAPER[name][key]) * np.exp(random.normal(0, 1.5, 300)) for key in ("M", "Hf", "Hvap", "Hfus")}
    result = solve(nameless(name, "my solute", **{key: points(axis) for key, axis in axes.items()}), "water", T=298)
    assert not (result.status == NOT_CONVERGED).any()
    np.testing.assert_array_equal((result.x >= 0) & (result.x <= 1), result.status <= METASTABLE)
    for k in (0, 150, 299):
        alone = solve(nameless(name, "my solute", **{key: axis[k] for key, axis in axes.items()}), "water", T=298)
        np.testing.assert_allclose(result.x[k], alone.x, rtol=1e-12)
