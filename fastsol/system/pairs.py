"""A table of fitted k12, as a family of models ships it."""

import csv
from functools import cache
from pathlib import Path
from typing import NamedTuple

from fastsol.system.equations import Limits

_RICH = 0.3  # a mole fraction


class Pair(NamedTuple):
    """A row of `tables/k12.csv`."""

    solute: str
    solvent: str
    solute_cas: str
    solvent_cas: str
    variant: str  # the form of the model, or the kind of data, that it was fitted with
    k12: float
    k12_slope: float
    T_min: float
    T_max: float
    P_min: float
    P_max: float
    x_min: float
    points: int
    left_out: int
    aard: float
    sources: str
    slope_doubt: float = 0.0  # the standard deviation of k12_slope, where the model has an estimate of it

    @property
    def limits(self) -> Limits:
        # Towards zero pressure a model only gets simpler, but rich solutions say little of a dilute one.
        P_min = 0.5 * self.P_min if self.x_min > _RICH else 0.0
        return Limits.around(self.T_min, self.T_max, self.P_max)._replace(P_min=P_min)

    @property
    def credit(self) -> str:
        if self.variant == "henry":
            return f"fitted to Henry's constant at {self.T_min:g} K, with a predicted slope; from {self.sources}"
        return (
            f"fitted to {self.points} points at {self.T_min:g}-{self.T_max:g} K and {self.P_min:.3g}-{self.P_max:.3g}"
            f" Pa, AARD {100 * self.aard:.1f} %; measured by {self.sources}"
        )


@cache
def read(path: Path) -> dict[tuple[str | None, str | None], Pair]:
    """The pairs, by the CAS numbers of solute and solvent."""
    with path.open(encoding="utf-8", newline="") as file:
        columns = list(zip(*csv.reader(file), strict=True))
    rows = map(Pair, *(map(Pair.__annotations__[name], values) for name, *values in columns))
    return {(pair.solute_cas, pair.solvent_cas): pair for pair in rows}
