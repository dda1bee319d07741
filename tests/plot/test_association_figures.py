import numpy as np
import pytest
import xarray as xr
from matplotlib import pyplot
from numpy.testing import assert_allclose

import fastsol as fs
from fastsol.plot.papers import association
from tests.expecting import FLAGGED, expects


@pytest.fixture(autouse=True)
def _close():
    yield
    pyplot.close("all")


def solid(ax):
    return [line for line in ax.lines if line.get_linestyle() == "-" and np.isfinite(line.get_ydata()).any()]


def legend(ax):
    return [text.get_text().strip() for text in ax.get_legend().get_texts()]


def test_saturation_shows_each_phase_in_the_users_units():
    water = fs.association.saturation(np.linspace(550, 300, 26))
    pressure, density, monomers = association.water_saturation(water, T_unit="degC", P_unit="kPa").axes
    water = water.sortby("T")
    [line] = solid(pressure)
    assert_allclose(line.get_data(), [water["T"] - 273.15, water.vapour_pressure / 1e3])
    assert "kPa" in pressure.get_ylabel() and "°C" in pressure.get_xlabel()
    assert_allclose([line.get_ydata() * 1e3 for line in solid(density)], [water.liquid_density, water.vapour_density])
    assert_allclose([line.get_ydata() for line in solid(monomers)], [water.liquid_monomers, water.vapour_monomers])
    assert legend(monomers) == ["liquid", "vapour"]
    assert [it.get_color() for it in monomers.get_legend().get_lines()] == [it.get_color() for it in solid(density)]


def test_chains_have_a_curve_for_each_temperature():
    found = fs.association.chains([500, 300], longest=5, phase="vapour")
    [ax] = association.chains(found).axes
    assert legend(ax) == ["300 K", "500 K"] and "vapour" in ax.get_title()
    for line, T in zip(ax.lines, (300, 500), strict=True):
        assert_allclose(line.get_data(), [[1, 2, 3, 4, 5], found.true_fraction.sel(T=T)])


@expects(FLAGGED)
def test_flagged_temperatures_are_dashed_or_left_out():
    [ax] = association.chains(fs.association.chains([200, 280, 300])).axes
    assert legend(ax) == ["280 K", "300 K", "extrapolated"] and len(solid(ax)) == 1
    with pytest.raises(fs.InputError, match="no temperature"):
        association.chains(fs.association.chains(200))
    with pytest.raises(fs.InputError, match=r"association\.saturation"):
        association.water_saturation(fs.association.chains(300))


@pytest.mark.parametrize("T", [300.0, xr.DataArray([[300.0, 400], [350, 450]], dims=("a", "b"))])
def test_any_layout_of_temperatures(T):
    [line] = solid(association.water_saturation(fs.association.saturation(T)).axes[0])
    assert_allclose(line.get_xdata(), np.sort(np.ravel(T)))
    assert len(association.chains(fs.association.chains(T, longest=1)).axes[0].lines) == np.size(T)
