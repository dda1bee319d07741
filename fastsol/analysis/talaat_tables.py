"""Each solubility that Talaat's paper prints, beside what `talaat` gives."""

import csv
import warnings
from functools import cache
from typing import NamedTuple

from fastsol.api import solubility
from fastsol.errors import FastsolWarning
from fastsol.models.talaat.kernels import BRANCHES
from fastsol.models.talaat.model import TABLES

_TOLERANCE = 0.05


class Compared(NamedTuple):
    """The solubilities are in moles of solute per mole of solvent."""

    table: str  # its number in the paper, or "text" for an example at another temperature
    solute: str
    solvent: str
    T: float
    branch: str
    calculated: float
    printed: float  # as the paper calculates it
    measured: float | None  # as the paper quotes it; None for "insoluble"

    @property
    def reproduces(self) -> bool:
        """Within 5 %, or to the one digit that is printed."""
        return (
            abs(self.calculated / self.printed - 1.0) <= _TOLERANCE or float(f"{self.calculated:.0e}") == self.printed
        )


def _compared(row: dict[str, str]) -> Compared:
    pair, T = (row["solute"], row["solvent"]), float(row["T_K"])
    result = solubility(*pair, T, model="talaat")
    measured = None if row["paper_reported"] == "insoluble" else float(row["paper_reported"])
    branch, n = BRANCHES[int(result.branch)], float(result.mole_ratio)
    return Compared(row["source_table"], *pair, T, branch, n, float(row["paper_calculated"]), measured)


@cache
def comparison() -> tuple[Compared, ...]:
    with (TABLES / "published.csv").open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    with warnings.catch_warnings(action="ignore", category=FastsolWarning):
        return tuple(map(_compared, rows))
