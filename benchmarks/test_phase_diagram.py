"""The fluid lines of a binary, Dataset included, against yaeos's GPEC."""

import numpy as np
import pytest

import fastsol as fs
from tests.diagram.gpec import Gpec
from tests.diagram.reference import named

BINARIES = [named("CO2", "decane", 0.1), named("N2", "ethane", 0.04), named("CO2", "ethane", 0.13)]
PEER = "yaeos's GPEC"


def test_lines(measure):
    pairs = [(*binary.substances(), binary.k12) for binary in BINARIES]

    def trace():
        return [fs.phase_diagram(solute, solvent, k12=k12, solute_phase="fluid") for solute, solvent, k12 in pairs]

    measure("the lines of a binary", trace, points=len(BINARIES), against={PEER: 20})


def test_yaeos(measure):
    pytest.importorskip("yaeos")
    with Gpec() as gpec:  # the warm-up round starts its process
        found = measure(PEER, lambda: list(map(gpec, BINARIES)), points=len(BINARIES), baseline=True, rounds=2)
    for binary, theirs in zip(BINARIES, found, strict=True):
        ours = binary.diagram()
        assert np.abs(ours["T"].values[ours.kind == "end_point"] - theirs["end_point"][0, 0]).min() < 1e-3
