import numpy as np
import pytest
from scipy import stats

import fastsol as fs
from tests.expecting import FLAGGED, expects


@expects(FLAGGED)
def test_a_product_with_known_indices():
    """Ideal solubility is ln x = -H (1/T - 1/Tm)/R: a product of two independent factors, whose moments are known."""
    T, (H_low, H_high), (Tm_low, Tm_high) = np.array([250.0, 300.0, 320.0]), (5e3, 35e3), (330.0, 420.0)
    ranges = {"solute.Hfus": (H_low, H_high), "solute.Tm": (Tm_low, Tm_high), "P": ("1 bar", "2 bar")}
    found = fs.sobol("naphthalene", "benzene", T, model="ideal", ranges=ranges, samples=4096)
    inverse = np.log(Tm_high / Tm_low) / (Tm_high - Tm_low)
    H_mean, H_variance = (H_low + H_high) / 2, (H_high - H_low) ** 2 / 12
    gap_mean, gap_variance = 1 / T - inverse, 1 / (Tm_low * Tm_high) - inverse**2
    first = np.stack([H_variance * gap_mean**2, np.full(3, gap_variance * H_mean**2)], axis=1)
    variance = first.sum(axis=1, keepdims=True) + H_variance * gap_variance
    for name, exact in (("first_order", first), ("total_order", first + H_variance * gap_variance)):
        exact = np.hstack([exact / variance, np.zeros((3, 1))])
        assert found[name].dims == ("T", "parameter")
        np.testing.assert_allclose(found[name], exact, atol=0.003)
        assert ((found[f"{name}_low"] <= exact) & (exact <= found[f"{name}_high"])).all()
        assert (found[f"{name}_high"] - found[f"{name}_low"] < 0.12).all()


def test_small_ranges_give_the_shares_of_the_derivatives():
    spreads = {"k12": 1e-4, "T": 0.03}
    ranges = {"k12": stats.norm(0.06, spreads["k12"]), "T": stats.norm(300, spreads["T"])}
    found = fs.sobol("CO2", "benzene", 300, [1e6, 2e6], model="lir", ranges=ranges)
    local = fs.solubility("CO2", "benzene", 300, [1e6, 2e6], model="lir", k12=0.06, derivatives=list(spreads))
    parts = np.stack([(local[f"dlnx_d{name}"] * spread) ** 2 for name, spread in spreads.items()], axis=1)
    np.testing.assert_allclose(found.total_order, parts / parts.sum(axis=1, keepdims=True), atol=0.01)


@expects(FLAGGED)
def test_a_point_with_an_unsolved_sample_has_no_indices(tmp_path):
    found = fs.sobol("ammonia", "water", 300, [1e5, 1e3], model="lir", ranges={"k12": (-0.13, -0.1)}, samples=256)
    assert found.status.values.tolist() == [0, 4]
    np.testing.assert_allclose(found.total_order[:, 0], [1, np.nan], atol=0.02)
    fs.save(found, tmp_path / "indices.nc")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"ranges": {}}, "ranges must map"),
        ({"ranges": {"k12": (0.2, 0.1)}}, "low below high"),
        ({"ranges": {"kij": (0, 1)}}, "unknown input"),
        ({"ranges": {"k12": (0, 1)}, "samples": 1000}, "power of two"),
        ({"ranges": {"k12": (0, 1)}, "k12": 0.1}, "both a range and a fixed value"),
    ],
)
def test_refusals(options, message):
    with pytest.raises(fs.InputError, match=message):
        fs.sobol("ammonia", "water", 300, model="lir", **options)
