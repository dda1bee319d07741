"""What a predicted k12 and its interval cost, beside the same k12 given by the user."""

from functools import partial

import numpy as np

import fastsol as fs

AXES = np.linspace(290, 340, 1000), np.linspace(1e5, 3e6, 1000)
CALL = partial(fs.solubility, "ethane", "cyclopentanone", *AXES, threads=1)
POINTS = 1_000_000


def given():
    attributes = fs.solubility("ethane", "cyclopentanone", 300.0, 1e6).attrs
    assert attributes["evidence"] == "predicted"
    return {"model": "peng-robinson", "k12": attributes["k12"], "k12_slope": attributes["k12_slope"]}


def test_given(measure):
    measure("peng-robinson, k12 given", partial(CALL, **given()), points=POINTS)


def test_predicted(measure):
    # Equal, but for the noise of timing.
    result = measure("peng-robinson, k12 predicted", CALL, points=POINTS, against={"peng-robinson, k12 given": 0.95})
    np.testing.assert_array_equal(result.x, CALL(**given()).x)


def test_derivative(measure):
    measure("peng-robinson, k12 predicted + derivative", partial(CALL, derivatives=["k12"]), points=POINTS)


def test_interval(measure):
    against = {"peng-robinson, k12 predicted + derivative": 1}
    result = measure(
        "peng-robinson, k12 predicted + interval", partial(CALL, interval=True), points=POINTS, against=against
    )
    assert (result.x_low < result.x_high).all()
