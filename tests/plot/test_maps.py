"""What the maps and the P-T diagram draw."""

import numpy as np
import pytest
import xarray as xr
from matplotlib import pyplot
from matplotlib.contour import ContourSet

import fastsol as fs
from fastsol.plot import style
from tests.expecting import FLAGGED, expects
from tests.invariants import points

pytestmark = expects(FLAGGED)
T, P = np.linspace(280, 420, 40), np.geomspace(5e4, 2e6, 50)


@pytest.fixture(autouse=True)
def close_figures():
    yield
    pyplot.close("all")


def ammonia(T=T, P=P):
    return fs.solubility("ammonia", "water", T, P, model="lir")


def nitrogen(size):
    axes = np.linspace(140, 300, size), np.linspace(1e5, 2.5e7, size)
    return fs.solubility("N2", "ethane", *axes, model="peng-robinson", k12=0.04)


def words(figure):
    return [text.get_text().strip() for text in figure.findobj(pyplot.Text) if text.get_visible()]


def colours(figure):
    return figure.axes[0].collections[0].get_array().filled(np.nan)


def hatched(figure):
    return [found for found in figure.findobj(ContourSet) if found.filled]


def test_each_contours_label_is_the_solubility_there():
    labels = [label for label in fs.plot.solubility_map(ammonia()).axes[0].texts if label.get_visible()]
    T, bar = np.array([label.get_position() for label in labels]).T
    assert len(labels) >= 3
    np.testing.assert_allclose(
        ammonia(points(T), points(1e5 * bar)).x, [float(t.get_text()) for t in labels], rtol=0.03
    )


def test_hatching_is_light_on_dark_and_dark_on_light():
    result = ammonia()
    flagged = result.assign(status=result.status.where((result.status > 0) | (result["T"] < 290), 1))
    figure = fs.plot.solubility_map(flagged)
    light, dark = sorted(hatched(figure), key=lambda found: -found.get_edgecolor()[0, 0])
    assert (light.get_edgecolor()[0, 0], dark.get_edgecolor()[0, 0]) == (1, 0)
    assert light.get_paths()[0].contains_point((350, 0.6)) and dark.get_paths()[0].contains_point((310, 8))


def test_an_estimate_throughout_has_a_caption_and_no_hatching():
    result = ammonia()
    partly, wholly = (fs.plot.solubility_map(own) for own in (result, result.assign(status=result.status.clip(1))))
    assert hatched(partly) and not any("estimate" in text for text in words(partly))
    assert not hatched(wholly) and any("estimate throughout" in text for text in words(wholly))


def test_the_melt_is_named_where_it_is():
    axes = np.linspace(300, 370, 30), np.linspace(1e6, 1.2e7, 30)
    figure = fs.plot.solubility_map(fs.solubility("naphthalene", "CO2", *axes, model="peng-robinson"))
    [(T, bar)] = [text.get_position() for text in figure.axes[0].texts if text.get_text() == "melt"]
    lines = fs.phase_diagram("naphthalene", "CO2", P=1e5 * bar)
    assert lines["T"][(lines.kind == "slv") & (1e5 * bar == lines.P)].max() < T
    assert "metastable: the solid melts" in words(figure)
    assert "melt" not in words(fs.plot.solubility_map(nitrogen(15)))


@pytest.mark.parametrize(
    "change",
    [
        lambda result: result.where(result.status == 0),
        lambda result: result.where(result.x > 0.2, drop=True),
        lambda result: result.transpose(),
        lambda result: result.isel(T=slice(None, None, -2)),
        lambda result: result.sel(P=slice(1e5, 1e6)).expand_dims(k12=[0.1]),
    ],
)
def test_results_that_went_through_xarray(change):
    result = change(ammonia())
    expected = np.log10(result.x.squeeze().sortby("T").transpose("P", "T"))
    np.testing.assert_allclose(colours(fs.plot.solubility_map(result)), expected)


