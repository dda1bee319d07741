import numpy as np
import pytest
from matplotlib import pyplot
from matplotlib.colors import to_hex

import fastsol as fs
from fastsol.plot.miscibility import miscibility
from tests.expecting import FLAGGED, expects

pytestmark = expects(FLAGGED, "is left as invalid_input")


@pytest.fixture(autouse=True)
def _close_figures():
    yield
    pyplot.close("all")


def read_at(figure, x, y):
    """What the legend says of the colour that is painted at this point."""
    ax = figure.axes[0]
    figure.canvas.draw()
    pixels = np.asarray(figure.canvas.buffer_rgba())
    column, row = ax.transData.transform((x, y)).round().astype(int)
    legend = ax.get_legend()
    names = {
        to_hex(patch.get_facecolor()): text.get_text().strip()
        for patch, text in zip(legend.get_patches(), legend.get_texts(), strict=True)
    }
    return names[to_hex(pixels[len(pixels) - row, column] / 255)]


def texts(labels):
    return [label.get_text() for label in labels]


def test_a_chart_paints_each_pair_under_its_names():
    figure = miscibility(fs.miscibility(["water", "methanol"], ["hexane", "toluene", "methanol"]))
    ax = figure.axes[0]
    assert texts(ax.get_yticklabels()) == ["water", "methanol"]
    assert texts(ax.get_xticklabels()) == ["hexane", "toluene", "methanol"]
    assert [[read_at(figure, column, row) for column in range(3)] for row in range(2)] == [
        ["two liquids", "two liquids", "miscible"],
        ["two liquids", "miscible", "no verdict"],
    ]


def test_bars_change_colour_at_the_critical_temperature_in_the_unit_asked_for():
    result = fs.miscibility("methanol", ["hexane", "heptane"], np.linspace(340, 280, 121))
    figure = miscibility(result.transpose(), T_unit="degC")
    assert "°C" in figure.axes[0].get_xlabel()
    found = [read_at(figure, T, row) for row, critical in enumerate((34, 51)) for T in (critical - 1, critical + 1)]
    assert found == ["two liquids", "miscible"] * 2


def test_one_pair_shows_its_stability_and_hatches_just_what_is_extrapolated():
    T = np.arange(280.0, 470.0, 2.0)
    result = fs.miscibility("water", "THF", T)
    figure = miscibility(result)
    ax = figure.axes[0]
    np.testing.assert_array_equal(ax.lines[-1].get_xydata().T, [T, result.least_stability])
    top = ax.get_ylim()[1] - 0.02 * np.ptp(ax.get_ylim())
    assert [read_at(figure, each, top) for each in (335, 380, 420)] == ["miscible", "two liquids", "miscible"]
    [hatched] = [path for each in ax.collections if each.get_hatch() for path in each.get_paths()]
    assert hatched.get_extents().intervalx.tolist() == [451, 469]


def test_a_list_a_single_pair_and_users_text():
    odd = fs.substance(r"$\bad{$", unifac_groups={"CH3": 2, "CH2": 5})
    figure = miscibility(fs.miscibility("water", [odd, "ethanol"]))
    assert [read_at(figure, 0, row) for row in range(2)] == ["two liquids", "miscible"]
    assert read_at(miscibility(fs.miscibility("water", "ethanol")), 0, 0) == "miscible"


def test_what_it_cannot_draw():
    with pytest.raises(fs.InputError, match="two dimensions at most"):
        miscibility(fs.miscibility(["water", "methanol"], ["hexane", "toluene"], [290, 300]))
    with pytest.raises(fs.InputError, match="needs a result with `miscible`"):
        miscibility(fs.solubility("naphthalene", "toluene", 300))
