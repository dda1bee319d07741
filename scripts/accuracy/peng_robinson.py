"""The Peng-Robinson equation against measurements. The shipped k12 were fitted to these same points."""

from pathlib import Path

import numpy as np
import pandas as pd

import fastsol as fs
from fastsol.models.peng_robinson.model import fitted_pairs
from scripts.fit_pairs import measured_pairs
from tests.invariants import points

MODEL = "peng-robinson"


def aard(data: pd.DataFrame, **parameters: float) -> float:
    """Over every row, the fit's outliers too. A point with no value counts as 100 % off."""
    names = data.solute_cas.iloc[0], data.solvent_cas.iloc[0]
    result = fs.solubility(*names, points(data.T_K), points(data.P_Pa), model=MODEL, **parameters)
    return float(np.nan_to_num(np.abs(result.x.values / data.x.values - 1), nan=1.0).mean())


def shipped(data: Path, name: str) -> list[pd.DataFrame]:
    found = measured_pairs(data, (name,))
    return [rows for rows in found if (rows.solute_cas.iloc[0], rows.solvent_cas.iloc[0]) in fitted_pairs()]


def _row(what: str, found: list[pd.DataFrame], **parameters: float) -> tuple[str, str, int, str]:
    figure = f"AARD {100 * np.median([aard(rows, **parameters) for rows in found]):.1f} %"
    if len(found) > 1:
        what, figure = f"{what}, {len(found)} pairs", f"median {figure}"
    return MODEL, what, sum(map(len, found)), figure


def rows(data: Path) -> list[tuple[str, str, int, str]]:
    in_liquids = shipped(data, "gases_in_liquids")
    return [
        _row("gases in liquids, shipped k12 (fitted to them)", in_liquids),
        _row("the same, k12 = 0", in_liquids, k12=0.0),
        _row("gases in water, shipped k12", shipped(data, "gases_in_water")),
        _row("water in compressed gases, shipped k12", shipped(data, "water_in_compressed_gases")),
        _row("naphthalene in CO2 at 308 K, shipped k12", shipped(data, "naphthalene_in_co2")),
        _row("solid CO2 in N2, shipped k12", shipped(data, "solid_co2_in_gases")),
    ]
