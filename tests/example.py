"""An everyday call of a model."""

from typing import NamedTuple

import numpy as np

import fastsol as fs


class Example(NamedTuple):
    model: str
    solute: str
    solvent: str
    T: tuple[float, float]
    P: tuple[float, float]
    parameters: tuple[tuple[str, float], ...] = ()

    def axes(self, T_count, P_count):
        return np.linspace(*self.T, T_count), np.geomspace(*self.P, P_count)

    def solve(self, T, P, **keywords):
        return fs.solubility(self.solute, self.solvent, T, P, model=self.model, **dict(self.parameters) | keywords)