def test_a_map_in_another_measure():
    figure = fs.plot.solubility_map(ammonia(), x_unit="mass_fraction")
    np.testing.assert_allclose(colours(figure), np.log10(fs.convert(ammonia(), "mass_fraction").values.T))
    assert "mass fraction" in figure.axes[1].get_ylabel()


def test_a_map_over_a_mixtures_amount():
    amount = fs.mixture("water", {"ethanol": 0.5}, basis="mass").quantity("ethanol")
    share = xr.DataArray(np.linspace(0, 1, 20), dims="ethanol", attrs=amount.attributes)
    result = ammonia(np.linspace(290, 320, 15), 1e5).expand_dims(ethanol=20).assign_coords(ethanol=share)
    result["x"] = result.x * (1 - share / 2)
    figure = fs.plot.solubility_map(result)
    assert figure.axes[0].get_ylabel() == "mass fraction of ethanol" and figure.axes[0].get_ylim() == (0, 1)
    np.testing.assert_allclose(colours(figure), np.log10(result.x.transpose("ethanol", "T")))


def test_lines_give_a_coarse_map_the_borders_of_a_fine_one():
    truth = np.isnan(nitrogen(100).x.values.T)
    cut = colours(fs.plot.solubility_map(nitrogen(12), lines=True))
    stairs = colours(fs.plot.solubility_map(nitrogen(12)))

    def wrong(drawn):
        places = np.rint(np.linspace(0, len(drawn) - 1, 100)).astype(int)
        return np.mean(np.isnan(drawn[np.ix_(places, places)]) != truth)

    assert wrong(cut) < 0.004 and wrong(stairs) > 0.015


def test_a_map_carries_the_lines_that_cross_it():
    lines = fs.phase_diagram("N2", "ethane", k12=0.04)
    figure = fs.plot.solubility_map(nitrogen(12), lines=lines, P_unit="MPa")
    [critical] = [line for line in figure.axes[0].lines if line.get_gid() == "critical"]
    assert np.isin(critical.get_xdata(), lines["T"]).all() and critical.get_ydata().max() == pytest.approx(200)
    assert "critical line" in words(figure) and "liquid-liquid-gas" not in words(figure)
    assert figure.axes[0].get_ylim() == pytest.approx((0.1, 25))
    with pytest.raises(fs.InputError, match="pass a phase diagram"):
        fs.plot.solubility_map(ammonia(), lines=True)


def test_the_pressure_temperature_figure():
    lines = fs.phase_diagram("CO2", "ethane", k12=0.13, solute_phase="fluid", **{"solvent.Tm": 50.0})
    figure = fs.plot.phase_diagram(lines, T_unit="degC", P_unit="MPa")
    ax = figure.axes[0]
    for kind in ("azeotrope", "llv", "end_point"):
        [drawn], own = [line for line in ax.lines if line.get_gid() == kind], lines.isel(point=lines.kind == kind)
        np.testing.assert_allclose(drawn.get_xydata(), np.c_[own["T"] - 273.15, own.P / 1e6])
        assert ax.viewLim.count_contains(drawn.get_xydata())
    assert ax.get_title().endswith("type II") and ax.get_ylim()[1] < 30


def test_several_diagrams_are_panels():
    lines = fs.phase_diagram("CO2", "decane", k12=[0.05, 0.13])
    titles = [ax.get_title() for ax in fs.plot.phase_diagram(lines.where(lines.kind != "slv")).axes]
    assert titles == ["k12 = 0.05, type II", "k12 = 0.13, type III"]


def test_a_legend_lies_beside_the_curves_and_within_the_figure():
    figure, [ax] = style.panels()
    legend = style.legend(ax, ax.plot(np.random.default_rng(0).random((50, 3))), ["_first", "second", "third"])
    figure.canvas.draw()
    assert ax.bbox.x1 <= legend.get_window_extent().x0 < legend.get_window_extent().x1 <= figure.bbox.x1
    assert "_first" in words(figure)
