"""The correlations in temperature, each fitted to every series of measurements of a solid in a liquid."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

import fastsol as fs

Row = tuple[str, str, int, str]
_SOLID = fs.substance("a solid", M=0.2)


def _in_one_solvent(table: pd.DataFrame, model: str, fewest: int) -> Iterator[tuple[int, float]]:
    for _, series in table.groupby("series"):
        if len(series) >= fewest and series.T_K.nunique() >= fewest - 1:
            solute = fs.substance(_SOLID, Tm=series.Tm_K.iloc[0]) if model == "lambda-h" else _SOLID
            yield len(series), _aard(series, solute, "ethanol", model)  # no constant of the solvent is used


def _in_two_solvents(table: pd.DataFrame) -> Iterator[tuple[int, float]]:
    for _, series in table.groupby("series"):
        if len(series) > 7:
            solvent = fs.mixture("water", {"ethanol": series.w1.to_numpy()}, basis="mass")
            yield len(series), _aard(series, _SOLID, solvent, "jouyban-acree")


def _aard(series: pd.DataFrame, solute: object, solvent: object, model: str) -> float:
    try:
        return fs.fit({"T": series.T_K.to_numpy(), "x": series.x.to_numpy()}, solute, solvent, model=model).aard
    except fs.InputError:  # a refusal counts against the median
        return np.inf


def _row(model: str, what: str, fits: Iterator[tuple[int, float]]) -> Row:
    counts, aards = np.transpose(list(fits))
    figure = f"median AARD {100 * np.median(aards):.2f} %, in-sample; {np.isinf(aards).sum()} refused"
    return model, f"{len(aards):,} series {what}, each fitted", int(counts.sum()), figure


def rows(data: Path) -> list[Row]:
    pure, mixed = (pd.read_csv(data / f"liquids/{name}.csv") for name in ("pure", "mixed"))
    below_melting = pure[pure.groupby("series").T_K.transform("max") < pure.Tm_K]
    return [
        _row("vant-hoff", "of three points or more in a pure solvent", _in_one_solvent(pure, "vant-hoff", 3)),
        _row("apelblat", "of six points or more in a pure solvent", _in_one_solvent(pure, "apelblat", 6)),
        _row("lambda-h", "of a solid of known melting point", _in_one_solvent(below_melting, "lambda-h", 3)),
        _row("jouyban-acree", "in two solvents", _in_two_solvents(mixed)),
    ]
