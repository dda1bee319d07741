"""What a reader found: the rows as they were stated, and those that it left out."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

import pandas as pd

LIQUID, GAS = "liquid", "gas"
ONE_OF_TWO_LIQUIDS = "either liquid"  # which of them is rich in the solvent follows from the numbers
AMOUNT, KEPT = "amount:", "kept:"  # the prefixes of a part of the solvent, and of a column that is not understood


class Reading(NamedTuple):
    """One row. A frame of them may have further columns, with those prefixes."""

    T: float
    P: float  # NaN if it is not given
    value: float
    spread: float  # the value's standard uncertainty, or NaN
    measure: Any  # a Measure, or a HenryForm
    solute: str
    solvent: str
    place: Any  # a line's number, or a block's name
    partial: bool = False  # P is the solute's partial pressure
    other: float = float("nan")  # the solute's mole fraction in the other phase
    phase: str = ""
    reversible: bool = False  # of two fluids, either of which can be called the solute


@dataclass
class Records:
    place: str = "{}"  # how a row's place is written
    frames: list[pd.DataFrame] = field(default_factory=list)
    bases: dict[str, str] = field(default_factory=dict)  # of each amount
    molar_masses: dict[str, float] = field(default_factory=dict)  # by name, from the file's own formulae
    left_out: dict[str, list[str]] = field(default_factory=dict)  # the places, by reason
    doubts: dict[str, None] = field(default_factory=dict)  # readings that the user should check, each once
    conversions: dict[str, None] = field(default_factory=dict)  # how the numbers became x, H and P

    def leave_out(self, reason: str, *places: Any) -> None:
        if places:
            self.left_out.setdefault(reason, []).extend(map(self.place.format, places))

    def without(self, frame: pd.DataFrame, unwanted: Any, reason: str) -> pd.DataFrame:
        self.leave_out(reason, *frame["place"][unwanted])
        return frame[~unwanted] if unwanted.any() else frame

    @property
    def left_out_count(self) -> int:
        return sum(map(len, self.left_out.values()))

    def report(self) -> str:
        return "; ".join(
            f"{len(places)} {reason} ({', '.join(distinct[:5])}{', ...' * (len(distinct) > 5)})"
            for reason, places in self.left_out.items()
            if (distinct := list(dict.fromkeys(places)))
        )
