"""Ammonia in water by `lir`, against the same equations in NumPy."""

import numpy as np
import pytest

from benchmarks import numpy_lir
from tests.examples import EXAMPLES

LIR = EXAMPLES["lir"]
T, P = LIR.axes(1000, 1000)
NUMPY = {"NumPy": None, "NumPy, cut into cache-sized blocks": 32}


def test_one_thread(measure):
    measure("lir", lambda: LIR.solve(T, P, threads=1), points=10**6, against=dict(zip(NUMPY, (10, 10), strict=True)))


@pytest.mark.parametrize("name", NUMPY)
def test_numpy(measure, name):
    ours = LIR.solve(T, P)

    def solve():
        return numpy_lir.solubility(LIR.solute, LIR.solvent, T, P, ours.attrs["k12"], NUMPY[name])

    theirs = measure(name, solve, points=10**6, baseline=True, rounds=5)
    assert np.mean(np.isnan(theirs[0]) != np.isnan(ours.x)) < 1e-4
    assert np.nanmax(np.abs(theirs / [ours.x, ours.x_other, ours.density] - 1)) < 1e-8
