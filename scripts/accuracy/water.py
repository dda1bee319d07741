"""The models of gases in water against measured solubilities and the IAPWS guideline."""

from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr

import fastsol as fs
from fastsol.engine.status import OK

MEASURED = {"CO2": "124-38-9", "CH4": "74-82-8", "N2": "7727-37-9", "H2": "1333-74-0", "H2S": "7783-06-4"}
GASES = ("He", "Ne", "Ar", "Kr", "Xe", "H2", "N2", "O2", "CO", "CO2", "H2S", "CH4")
OXYGEN_FROM_AIR = 8.26  # mg/L at 25 degC and 1 atm


def _solubility(model: str, table: pd.DataFrame) -> tuple[str, str, int, str]:
    medians, count = [], 0
    for gas, cas in MEASURED.items():
        data = table[table.solute_cas == cas]
        found = fs.solubility(gas, "water", xr.DataArray(data.T_K.values), xr.DataArray(data.P_Pa.values), model=model)
        deviations = np.nan_to_num(np.abs(found.x.values / data.x.values - 1), nan=1.0)
        medians.append(f"{gas} {100 * np.median(deviations):.1f} %")
        count += len(data)
    return model, "gases in water, 293-473 K, 5-1000 bar", count, f"median deviation: {', '.join(medians)}"


def _henry() -> tuple[str, str, int, str]:
    T = np.arange(293.15, 574, 10)
    found, reference = (fs.henry(GASES, "water", T, model=model) for model in ("association", "iapws"))
    errors = np.log(found.H / reference.H).where(found.status == OK)
    rms = np.sqrt((errors**2).mean("T"))
    figure = f"RMS of ln H {float(rms.min()):.3f} to {float(rms.max()):.3f}"
    return (
        "association",
        "Henry's constants of 12 gases against IAPWS G7-04, to which k12 is fitted",
        int(errors.count()),
        figure,
    )


def rows(data: Path) -> list[tuple[str, str, int, str]]:
    table = pd.read_csv(data / "gases_in_water.csv").query("293 <= T_K <= 473.15 and 5e5 <= P_Pa <= 1e8")
    table = table[table.flag.isna()]
    oxygen = float(fs.convert(fs.solubility("O2", "water", 298.15, model="iapws", gas_fraction=0.20946), "mg/L"))
    return [
        _solubility("iapws", table),
        (
            "iapws",
            f"oxygen from air at 25 °C, {OXYGEN_FROM_AIR} mg/L",
            1,
            f"{100 * (oxygen / OXYGEN_FROM_AIR - 1):+.1f} %",
        ),
        _solubility("association", table),
        _henry(),
    ]
