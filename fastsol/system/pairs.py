"""A table of fitted k12, as a family of models ships it."""

import csv
from functools import cache
from pathlib import Path
from typing import NamedTuple


class Pair(NamedTuple):
    """A row of `tables/k12.csv`."""

    solute: str
    solvent: str
    solute_cas: str
    solvent_cas: str
    variant: str  # the form of the model that it was fitted with, where there are several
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

    @property
    def credit(self) -> str:
        return (
            f"fitted to {self.points} points at {self.T_min:g}-{self.T_max:g} K and {self.P_min:.3g}-{self.P_max:.3g}"
            f" Pa, AARD {100 * self.aard:.1f} %; measured by {self.sources}"
        )


@cache
def read(path: Path) -> dict[tuple[str | None, str | None], Pair]:
    """The pairs, by the CAS numbers of solute and solvent."""
    with path.open(encoding="utf-8", newline="") as file:
        rows = [Pair(*(kind(row[key]) for key, kind in Pair.__annotations__.items())) for row in csv.DictReader(file)]
    return {(pair.solute_cas, pair.solvent_cas): pair for pair in rows}
