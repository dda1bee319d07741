"""Reading a long file beside pandas, and the cost of cross-validation."""

import dataclasses

import numpy as np
import pandas as pd
import pytest

import fastsol as fs
from tests.invariants import points

ROWS = 20_000
OURS, PANDAS, FIT = "reading a CSV of 20,000 rows", "pandas.read_csv", "fit to 1,000 points at 289 temperatures, a call"


def plain_file(folder, rows):
    random = np.random.default_rng(0)
    columns = {"T (K)": (280, 380, 2), "P (bar)": (1, 200, 2), "x": (1e-4, 0.3, 6)}
    table = pd.DataFrame(
        {name: random.uniform(low, high, rows).round(digits) for name, (low, high, digits) in columns.items()}
    )
    table.to_csv(folder / "rows.csv", index=False)
    return folder / "rows.csv", table


def test_pandas(measure, tmp_path):
    path, table = plain_file(tmp_path, ROWS)
    assert len(measure(PANDAS, lambda: pd.read_csv(path), points=ROWS, baseline=True)) == len(table)


@pytest.mark.parametrize(
    ("name", "rows", "against"),
    [(OURS, ROWS, {PANDAS: 1 / 50}), ("the same, 200,000 rows", 10 * ROWS, {OURS: 10 / 12})],
)
def test_reading(measure, tmp_path, name, rows, against):
    path, table = plain_file(tmp_path, rows)
    data = measure(name, lambda: fs.read_measurements(path), points=rows, against=against, rounds=3)
    np.testing.assert_allclose(data.x, table.x, rtol=1e-12)


@pytest.fixture(scope="module")
def fit():
    random = np.random.default_rng(0)
    T, P = random.choice(np.linspace(300, 480, 289), 1000), random.uniform(5e5, 5e6, 1000)
    x = fs.solubility("CO2", "decane", points(T), points(P), model="peng-robinson", k12=0.1).x.values
    data = {"T": T, "P": P, "x": x * np.exp(random.normal(0, 0.03, 1000))}
    return lambda: fs.fit(data, "CO2", "decane", model="peng-robinson")


def test_fit(measure, fit):
    assert measure(FIT, fit, points=1, rounds=5).parameters["k12"] == pytest.approx(0.1, abs=0.002)


def test_cross_validation(measure, fit):
    found = fit()
    aard = measure(
        "its cross-validation, a call",
        lambda: dataclasses.replace(found).cross_validation_aard,
        points=1,
        against={FIT: 1 / 15},
        rounds=5,
    )
    assert aard == pytest.approx(found.aard, rel=0.05)
