"""Fit the shipped k12 tables to the published measurements in FASTSOL_DATA, and list the pairs left out."""

import csv
import os
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr
from scipy.optimize import least_squares

import fastsol as fs
from fastsol.grid.cases import make_cases
from fastsol.grid.solver import Solver
from fastsol.models.lir import model as lir
from fastsol.models.peng_robinson import model as peng_robinson
from fastsol.substances.common import WATER
from fastsol.system.k12_line import REFERENCE_TEMPERATURE
from fastsol.system.pairs import Pair
from fastsol.system.questions import SOLUBILITY

DATA = Path(os.environ.get("FASTSOL_DATA", "../shared/data"))
FLUID_FILES = (
    "gases_in_liquids",
    "co2_in_isopentane",
    "gases_in_water",
    "water_in_compressed_gases",
    "ammonia_in_water",
)
SOLID_FILES = ("naphthalene_in_co2", "solids_in_co2", "ibuprofen_in_co2", "solid_co2_in_gases")
CO2 = "124-38-9"

FEWEST_POINTS = 4
WORST_AARD = 0.15
WORST_AARD_WITH_WATER = 0.25  # where k12 = 0 would be off by orders of magnitude
MOST_OUTLIERS = 0.3
LEAST_K12 = -0.4  # below it k12 only makes up for wrong critical constants, except with water
LOOSEST_K12 = 0.1  # the change that a solid's scatter can hide; a dilute gas says little about a dense one
OUTLIER = 0.4  # in ln x, unless the pair's own scatter is wider
SLOPE_SPAN = 19.0  # K; the least range of T that may give a slope
SLOPE_GAIN = 0.8  # the share of the mean error that a slope must get below
STEEPEST = 1.5e-3  # 1/K; a steeper slope follows the data's faults, and turns x(T) round beyond them
WATER_CEILINGS = (np.inf, 480.0, 425.0, 380.0)  # K; with water k12 curves, so a line may hold for the cooler part only


def fit_pair(model: str, rows: pd.DataFrame, variant: str, **options) -> Pair:
    solute, solvent = (fs.substance(rows[f"{role}_cas"].iloc[0]) for role in ("solute", "solvent"))
    T, P = xr.DataArray(rows.T_K.values), xr.DataArray(rows.P_Pa.values)

    def errors(k12):
        x = fs.solubility(solute, solvent, T, P, model=model, k12=k12[0], **options).x.values
        return np.log(np.nan_to_num(x, nan=1.0) / rows.x.values)

    best = least_squares(errors, [0.0], loss="soft_l1", f_scale=0.05)
    aard = np.abs(np.expm1(best.fun)).mean()
    ranges = (rows.T_K.min(), rows.T_K.max(), rows.P_Pa.min(), rows.P_Pa.max(), rows.x.min())
    identity = (solute.name, solvent.name, solute.cas, solvent.cas, variant)
    sources = "; ".join(rows.source.unique())
    return Pair(*identity, round(best.x[0], 5), 0.0, *ranges, len(rows), 0, round(aard, 4), sources)


def measured_pairs(data: Path, files: tuple[str, ...]) -> list[pd.DataFrame]:
    """The rows of each pair, without those marked as doubtful."""
    rows = pd.concat([pd.read_csv(data / f"{name}.csv") for name in files], ignore_index=True)
    rows = rows[rows["flag"].isna()] if "flag" in rows else rows
    # This isotherm lies at the upper critical end point, where the equation has already melted the solid.
    rows = rows[(rows.solute != "naphthalene") | (rows.T_K < 333)]
    rows = rows.assign(solvent_cas=rows.solvent_cas.mask(rows.solvent == "carbon dioxide", CO2))
    return [pair for _, pair in rows.groupby(["solute_cas", "solvent_cas"])]


def error_function(rows: pd.DataFrame):
    """ln(calculated/measured) from k12 at the mean T and its rise over 100 K. No solution counts as a factor of 2."""
    names = rows.solute_cas.iloc[0], rows.solvent_cas.iloc[0]
    system = make_cases(SOLUBILITY, *names, "peng-robinson", {"k12": 0.0})[0]
    solver = Solver(system.equations())
    results, conditions = np.empty((solver.result_rows, len(rows))), {"T": rows.T_K.values, "P": rows.P_Pa.values}
    solve, scalars = solver.bind(conditions, (len(rows),), results, np.empty(len(rows), np.int8))
    mean_T, x = rows.T_K.mean(), rows.x.values

    def errors(line):
        scalars[[solver.rows["k12"], solver.rows["k12_slope"]]] = at_reference(line, mean_T)
        solve()
        return np.nan_to_num(np.log(results[0] / x), nan=np.log(2))

    return errors


def at_reference(line, mean_T: float) -> tuple[float, float]:
    slope = line[1] / 100 if len(line) > 1 else 0.0
    return line[0] + slope * (REFERENCE_TEMPERATURE - mean_T), slope


