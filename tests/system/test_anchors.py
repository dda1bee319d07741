import json

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import fastsol as fs
from fastsol.system import anchors
from fastsol.system.questions import SOLUBILITY
from fastsol.system.system import System

RUNS = {"solvent": ["ethanol", "acetone"], "T": [298.15, 308.15], "x": [0.06, 0.04]}


def selected(data, solvent="toluene"):
    solvent = fs.substance(solvent) if isinstance(solvent, str) else solvent
    system = System("", SOLUBILITY, fs.substance("paracetamol"), solvent)
    system.parameters["anchors"] = anchors.checked(data)
    return anchors.select(system), system


@pytest.mark.parametrize(
    "data",
    [
        RUNS,
        pd.DataFrame(RUNS | {"operator": ["A", "B"]}, index=[7, 3]),
        xr.Dataset({name: ("point", values) for name, values in RUNS.items()}),
        RUNS | {"T": ["25 degC", "35 degC"], "x": ["6 %", "4 %"], "solvent": ["EtOH", fs.substance("acetone")]},
    ],
)
def test_each_form_gives_the_same_rows_and_record(data):
    rows, system = selected(data)
    assert [row.solvent.name for row in rows] == RUNS["solvent"]
    np.testing.assert_allclose([(row.T, row.x) for row in rows], np.transpose([RUNS["T"], RUNS["x"]]))
    assert json.loads(system.used["anchors"].value)["x"] == pytest.approx(RUNS["x"])


def test_the_rows_of_the_solute_are_picked_by_any_of_its_names():
    rows, _ = selected(
        {"solute": ["acetaminophen", "urea", "103-90-2", "batch 9"], "T": 300, "x": [0.1, 0.2, 0.3, 0.4]}
    )
    assert [(row.x, row.solvent.name) for row in rows] == [(0.1, "toluene"), (0.3, "toluene")]
    rows, system = selected(RUNS | {"solute": "urea"})
    assert not rows and "no anchor is a measurement of paracetamol" in system.warnings[0]


def test_amounts_make_mixtures():
    solvent = fs.mixture("water", {"ethanol": [0, 0.5]}, basis="mass")
    data = {"solvent": ["water", "ethanol", "acetone"], "EtOH": [0.3, 1, np.nan], "T": 300, "x": [0.1, 0.2, 0.3]}
    assert [row.solvent.name for row in selected(data, solvent)[0]] == ["water + 30 wt% ethanol", "ethanol", "acetone"]
    for bad, message in [
        ({}, "amount of ethanol"),
        ({"ethanol": 1.2}, "sum past 1"),
        ({"ethanol": "5 mol%"}, "by mass"),
    ]:
        with pytest.raises(fs.InputError, match=message):
            selected({"T": 300, "x": 0.1} | bad, solvent)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ([0.1], "columns T and x"),
        (RUNS | {"x": [0.1, 1.0]}, "at index 1"),
        (RUNS | {"x": []}, "list of 1 to"),
        (RUNS | {"T": [300, np.nan]}, "positive and finite"),
        (RUNS | {"T": [1, 2, 3]}, "one for each"),
        (RUNS | {"solvent": ["ethanol", None]}, "must be a name"),
        (RUNS | {"solvent": ["ethanol", "acetoen"]}, "did you mean 'acetone'"),
        (RUNS | {"methanol": [0.1, 0.2]}, "has no such part"),
    ],
)
def test_bad_anchors(data, message):
    with pytest.raises(fs.InputError, match=message):
        selected(data)


def test_celsius_is_suspected():
    with pytest.warns(fs.FastsolWarning, match="looks like Celsius"):
        anchors.checked(RUNS | {"T": [25, 35]})


@pytest.mark.parametrize("role", ["solute", "solvent"])
def test_a_list_needs_its_column(role):
    named = {"solute": "paracetamol", "solvent": "ethanol"} | {
        role: {"solute": ["urea", "caffeine"], "solvent": ["water", "acetone"]}[role]
    }
    with pytest.raises(fs.InputError, match=f"column called {role}"):
        fs.solubility(**named, T=298.15, anchors={"T": 298.15, "x": 0.01})
