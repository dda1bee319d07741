"""What `plot.virial` draws."""

import numpy as np
import pytest
import xarray as xr
from matplotlib import pyplot

import fastsol as fs
from fastsol.plot.papers.virial import virial

P0 = 9950.0
P = np.linspace(5e5, 4e6, 36)
DRY_ICE = fs.substance("CO2", sublimation=(np.log10(P0), 0, 0))


@pytest.fixture(autouse=True)
def close_figures():
    yield
    pyplot.close("all")


def solve(T=170.0, P=P, **keywords):
    return fs.solubility(DRY_ICE, "N2", T, P, **{"model": "virial", "k12": 0} | keywords)


def drawn(figure, marker="None"):
    lines = (line.get_xydata() for line in figure.axes[0].lines if line.get_marker() == marker)
    return [points for points in lines if np.isfinite(points[:, 1]).any()]


def labels(figure):
    return [text.get_text().strip() for text in figure.axes[0].get_legend().get_texts()]


def test_one_term_against_density_is_the_papers_straight_line():
    figure = virial(solve(form="dilute", terms=1))
    [points] = drawn(figure)
    slope = fs.substance("CO2").solid_volume + 2 * 143.347555e-6
    np.testing.assert_allclose(points[:, 1], slope * 1e3 * points[:, 0], rtol=1e-7)
    assert points[-1, 0] == pytest.approx(3.34598688) and labels(figure) == ["170 K"]


def test_the_pressure_form_is_drawn_against_pressure():
    result = solve([170.0, 180.0], form="pressure")
    figure = virial(result, P_unit="MPa", T_unit="degC")
    for points, x in zip(drawn(figure), result.x.values, strict=True):
        np.testing.assert_allclose(points, np.c_[P / 1e6, np.log(P * x / P0)])
    assert labels(figure) == ["-103.15 °C", "-93.15 °C"] and figure.axes[0].get_xlabel().endswith("MPa")


def test_the_temperature_is_named_beside_other_axes():
    assert labels(virial(solve(terms=[1, 2]))) == ["170 K, terms = 1", "170 K, terms = 2"]


@pytest.mark.parametrize("against", ["density", "pressure"])
@pytest.mark.parametrize("model", ["virial", "peng-robinson"])
def test_measurements_lie_off_their_own_curve_by_their_error(against, model):
    result, rows = solve([170.0, 180.0], model=model), [3, 20]
    x = [*(1.5 * result.x.values[1, rows]), 0.01]
    data = xr.Dataset({"T": ("point", [180, 180, 150.0]), "P": ("point", [*P[rows], 1e6]), "x": ("point", x)})
    figure = virial(result, data, against=against)
    [points] = drawn(figure, "o")
    np.testing.assert_allclose(points, drawn(figure)[1][rows] + [0, np.log(1.5)])
    assert "measured (1 not shown, beyond these curves)" in labels(figure)


def test_refusals():
    with pytest.raises(fs.InputError, match="needs an axis of P"):
        virial(solve(P=1e6))
    with pytest.raises(fs.InputError, match="against"):
        virial(solve(), against="volume")
    with pytest.raises(fs.InputError, match="needs a result with `enhancement`"):
        virial(solve().drop_vars("enhancement"))
