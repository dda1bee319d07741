"""What every model must satisfy. `solve(T, P, **keywords)` is a call of fs.solubility with the rest filled in."""

import numpy as np
import xarray as xr

from fastsol.engine.status import INVALID_INPUT, MEANINGS, METASTABLE, NOT_CONVERGED


def points(values):
    """Values as scattered points."""
    return xr.DataArray(np.asarray(values, float), dims="point")


def meaning(result):
    return MEANINGS[int(result.status)]


def aard(calculated, measured):
    """NaN if any point has no value."""
    return float(np.mean(np.abs(np.asarray(calculated) / np.asarray(measured) - 1)))


def wild_points(count, seed=0):
    """T and P well beyond any model's range, with absurd and invalid values among them."""
    random = np.random.default_rng(seed)
    T, P = np.exp(random.uniform(np.log(20), np.log(3000), count)), 10 ** random.uniform(-2, 10.5, count)
    odd = [np.nan, np.inf, -np.inf, 0.0, -1.0, 5e-324, 1e-300, 1e-30, 1e-3, 1.0, 1e6, 1e15, 1e30, 1e300]
    for values in (T, P):
        values[random.integers(count, size=count // 20)] = random.choice(odd, count // 20)
    return points(T), points(P)


def check_wild_points(solve, count=50_000):
    T, P = wild_points(count)
    result = solve(T, P)
    status, x = result.status.values, result.x.values
    assert not (status == NOT_CONVERGED).any(), (T.values[status == NOT_CONVERGED], P.values[status == NOT_CONVERGED])
    np.testing.assert_array_equal(status == INVALID_INPUT, ~(np.isfinite(T) & np.isfinite(P) & (T > 0) & (P > 0)))
    np.testing.assert_array_equal(np.isfinite(x), status <= METASTABLE)
    assert ((x >= 0) & (x <= 1))[status <= METASTABLE].all()
    return result


def check_independence(solve, T, P):
    """A grid, its points shuffled, and single points all agree."""
    grid = solve(T, P)
    assert (grid.status <= METASTABLE).any()
    order = np.random.default_rng(1).permutation(grid.x.size)
    all_T, all_P = (values.ravel()[order] for values in np.meshgrid(T, P, indexing="ij"))
    shuffled = solve(points(all_T), points(all_P), threads=2)
    np.testing.assert_array_equal(shuffled.status, grid.status.values.ravel()[order])
    np.testing.assert_allclose(shuffled.x, grid.x.values.ravel()[order], rtol=1e-9)
    for k in range(5):
        np.testing.assert_allclose(solve(all_T[k], all_P[k]).x, shuffled.x[k], rtol=1e-9)


def check_derivatives(solve, T, P, names):
    """Each derivative against a sixth-order difference of whole solves, to 1e-6."""
    result = solve(T, P, derivatives=names)
    assert result.status <= METASTABLE
    offsets, weights = np.arange(-3, 4), np.array([-1, 9, -45, 0, 45, -9, 1]) / 60
    arguments = {"T": T, "P": P} | {name: result.attrs[name] for name in names if name not in ("T", "P")}
    for name in names:
        size = abs(arguments[name]) or 0.01
        step = 2e-4 * size
        shifted = solve(**arguments | {name: points(arguments[name] + step * offsets)})
        expected = weights @ np.log(shifted.x.values) / step
        np.testing.assert_allclose(result[f"dlnx_d{name}"], expected, rtol=1e-6, atol=1e-8 / size, err_msg=name)
