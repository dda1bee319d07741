"""What `fastsol solve` takes, and what it prints."""

import re
from pathlib import Path

import pytest
import xarray as xr

import fastsol as fs
from fastsol.cli import options
from tests.expecting import FLAGGED, expects


def rows(printed):
    return dict(re.split(r"\s{2,}", line, maxsplit=1) for line in printed.splitlines()[1:])


def test_the_interval_and_the_evidence_come_with_the_digits_that_they_support(command):
    printed = command("solve", "hydrogen", "methanol", "-T", "25 degC", "-P", "10 bar")
    result, shown = fs.solubility("hydrogen", "methanol", 298.15, 1e6, interval=True), rows(printed)
    assert f"evidence: {result.evidence}" in printed and (shown["T (degC)"], shown["P (bar)"]) == ("25", "10")
    assert shown["x"] == f"{result.x.item():#.2g}"
    assert shown["90 % interval of x"] == f"{result.x_low.item():#.2g} to {result.x_high.item():#.2g}"
    own = rows(command("solve", "hydrogen", "methanol", "-T", "298.15", "-P", "1e6", "-s", "k12=0.1"))
    assert len(own["x"].strip("0.")) > 4 and "90 % interval of x" not in own


@expects(FLAGGED)
def test_ranges_lists_and_units(command):
    printed = command("solve", "O2,N2", "water", "1,4-dioxane", "-T", "10:30:3 degC", "-u", "mg/L", "-o", "a.nc")
    stored = xr.load_dataset("a.nc")
    assert stored.x.shape == (2, 2, 3) and stored["T"][1] == pytest.approx(293.15) and len(printed.splitlines()) == 15
    assert "mass_concentration (mg/L)" in printed


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("N2,O2", ["N2", "O2"]),
        ("N,N-dimethylformamide,1,2-dichloroethane, water", ["N,N-dimethylformamide", "1,2-dichloroethane", "water"]),
    ],
)
def test_commas_in_names(text, names):
    assert options.names_in([text]) == names


def test_the_inverse_questions(command):
    P = float(rows(command("solve", "CO2", "decane", "-T", "344", "-x", "0.5"))["P (Pa)"])
    assert fs.solubility("CO2", "decane", 344, P).x.item() == pytest.approx(0.5, rel=1e-4)
    T = float(rows(command("solve", "CO2", "decane", "-P", P, "-x", "0.5", "-s", "within=[310, 400]"))["T (K)"])
    assert pytest.approx(344, abs=0.01) == T


@expects(FLAGGED, "give no pressure")
def test_anchors_from_a_file_in_the_laboratorys_units(command):
    Path("runs.csv").write_text("solvent,t (degC),Solubility (g/100 g solvent)\nethanol,25,10\nacetone,25,12\n")
    printed = command(
        "solve",
        "compound 7",
        "ethanol",
        "--smiles",
        "CCC(=O)Nc1ccc(OC)cc1F",
        "-T",
        "25 degC",
        "--anchors",
        "runs.csv",
        "-u",
        "g/100 g",
    )
    assert "evidence: anchored" in printed and float(rows(printed)["mass_ratio (g/(100 g))"]) == pytest.approx(
        10, rel=0.1
    )


def test_miscibility(command):
    _, _, ethanol, hexane = command("miscibility", "water", "ethanol", "hexane").splitlines()
    assert "True" in ethanol and "False" in hexane


def test_deep_brackets_get_one_line(command):
    for depth in (100, 5000):
        assert command("solve", "NH3", "water", "-T", "[" * depth + "]" * depth, code=1).count("\n") == 1
