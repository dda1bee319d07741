from functools import partial

import numpy as np
import pytest

import fastsol as fs
from tests.models.correlations.examples import EXAMPLES, SEVEN


@pytest.mark.parametrize("model", ["vant-hoff", "apelblat", "lambda-h"])
def test_in_temperature(measure, model):
    call = partial(EXAMPLES[model].solve, np.linspace(280, 330, 10**6), 1e5, threads=1)
    assert measure(model, call, points=10**6, rounds=3).x.notnull().all()


def test_jouyban_acree(measure):
    blend, T = fs.mixture("water", {"ethanol": np.linspace(0, 1, 1000)}), np.linspace(280, 330, 1000)
    call = partial(fs.solubility, "benzoic acid", blend, T, model="jouyban-acree", threads=1, **SEVEN)
    assert measure("jouyban-acree", call, points=10**6, rounds=3).x.notnull().all()
