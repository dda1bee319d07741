"""The density correlations fitted to solids in CO2, and their solvent's density against CoolProp."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr
from CoolProp.CoolProp import PropsSI

import fastsol as fs


def _density_row() -> tuple[str, str, int, str]:
    T, P = np.random.default_rng(0).uniform([[250], [1e5]], [[500], [1e8]], (2, 20_000))
    result = fs.solubility("any", "CO2", xr.DataArray(T), xr.DataArray(P), model="chrastil", a=-9, b=0, c=0)
    worst = np.abs(result.mass_density.values / PropsSI("D", "T", T, "P", P, "CO2") - 1).max()
    return "chrastil", "density of CO2 against CoolProp, 250-500 K, 1-1000 bar", len(T), f"within {worst:.0e}"


def _cosolvent_rows(data: Path) -> Iterator[tuple[str, str, int, str]]:
    """Each point with a cosolvent, from a fit to the others and to those in pure CO2."""
    mixed, pure = (pd.read_csv(data / f"supercritical/solids_in_co2_{name}.csv") for name in ("cosolvent", "measured"))
    for (solute, cosolvent), own in mixed[mixed.flag.isna()].groupby(["solute", "cosolvent"]):
        points, errors = pd.concat([own, pure[pure.solute == solute].assign(z_cosolvent=0.0)], ignore_index=True), []
        for index, point in points[: len(own)].iterrows():
            rest = points.drop(index)
            solvent = fs.mixture("CO2", {cosolvent: rest.z_cosolvent.to_numpy()})
            fit = fs.fit({"T": rest.T_K, "P": rest.P_Pa, "x": rest.x}, solute, solvent, model="mendez-santiago-teja")
            errors.append(float(fit.predict(point.T_K, point.P_Pa, **{cosolvent: point.z_cosolvent}).x) / point.x - 1)
        what = f"{solute} in CO2 with {cosolvent}, one isotherm, each point left out"
        yield "mendez-santiago-teja", what, len(own), f"AARD {100 * np.mean(np.abs(errors)):.1f} %"


def rows(data: Path) -> list[tuple[str, str, int, str]]:
    table = pd.read_csv(data / "solids_in_co2.csv")
    solids = {name: {"T": part.T_K, "P": part.P_Pa, "x": part.x} for name, part in table.groupby("solute")}
    found = []
    for model in ("chrastil", "bartle", "mendez-santiago-teja", "kumar-johnston"):
        aards = [100 * fs.fit(points, name, "CO2", model=model).aard for name, points in solids.items()]
        figure = f"AARD {min(aards):.1f} to {max(aards):.1f} %, in-sample"
        found.append((model, f"{len(solids)} solids in CO2, each fitted", len(table), figure))
    return [*found, *_cosolvent_rows(data), _density_row()]
