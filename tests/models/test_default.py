"""The choice of a model, and the cases in which the chosen one must not pass a number off as sound."""

import warnings

import numpy as np
import pytest

import fastsol as fs
from tests.invariants import meaning

GAS = fs.substance("my gas", Tc=304.13, Pc=73.77e5, omega=0.2239)


def solve(solute, solvent, T=298.15, P=101325.0, **keywords):
    """The result, and all that was warned of."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", fs.FastsolWarning)
        return fs.solubility(solute, solvent, T, P, **keywords), " ".join(str(warning.message) for warning in caught)


@pytest.mark.parametrize(
    ("solute", "solvent", "model"),
    [
        ("oxygen", "water", "aqueous"),
        ("water", "methane", "aqueous"),
        ("helium", "water", "iapws"),
        ("argon", "D2O", "iapws"),
        ("ammonia", "water", "lir"),
        ("ethyl acetate", "water", "dilute-water"),
        ("methanol", "cyclohexane", "unifac"),
        ("paracetamol", "ethanol", "structure"),
        ("ofloxacin", "ethanol", "structure"),
        (fs.substance("my solid", Tm=400, Hfus=2e4), "ethanol", "ideal"),
        ("NaCl", "water", "talaat"),
        ("caffeine", "CO2", "kumar-johnston"),
        ("naphthalene", "CO2", "peng-robinson"),
        ("naphthalene", "air", "peng-robinson"),
        ("naphthalene", GAS, "peng-robinson"),
        ("CO2", "decane", "peng-robinson"),
    ],
)
def test_the_default(solute, solvent, model):
    assert solve(solute, solvent)[0].model == model


def test_an_axis_of_melting_points_with_bad_points_is_still_a_solid():
    result, _ = solve(fs.substance("naphthalene", Tm=[340, np.nan, -1, 353]), "ethanol")
    assert result.model in ("unifac", "structure") and np.isfinite(result.x.values).tolist() == [
        True,
        False,
        False,
        True,
    ]


def test_each_member_of_a_list_has_its_own_default():
    solutes = ["O2", "toluene", "ammonia"]
    listed, _ = solve(solutes, "water", interval=True)
    for solute in solutes:
        alone, member = solve(solute, "water", interval=True)[0], listed.sel(solute=solute)
        assert (member["model"], member["evidence"]) == (alone.model, alone.evidence)
        assert (member.x, member.x_low, member.status) == (alone.x, alone.x_low, 0)


@pytest.mark.parametrize(
    ("solute", "solvent", "keywords", "model"),
    [
        ("caffeine", "CO2", {"k12": 0.1}, "peng-robinson"),
        ("phenanthrene", "CO2", {"derivatives": ["k12"]}, "peng-robinson"),
        ("phenanthrene", "CO2", {"solute.Tc": 870.0}, "peng-robinson"),
        ("toluene", "water", {"check_stability": False}, "peng-robinson"),
        ("benzoic acid", "water", {"margules": 0.1}, "unifac"),
        ("paracetamol", "ethanol", {"derivatives": ["solute.Hfus"]}, "ideal"),
        ("CO2", "water", {"derivatives": ["solute.association_a0"]}, "iapws"),
        ("naphthalene", "hexane", {"anchors": {"solvent": "ethanol", "T": [298.15], "x": [0.04]}}, "structure"),
    ],
)
def test_a_keyword_or_a_derivative_selects_the_model_that_takes_it(solute, solvent, keywords, model):
    assert solve(solute, solvent, 308, 9e6, **keywords)[0].model == model


def test_a_solid_has_a_henrys_constant_in_a_liquid():
    with pytest.warns(fs.FastsolWarning):
        result = fs.henry("naphthalene", "ethanol", 300)
    assert result.H > 0 and meaning(result) == "extrapolated"


def test_a_keyword_that_is_none_is_left_out():
    assert solve("paracetamol", "ethanol", table=None, k12=None)[0].model == "structure"


def test_the_variables_of_the_former_default_are_still_there():
    assert np.isnan(solve("paracetamol", "ethanol")[0].activity_coefficient)
    result, _ = solve("caffeine", "CO2", 318, 2e7)
    assert {"x", "x_other", "density", "enhancement"} <= set(result) and "x_other" in result.left_as_nan


@pytest.mark.parametrize(
    ("solute", "solvent", "why"),
    [
        ("KCl", "water", "salt"),
        ("iodine", "water", "solid"),
        ("NaCl", "ethanol", "salt"),
        (GAS, "water", "k12"),
        ("SF6", fs.mixture("water", {"NaCl": 0.02}), "brine"),
    ],
)
def test_where_no_model_holds_there_is_no_number(solute, solvent, why):
    result, warned = solve(solute, solvent, [290, 300], interval=True)
    assert (result.status == 5).all() and result.x.isnull().all() and result.x_low.isnull().all() and why in warned
    assert result.model == "none"


@pytest.mark.parametrize(
    ("solute", "solvent"),
    [
        ("CO2", "MEA"),
        ("H2S", "MDEA"),
        ("SO2", "triethylamine"),
        ("ammonia", "acetic acid"),
        ("CO2", fs.mixture("methanol", {"DEA": 0.3})),
    ],
)
def test_a_pair_that_reacts_is_flagged(solute, solvent):
    result, warned = solve(solute, solvent)
    assert meaning(result) != "ok" and "physical solubility" in warned


@pytest.mark.parametrize("solvent", ["DMF", "NMP", "acetonitrile", "nitrobenzene"])
def test_nitrogen_alone_makes_no_reaction(solvent):
    assert "reacts" not in solve("CO2", solvent)[1]


@pytest.mark.parametrize(
    ("solute", "solvent", "keywords"),
    [
        ("naphthalene", "air", {"model": "ideal"}),
        ("hexachlorobenzene", "hexane", {"model": "unifac"}),
        ("hexachlorobenzene", "water", {"model": "unifac"}),
        ("oxygen", "D2O", {"model": "peng-robinson"}),
        ("water", "hexane", {"model": "peng-robinson"}),
        ("tristearin", "CO2", {"T": 318.15, "P": 2e7}),
        ("CO2", "N2", {"model": "virial", "T": 170, "P": 4e6, "solvent_density": 93.7}),
    ],
)
def test_what_is_not_ok(solute, solvent, keywords):
    assert meaning(solve(solute, solvent, **keywords)[0]) != "ok"


@pytest.mark.parametrize(
    ("solute", "solvent", "keywords", "message"),
    [
        (fs.substance("my solid", Tm=400, Hfus=2e4), "ethanol", {}, "ignores the solvent"),
        ("naphthalene", "CO2", {"solute.Tc": 700.0}, "fitted with solute.Tc = 748.4"),
        ("water", "methane", {"model": "peng-robinson"}, "x_other"),
        ("naphthalene", "water", {"model": "unifac"}, "unifac in water"),
        ("CO2", "decane", {"k12": 0.1, "interval": True}, "the interval is NaN"),
    ],
)
def test_warnings(solute, solvent, keywords, message):
    assert message in solve(solute, solvent, 308, 5e6, **keywords)[1]


def test_a_warning_points_at_the_users_own_line():
    with pytest.warns(fs.FastsolWarning) as caught:
        fs.solubility("naphthalene", "water", 298.15, model="unifac")
    assert {warning.filename for warning in caught} == {__file__}


def test_a_warning_gives_only_the_cause_that_applies():
    hot, compressed = (solve("methane", "water", T, P, model="iapws")[1] for T, P in ((640, 2.04e7), (300, 1.2e8)))
    assert "T is above" in hot and "P is above" not in hot and "P is above" in compressed and "T is" not in compressed