def fit_line(rows: pd.DataFrame, variant: str) -> tuple[Pair, float, float]:
    """A robust fit of Peng-Robinson's k12; its mean value; and the change in it that the scatter would hide."""
    errors = error_function(rows)

    def descend(start, kept):
        return least_squares(lambda line: errors(line)[kept], start, loss="soft_l1", f_scale=0.02, diff_step=1e-6).x

    everything = np.ones(len(rows), bool)
    start = min(np.arange(-0.505, 1.2, 0.01), key=lambda k12: np.minimum(np.abs(errors([k12])), 0.6).mean())
    line = descend([start], everything)
    if np.ptp(rows.T_K.values) >= SLOPE_SPAN and len(rows) >= 2 * FEWEST_POINTS:
        sloped = descend([line[0], 1e-3], everything)
        credible = abs(sloped[1] / 100) <= STEEPEST or WATER in (rows.solute_cas.iloc[0], rows.solvent_cas.iloc[0])
        if credible and np.abs(errors(sloped)).mean() < SLOPE_GAIN * np.abs(errors(line)).mean():
            line = sloped
    sizes = np.abs(errors(line))
    kept = (sizes <= max(OUTLIER, 5 * np.median(sizes))) & (errors(line) != np.log(2))
    kept = kept if kept.sum() >= FEWEST_POINTS else everything
    line = descend(line, kept)
    deviations, used = np.abs(np.expm1(errors(line))), rows[kept]
    sensitivity = np.abs(errors([line[0] + 1e-4, *line[1:]]) - errors(line))[kept].mean() / 1e-4
    looseness = deviations[kept].mean() / max(sensitivity, 1e-9)
    k12, slope = at_reference(line, rows.T_K.mean())
    solute, solvent = (fs.substance(rows[f"{role}_cas"].iloc[0]) for role in ("solute", "solvent"))
    identity = (solute.name, solvent.name, solute.cas, solvent.cas, variant)
    ranges = (used.T_K.min(), used.T_K.max(), used.P_Pa.min(), used.P_Pa.max(), used.x.min())
    quality = (len(used), len(rows) - len(used), round(deviations[kept].mean(), 4), "; ".join(used.source.unique()))
    return Pair(*identity, round(k12, 5), round(slope, 7), *ranges, *quality), line[0], looseness


def fit_peng_robinson(rows: pd.DataFrame, variant: str) -> Pair | str:
    """The pair, or why it is left out."""
    if len(rows) < FEWEST_POINTS:
        return "too few points"
    aqueous = WATER in (rows.solute_cas.iloc[0], rows.solvent_cas.iloc[0])
    parts = [rows[ceiling > rows.T_K] for ceiling in (WATER_CEILINGS if aqueous else [np.inf])]
    try:
        fits = [fit_line(part, variant) for part in parts if len(part) >= FEWEST_POINTS]
    except fs.InputError as error:
        return str(error).partition(", which")[0]
    best = min(pair.aard for pair, _, _ in fits)
    pair, k12, looseness = next(fit for fit in fits if fit[0].aard <= max(1.25 * best, 0.06))
    if pair.aard > (WORST_AARD_WITH_WATER if aqueous else WORST_AARD):
        return f"AARD {100 * pair.aard:.0f} %"
    if pair.left_out > MOST_OUTLIERS * (pair.points + pair.left_out):
        return f"{pair.left_out} outliers beside {pair.points} points"
    if k12 < LEAST_K12 and not aqueous:
        return f"k12 = {k12:.2f}"
    if variant == "solid" and looseness > LOOSEST_K12:
        return "the data hardly depend on k12"
    return pair._replace(left_out=len(rows) - pair.points)


def peng_robinson_pairs() -> list[Pair]:
    pairs = {}
    for variant, files in (("fluid", FLUID_FILES), ("solid", SOLID_FILES)):
        for rows in measured_pairs(DATA, files):
            found = fit_peng_robinson(rows, variant)
            if isinstance(found, str):
                print(f"left out: {rows.solute.iloc[0]} in {rows.solvent.iloc[0]}: {found}")
            else:
                pairs.setdefault((found.solute, found.solvent), found)
    return sorted(pairs.values())


def write(path: Path, pairs: list[Pair]) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows([Pair._fields, *pairs])


def main() -> None:
    warnings.simplefilter("ignore", fs.FastsolWarning)
    ammonia = pd.read_csv(DATA / "ammonia_in_water.csv").query("T_K < 375")
    in_benzene = pd.read_csv(DATA / "gases_in_liquids.csv").query("solvent == 'benzene' and x < 0.7")
    pairs = [fit_pair("lir", ammonia, "published", mixing="published")]
    for gas in ("carbon dioxide", "nitrogen"):
        pairs.append(fit_pair("lir", in_benzene[in_benzene.solute == gas], "one-fluid", mixing="one-fluid"))
    write(lir.PAIRS, pairs)
    write(peng_robinson.PAIRS, pairs := peng_robinson_pairs())
    print(f"{len(pairs)} pairs for peng-robinson, median AARD {100 * np.median([pair.aard for pair in pairs]):.1f} %")


if __name__ == "__main__":
    main()
