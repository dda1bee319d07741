"""The linear isotherm regularity against measurements."""

from pathlib import Path

import numpy as np
import pandas as pd

import fastsol as fs
from fastsol.models.lir import constants, model
from fastsol.system import pairs
from tests.invariants import aard, points

PAPER = Path(__file__).parents[2] / "tests/data/lir_tables_1_3.csv"
Row = tuple[str, str, int, str]


def _row(what: str, data: pd.DataFrame, **parameters: float) -> Row:
    substances, conditions = (data.solute.iloc[0], data.solvent.iloc[0]), (points(data.T_K), points(data.P_Pa))
    result = fs.solubility(*substances, *conditions, model="lir", interval=not parameters, **parameters)
    figure = f"AARD {100 * aard(result.x, data.x):.1f} %"
    if not parameters:
        covered = (result.x_low.values <= data.x) & (data.x <= result.x_high.values)
        figure += f"; {100 * covered.mean():.0f} % in the interval"
    return "lir", what, len(data), figure


def _unfitted(data: Path) -> Row:
    """Henry's constants of the pairs that have coefficients but no k12, where the regularity gives one."""
    rows = pd.concat([pd.read_csv(data / f"gases/{kind}henry_gases_in_liquids.csv") for kind in ("", "recheck_")])
    errors, covered = [], []
    for row in rows.itertuples():
        names = (row.solute_cas, row.solvent_cas)
        if all(map(constants.shipped, names)) and names not in pairs.read(model.PAIRS):
            result = fs.henry(*names, row.T_K, model="lir", interval=True)
            if np.isfinite(result.H):
                errors.append(abs(np.log(result.H.item() / row.H_Pa)))
                covered.append(result.H_low.item() <= row.H_Pa <= result.H_high.item())
    median, wide = np.exp(np.quantile(errors, [0.5, 0.9]))
    figure = f"median factor {median:.1f}, 90 % within {wide:.1f}; {100 * np.mean(covered):.0f} % in the interval"
    return "lir", "Henry's constants of pairs with no k12, which set that interval", len(errors), figure


def rows(data: Path) -> list[Row]:
    paper = pd.read_csv(PAPER).eval("P_Pa = 101325 * P_atm").assign(solute="ammonia", solvent="water")
    paper["x"] = paper.x_measured
    fit = fs.fit({"T": paper.T_K, "P": paper.P_Pa, "x": paper.x}, "ammonia", "water", model="lir")
    smolen, others = pd.read_csv(data / "ammonia_in_water.csv"), pd.read_csv(data / "gases_in_liquids.csv")
    recheck = pd.read_csv(data / "gases/recheck_more_gases_in_liquids.csv")
    co2 = "solute == 'carbon dioxide' and solvent == 'benzene' and x < 0.7"
    return [
        _row("ammonia in water, the paper's points, k12 = 0", paper, k12=0.0),
        _row("the same, k12 fitted to them (in-sample)", paper, **fit.parameters),
        _row("the same, shipped k12 (source left out)", paper),
        _row("ammonia in water, a second source left out", others.query("solute == 'ammonia' and solvent == 'water'")),
        _row("ammonia in water below 375 K (Smolen et al. 1991, in-sample)", smolen.query("T_K < 375")),
        _row("the same at 383 and 413 K (isotherms left out)", smolen.query("T_K > 375")),
        _row("CO2 in benzene, x < 0.7 (in-sample)", others.query(co2)),
        _row("the same, a source left out", recheck.query(co2)),
        _row("N2 in benzene (in-sample)", others.query("solute == 'nitrogen' and solvent == 'benzene'")),
        _unfitted(data),
    ]
