import numpy as np
import pytest
import xarray as xr
from matplotlib import pyplot

import fastsol as fs
from tests.expecting import FLAGGED, expects
from tests.invariants import points

T, P = np.linspace(260, 380, 30), np.geomspace(5e4, 2e6, 40)


@pytest.fixture(autouse=True)
def close_figures():
    yield
    pyplot.close("all")


def ammonia(T=T, P=P, **keywords):
    return fs.solubility("ammonia", "water", T, P, model="lir", **keywords)


def words(figure):
    figure.canvas.draw()
    return " | ".join(text.get_text() for text in figure.findobj(pyplot.Text))


def curve(figure, number=0):
    return figure.axes[0].lines[number].get_xydata().T


@expects(FLAGGED)
def test_a_map_shows_log_x_and_names_its_flagged_regions():
    result = ammonia()
    figure = fs.plot.solubility_map(result, T_unit="degC", P_unit="MPa")
    assert all(word in words(figure) for word in ("°C", "MPa", "extrapolated", "miscible", "no solvent phase"))
    np.testing.assert_allclose(figure.axes[0].collections[0].get_array().filled(np.nan), np.log10(result.x.values.T))
    np.testing.assert_allclose(figure.axes[0].get_xlim(), T[[0, -1]] - 273.15)


@expects(FLAGGED)
def test_isotherms_with_measurements():
    measured = xr.Dataset({"T": points([300, 300, 355]), "P": points([1e5, 2e5, 1e5]), "x": points([0.3, 0.4, 0.1])})
    result = ammonia([300, 320])
    figure = fs.plot.isotherms(result, measured)
    np.testing.assert_allclose(curve(figure), [P / 1e5, result.x[0].where(result.status[0] == 0)])
    np.testing.assert_allclose(curve(figure, 3), [[1, 2], [0.3, 0.4]])
    assert "320 K" in words(figure) and "measured at other temperatures" in words(figure)


def test_an_envelope_has_both_phases():
    result = ammonia(320, P[:30])
    figure = fs.plot.envelope(result)
    np.testing.assert_allclose([curve(figure)[0], curve(figure, 3)[0]], [result.x, result.x_other])


def test_the_crossover_line_is_where_the_derivative_vanishes():
    def solve(T, P):
        return fs.solubility("naphthalene", "CO2", T, P, derivatives=["T"])

    figure = fs.plot.crossover(solve(np.linspace(308, 325, 40), np.linspace(1e7, 2e7, 60)))
    T, bar = figure.axes[0].collections[-1].get_paths()[0].vertices.T
    assert len(T) > 20 and abs(solve(points(T), points(1e5 * bar)).dlnx_dT).max() < 1e-3


def test_henrys_constant_and_a_ranking():
    result = fs.henry(["N2", "CO2"], "benzene", np.linspace(290, 320, 20), model="lir")
    np.testing.assert_allclose(curve(fs.plot.henry(result, P_unit="MPa"))[1], result.H[0] / 1e6)
    ranked = fs.plot.ranking(fs.solubility("naphthalene", ["methanol", "toluene", "hexane"], 298.15))
    assert [label.get_text() for label in ranked.axes[0].get_yticklabels()] == ["methanol", "hexane", "toluene"]


@pytest.mark.parametrize("conditions", [(T, P), (300, P), (300, 1e5)])
@expects(FLAGGED)
def test_sensitivities(conditions):
    assert "d ln $x$ / d P  (1/bar)" in words(fs.plot.sensitivity(ammonia(*conditions, derivatives=["P", "k12"])))
    indices = fs.sobol("ammonia", "water", *conditions, model="lir", ranges={"k12": (-0.13, -0.1)}, samples=8)
    assert "total index of k12" in words(fs.plot.auto(indices))


@pytest.mark.parametrize(
    "make",
    [
        lambda: ammonia(300, 1e5),
        lambda: ammonia(T, 1e5),
        lambda: ammonia(k12=[-0.1, -0.12]),
        lambda: ammonia(300, 1e5, k12=[-0.1, -0.12]),
        lambda: ammonia(points(T), points(P[:30])),
        lambda: ammonia(T + 1000),
        lambda: ammonia(xr.DataArray(T, dims="T").chunk(7)),
        lambda: fs.miscibility(["hexane", "ethanol"], ["water", "toluene"]),
    ],
)
@expects(FLAGGED)
def test_any_result_has_a_figure(make):
    result = make()
    assert result.attrs["model"] in words(fs.plot.auto(result))


@expects(FLAGGED)
def test_users_text_is_not_read_as_mathematics():
    assert r"\$\bad{\$" in words(fs.plot.auto(ammonia().assign_attrs(title=r"$\bad{$")))


@expects(FLAGGED)
def test_a_result_that_cannot_make_a_figure_says_what_it_needs():
    with pytest.raises(fs.InputError, match="derivatives="):
        fs.plot.crossover(ammonia())
    with pytest.raises(fs.InputError, match="two axes"):
        fs.plot.solubility_map(ammonia(300))
    with pytest.raises(fs.InputError, match="T_unit"):
        fs.plot.isotherms(ammonia(), T_unit="bar")
