"""Each measure against a value worked out by hand, and from x to a file and back."""

import numpy as np
import pytest
import xarray as xr
from CoolProp.CoolProp import PropsSI

import fastsol as fs
from tests.expecting import expects

NAPHTHALENE, TOLUENE, WATER = 128.1705, 92.13842, 18.015268  # g/mol
UNITS = [
    *("mass fraction", "wt%", "mol%", "ppmw", "g/100 g solvent", "g/100 g solution", "g/kg solvent", "g/kg solution"),
    *("mg/kg", "molality", "mmol/kg", "µmol/kg", "g/L", "mg/L", "mg/mL", "g/100 mL", "g/L solvent", "mol/L", "mM"),
    *("mole ratio", "loading", "ln x", "log10 x", "-ln x", "log10(mol/L)", "ln(g/L)", "mol kg-1", "kg m⁻³"),
]
HENRY_UNITS = [
    "MPa",
    "atm",
    "MPa kg/mol",
    "mol/(kg bar)",
    "M/atm",
    "mol/(m^3 Pa)",
    "atm m^3/mol",
    "Ostwald",
    "Bunsen",
    "air/water",
    "ln(H/MPa)",
]
pytestmark = expects("give no pressure")


@pytest.fixture(scope="module")
def solid():
    return fs.solubility("naphthalene", "toluene", [280.0, 298.15, 320.0], model="ideal")


def test_measures_by_hand(solid):
    x = solid.x[1].item()
    grams, solvent = x * NAPHTHALENE, (1 - x) * TOLUENE
    millilitres = (grams + solvent) / 0.9
    expected = {"wt%": 100 * grams / (grams + solvent), "g/100 g": 100 * grams / solvent, "mole ratio": x / (1 - x)}
    expected |= {"g/kg solution": 1e3 * grams / (grams + solvent), "µmol/kg": 1e9 * x / (grams + solvent)}
    expected |= {"molality": 1e3 * x / solvent, "mg/mL": 1e3 * grams / millilitres, "mM": 1e6 * x / millilitres}
    expected |= {"log10(mol/L)": np.log10(1e3 * x / millilitres), "g/100 mL solvent": 100 * grams / (solvent / 0.8622)}
    for unit, value in expected.items():
        assert fs.convert(solid, unit, density="0.9 g/mL")[1].item() == pytest.approx(value, rel=3e-4), unit


def test_water_in_a_gas():
    result = fs.solubility("water", "methane", 300, 5e6, model="peng-robinson", k12=0.5)
    assert fs.convert(result, "ppm").item() == pytest.approx(1e6 * result.x.item())
    assert fs.convert(result, "lb/MMscf").item() == pytest.approx(
        47480 * result.x.item(), rel=1e-3
    )  # the gas industry's factor


@pytest.mark.parametrize("unit", UNITS)
def test_a_round_trip(solid, unit, tmp_path):
    converted = fs.convert(solid, unit)
    rows = "".join(
        f"{T!r};{value!r}\n" for T, value in zip(solid["T"].values.tolist(), converted.values.tolist(), strict=True)
    )
    header = unit if unit.endswith(" x") else f"Solubility ({unit})"
    for content, arguments in ((f"T/K;{header}\n{rows}", {}), (f"T/K;value\n{rows}", {"x_column": 2, "x_unit": unit})):
        (tmp_path / "file.csv").write_text(content, encoding="utf-8")
        data = fs.read_measurements(tmp_path / "file.csv", solute="naphthalene", solvent="toluene", **arguments)
        np.testing.assert_allclose(data.x, solid.x, rtol=1e-9)
    if "ln" not in unit and "log" not in unit:  # a saved logarithm does not say of which unit it is
        fs.save(converted, tmp_path / "saved.csv")
        np.testing.assert_allclose(
            fs.read_measurements(tmp_path / "saved.csv", solute="naphthalene", solvent="toluene").x, solid.x, rtol=1e-9
        )


