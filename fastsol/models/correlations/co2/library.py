"""The shipped fits of Kumar and Johnston's equation to solids in CO2."""

import csv
import math
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from fastsol.models.correlations.co2 import plane
from fastsol.substances import molecule
from fastsol.substances.substance import Substance

PATH = Path(__file__).parents[1] / "tables/co2_solids.csv"
MEASUREMENTS, CURVE = "measurements", "curve"


class Solid(NamedTuple):
    solute: str
    cas: str  # or several, with blanks between them
    basis: str  # MEASUREMENTS, or CURVE for a fit to a published correlation
    source: str
    skeleton: str  # the part of its InChIKey that ignores stereochemistry
    a: float
    b: float
    c: float
    T_min: float  # these four are the range of the data, in K and kg/m^3
    T_max: float
    density_min: float
    density_max: float
    points: float  # measured, also behind a curve
    error: float  # the standard deviation of a measured ln x about the fit; it includes a curve's own
    Tm: float  # these four are NaN where there is no measured value
    sublimation_a: float
    sublimation_b: float
    sublimation_c: float

    def band(self, table: Mapping[str, Any]) -> plane.Band:
        u = (plane.by_temperature(self.T_max), plane.by_temperature(self.T_min))
        q = (plane.by_density(self.density_min), plane.by_density(self.density_max))
        factor = table["factors"][self.basis]
        # Beyond its data a fit's slopes are about as doubtful as an estimate's; in T less so, given several isotherms.
        shares = np.array([0.7 if self.T_max > self.T_min + 5 else 1.0, 1.0])
        slopes = np.diag(np.diag(table["slope_covariance"]) * (factor * shares) ** 2)
        return plane.Band(factor * self.error, u, q, plane.growth(slopes))

    @property
    def credit(self) -> str:
        how = "fitted to" if self.basis == MEASUREMENTS else "follows a published correlation of"
        return f"{how} {self.points:.0f} measurements: {self.source}"


@cache
def solids() -> list[Solid]:
    with PATH.open(encoding="utf-8", newline="") as file:
        _, *rows = csv.reader(file)
    return [Solid._make([*row[:5], *(float(cell or math.nan) for cell in row[5:])]) for row in rows]


@cache
def by_cas() -> dict[str | None, Solid]:
    return {cas: solid for solid in solids() for cas in solid.cas.split()}


def skeleton_of(smiles: str) -> str:
    return molecule.inchi_key(smiles).partition("-")[0]


def find(solute: Substance) -> Solid | None:
    """By its CAS number, which tells stereoisomers apart, and for want of one by its structure."""
    if solute.cas or not solute.smiles:
        return by_cas().get(solute.cas)
    skeleton = skeleton_of(solute.smiles)
    return next((solid for solid in solids() if solid.skeleton == skeleton), None)


def listing() -> pd.DataFrame:
    """A row for each solid, with its parameters, the range and the error of its fit, and its source."""
    table = pd.DataFrame(solids()).astype({"points": int})
    return table[[*Solid._fields[:3], *Solid._fields[5:14], "source"]]
