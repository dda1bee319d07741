"""What every model that takes a mixture gets from the grid."""

from pathlib import Path

import numpy as np
import pytest
import xarray as xr

import fastsol as fs
from tests.expecting import FLAGGED, expects

BRINE = fs.mixture("water", {"NaCl": [0.0, 1.0, 2.0], "CaCl2": 0.1}, basis="molality")


@pytest.mark.parametrize(
    ("amount", "basis", "value"),
    [
        ("20 wt%", "mass", 0.2),
        ("20 % (v/v)", "volume", 0.2),
        ("20 mol%", "mole", 0.2),
        ("20 %", "mole", 0.2),
        ("2 mol/kg", "molality", 2),
    ],
)
def test_a_unit_sets_the_basis(amount, basis, value):
    found = fs.mixture("water", {"ethanol": amount})
    assert (found.basis, found.parts[0].amount) == (basis, pytest.approx(value))


@pytest.mark.parametrize(
    ("amounts", "basis", "message"),
    [
        ({"ethanol": "20 wt%"}, "mole", "one basis"),
        ({"H2O": 0.1}, None, "twice"),
        ({}, None, "1 to"),
        ({"ethanol": 0.1}, "weight", "basis"),
    ],
)
def test_a_malformed_mixture(amounts, basis, message):
    with pytest.raises(fs.InputError, match=message):
        fs.mixture("water", amounts, basis=basis)


def test_a_model_that_takes_none_names_those_that_do():
    with pytest.raises(fs.InputError, match=r"can't take a mixture.*aqueous"):
        fs.solubility("CO2", BRINE, 300, model="iapws")


@expects(FLAGGED)
def test_impossible_amounts_flag_their_own_points():
    gas = fs.mixture("methane", {"CO2": [-0.1, 0.3, 0.8, np.nan], "N2": 0.3})
    result = fs.solubility(gas, "water", 300, 1e6, interval=True)
    assert result.status.values.tolist() == [5, 0, 5, 5] and np.isfinite(result.x_high).values.tolist() == [0, 1, 0, 0]
    np.testing.assert_allclose(result.x_component.sum("component")[1], result.x[1])


def test_an_amount_is_a_fitted_parameter():
    P = np.linspace(1e6, 1e7, 5)
    x = fs.solubility("CO2", fs.mixture("water", {"NaCl": "1.7 mol/kg"}), 320, P).x.values
    found = fs.fit(
        {"T": 320, "P": P, "x": x},
        "CO2",
        fs.mixture("water", {"NaCl": "1 mol/kg"}),
        model="aqueous",
        parameters=["NaCl"],
    )
    assert found.parameters["NaCl"] == pytest.approx(1.7)


def test_a_list_of_mixtures_converts_as_each_does_alone():
    solvents = ["water", "seawater", fs.mixture("water", {"NaCl": "2 mol/kg"})]
    listed = fs.solubility("CO2", solvents, [280, 300])
    for form in ("molality", "wt%", "g/L"):
        alone = [fs.convert(fs.solubility("CO2", solvent, [280, 300]), form) for solvent in solvents]
        np.testing.assert_allclose(fs.convert(listed, form), alone)


@pytest.mark.parametrize("output", ["air.nc", "air.zarr"])
def test_a_gas_mixture_in_a_sweep_file_and_under_dask(command, output):
    Path("air.toml").write_text(
        'solute = "air"\nT = [280, 290, 300]\ninterval = true\n'
        'solvent = { name = "water", amounts = { NaCl = { values = [0.1, 0.4], unit = "mol/kg" } } }'
    )
    command("sweep", "air.toml", "-o", output)
    T, brine = (
        xr.DataArray([280.0, 290.0, 300.0], dims="T"),
        fs.mixture("water", {"NaCl": [0.1, 0.4]}, basis="molality"),
    )
    stored = xr.load_dataset(output, engine="zarr" if "zarr" in output else None)
    xr.testing.assert_allclose(stored, fs.solubility("air", brine, T.chunk(2), interval=True).compute())
    oxygen = stored.x_component.sel(component="oxygen") * stored.density * 31.9988
    np.testing.assert_allclose(
        fs.convert(stored, "mg/L", variable="x_component").sel(component="oxygen"), oxygen, rtol=1e-5
    )


def test_a_parts_constant_is_a_keyword_and_an_axis():
    keywords = {"model": "peng-robinson", "k12": 0.1, "k.solute.hexane": 0.1, "k.solvent.hexane": 0.0}
    scan = fs.solubility(
        "CO2", fs.mixture("decane", {"hexane": 0.4}), 320, 2e6, **keywords, **{"hexane.Tc": [500, 510]}
    )
    own = fs.mixture("decane", {fs.substance("hexane", Tc=510): 0.4})
    assert scan.x.sel({"hexane.Tc": 510}) == fs.solubility("CO2", own, 320, 2e6, **keywords).x