@pytest.mark.parametrize("unit", HENRY_UNITS)
def test_a_round_trip_of_henrys_constant(unit, tmp_path):
    result = fs.henry("CO2", "water", [290.0, 330.0])
    values = fs.convert(result, unit, density=55e3).values.tolist()
    header = unit if unit.startswith("ln") else f"Henry's constant ({unit})"
    (tmp_path / "file.csv").write_text(f"T/K;{header}\n290;{values[0]!r}\n330;{values[1]!r}")
    np.testing.assert_allclose(
        fs.read_measurements(tmp_path / "file.csv", solvent="water", density=55e3).H, result.H, rtol=1e-9
    )


@pytest.mark.parametrize(
    ("header", "cell", "grams_per_100"),
    [
        ("S (g/100 g H2O)", "12", 12),
        ("10^3 m/(mol·kg⁻¹)", "2000", 12.011),
        ("m / (10^-3 mol/kg)", "2000", 12.011),
        ("100 w2", "20", 25),
        ("Solubility", "20 wt%", 25),
        ("w (wt%)", "20 %", 25),
        ("urea (g per kg water)", "120", 12),
        ("Löslichkeit [Gew.-%]", "20", 25),
    ],
)
def test_headers_as_laboratories_write_them(header, cell, grams_per_100, tmp_path):
    (tmp_path / "file.csv").write_text(f"T/K;{header}\n298.15;{cell}", encoding="utf-8")
    moles = grams_per_100 / 60.056
    found = fs.read_measurements(tmp_path / "file.csv", solute="urea", solvent="water").x.item()
    assert found == pytest.approx(moles / (moles + 100 / WATER), rel=2e-4)


@pytest.mark.parametrize(
    "header", ["Solubility (g/100 g)", "S (g/kg)", "Solubility (ppm)", "S (mg/L ×10^3)", "Solubility (%)", "log S"]
)
def test_an_ambiguous_unit_is_not_guessed(header, tmp_path):
    (tmp_path / "file.csv").write_text(f"T/K;{header}\n298.15;2", encoding="utf-8")
    with pytest.raises(fs.InputError, match="x_unit="):
        fs.read_measurements(tmp_path / "file.csv", solute="urea", solvent="water")


@pytest.mark.parametrize("unit", ["g/LL", "mmol/", "molal-ity"])
def test_no_other_unit_is_suggested(solid, unit):
    with pytest.raises(fs.InputError, match="unknown form") as error:
        fs.convert(solid, unit)
    assert "did you mean" not in str(error.value)


@pytest.mark.parametrize(
    ("solute", "solvent", "T", "P"), [("N2", "methanol", 298.15, 1e5), ("naphthalene", "CO2", 308.15, 9e6)]
)
def test_a_cubics_density_gives_way_to_the_solvents_own(solute, solvent, T, P):
    result = fs.solubility(solute, solvent, T, P, model="peng-robinson", k12=0.1)
    reference = PropsSI("Dmolar", "T", T, "P", P, solvent)
    assert abs(result.density / reference - 1) > 0.03
    assert (1e3 * fs.convert(result, "mol/L") / result.x).item() == pytest.approx(
        reference, rel=0.003 if solute == "N2" else 0.08
    )


def test_a_mixed_solvent_is_weighed_as_it_is():
    blend = fs.mixture("water", {"ethanol": [0.0, 0.5]}, basis="mass")
    ends = dict.fromkeys(("B1", "B2", "J0", "J1", "J2"), 0.0) | {"A1": -2.0, "A2": -2.0}
    result = fs.solubility("urea", blend, 300, model="jouyban-acree", **ends)
    per_kilogram = xr.DataArray([1e3 / WATER, 500 / WATER + 500 / 46.06844], dims="ethanol")
    np.testing.assert_allclose(fs.convert(result, "molality"), result.x / (1 - result.x) * per_kilogram, rtol=1e-5)
    assert fs.convert(result.isel(ethanol=1), "g/L") == fs.convert(result, "g/L")[1]
