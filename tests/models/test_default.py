"""The choice of a model, and the cases in which the chosen one must not pass a number off as sound."""

import numpy as np
import pytest

import fastsol as fs
from tests.expecting import FLAGGED, expects
from tests.invariants import meaning

GAS = fs.substance("my gas", Tc=304.13, Pc=73.77e5, omega=0.2239)


@pytest.mark.parametrize(
    ("solute", "solvent", "model"),
    [
        ("oxygen", "water", "iapws"),
        ("argon", "D2O", "iapws"),
        ("hexane", "water", "association"),
        ("ammonia", "water", "lir"),
        ("naphthalene", "ethanol", "unifac"),
        (fs.substance("naphthalene", Tm=[340, np.nan, -1, 353]), "ethanol", "unifac"),
        (fs.substance("my solid", Tm=400, Hfus=2e4), "ethanol", "ideal"),
        ("naphthalene", "CO2", "peng-robinson"),
        ("naphthalene", "air", "peng-robinson"),
        ("naphthalene", GAS, "peng-robinson"),
        ("CO2", "decane", "peng-robinson"),
    ],
)
@expects("has no fitted k12", "ignores the solvent", FLAGGED)
def test_the_default(solute, solvent, model):
    assert fs.solubility(solute, solvent, 300).model == model


@pytest.mark.parametrize(
    ("solute", "solvent", "keywords"),
    [
        ("naphthalene", "air", {"model": "ideal"}),
        ("hexachlorobenzene", "hexane", {}),
        ("hexachlorobenzene", "water", {}),
        ("oxygen", "D2O", {}),
        ("water", "hexane", {}),
        ("CO2", "ethylbenzene", {}),  # its k12 comes from rich solutions above 60 bar
        ("CO2", "N2", {"model": "virial", "T": 170, "P": 4e6, "solvent_density": 93.7}),
    ],
)
@expects("has no fitted k12", "unifac in water", FLAGGED)
def test_what_is_not_ok(solute, solvent, keywords):
    assert meaning(fs.solubility(solute, solvent, **{"T": 298.15} | keywords)) != "ok"


@pytest.mark.parametrize(
    ("solute", "solvent", "keywords", "message"),
    [
        (fs.substance("my solid", Tm=400, Hfus=2e4), "ethanol", {}, "ignores the solvent"),
        ("naphthalene", "CO2", {"solute.Tc": 700.0}, "fitted with solute.Tc = 748.4"),
        ("water", "methane", {}, "x_other"),
        ("naphthalene", "water", {}, "unifac in water"),
    ],
)
def test_warnings(solute, solvent, keywords, message):
    with pytest.warns(fs.FastsolWarning, match=message):
        fs.solubility(solute, solvent, 308, 5e6, **keywords)
