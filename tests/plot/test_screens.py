import numpy as np
import pytest
import xarray as xr
from matplotlib import pyplot

import fastsol as fs
from fastsol.plot.blends import blend
from tests.expecting import FLAGGED, expects

pytestmark = expects(FLAGGED)


@pytest.fixture(autouse=True)
def close_figures():
    yield
    pyplot.close("all")


def legend(ax):
    return [text.get_text().strip() for text in ax.get_legend().get_texts()]


def test_a_ranking_draws_each_interval_on_its_row():
    result = fs.solubility("paracetamol", ["ethanol", "hexane", "water"], 298.15, interval=True)
    [ax] = fs.plot.ranking(result).axes
    ordered = result.sortby("x")
    assert [label.get_text().split()[0] for label in ax.get_yticklabels()] == ordered.solvent.values.tolist()
    bars = np.array(ax.collections[0].get_segments())
    np.testing.assert_allclose(bars[:, :, 0], np.transpose([ordered.x_low, ordered.x_high]))
    assert "90 % interval" in legend(ax)
    assert "g/L" in fs.plot.ranking(result, x_unit="g/L").axes[0].get_xlabel()


def test_a_blend_marks_the_best_of_each_curve():
    solvent = fs.mixture("water", {"ethanol": np.linspace(0, 1, 21)}, basis="mass")
    result = fs.solubility("paracetamol", solvent, [288.15, 308.15], interval=True)
    measured = xr.Dataset(
        {"T": ("point", [288.15, 350]), "ethanol": ("point", [0.5, 0.6]), "x": ("point", [0.02, 0.1])}
    )
    [ax] = blend(result, measured).axes
    stars = [line.get_xydata()[0] for line in ax.lines if line.get_gid() == "best"]
    np.testing.assert_allclose(stars, np.transpose([result.x.idxmax("ethanol"), result.x.max("ethanol")]))
    assert [line.get_xdata().tolist() for line in ax.lines if line.get_marker() == "o"] == [[0.5], []]
    assert "mass fraction of ethanol" in ax.get_xlabel() and {"best blend", "90 % interval"} < set(legend(ax))


def test_a_blend_names_its_gap_and_needs_an_amount():
    result = fs.solubility("paracetamol", fs.mixture("water", {"1-butanol": np.linspace(0, 1, 21)}), 298.15)
    assert "no value where no solvent phase" in legend(blend(result).axes[0])
    with pytest.raises(fs.InputError, match="needs a mixed solvent"):
        blend(fs.solubility("paracetamol", "water", [290, 300]))


def test_a_masked_result_is_ranked():
    result = fs.solubility("paracetamol", ["ethanol", "hexane", "water"], 298.15, interval=True)
    [ax] = fs.plot.ranking(result.where(result.status == 0)).axes
    assert [label.get_text() for label in ax.get_yticklabels()] == ["hexane", "water", "ethanol"]
