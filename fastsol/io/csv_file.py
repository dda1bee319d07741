"""A result as a table with a row for each point."""

import csv
import re
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr

from fastsol.grid import blocks

_ROWS_AT_ONCE = 100_000


def as_text(text: str) -> str:
    """A leading apostrophe keeps a spreadsheet from running a name as a formula."""
    return "'" + text if text.lstrip().startswith(("=", "+", "-", "@")) or text.startswith(("\t", "\r")) else text


def _meanings(variable: xr.Variable, codes: np.ndarray) -> np.ndarray:
    """Empty where xarray's `where` has masked a code. Numbers that are no codes, such as means, stay numbers."""
    words = np.array([*variable.attrs["flag_meanings"].split(), ""], object)
    places = np.nan_to_num(codes, nan=-1)
    return words[places.astype(int)] if np.isin(places, np.arange(-1, len(words) - 1)).all() else codes


def as_table(result: xr.Dataset) -> pd.DataFrame:
    """With units in the headers, and codes as their meanings."""
    columns = {}
    for name in (*result.coords, *result.data_vars):
        variable = result.variables[name]
        values = variable.set_dims(dict(result.sizes)).values.ravel()
        if "flag_meanings" in variable.attrs:
            values = _meanings(variable, values)
        units = variable.attrs.get("units", "1")
        columns[str(name) if units == "1" else f"{name} ({units})"] = values
    return pd.DataFrame(columns)


def write(result: xr.Dataset, path: Path) -> None:
    guard = np.vectorize(lambda text: "" if pd.isna(text) else as_text(str(text)), [object])
    guarded = {name: (v.dims, guard(v.values)) for name, v in result.variables.items() if v.dtype.kind in "OUT"}
    words = {word for _, values in guarded.values() for word in values.ravel().tolist()}
    texts = "".join([*words, *(f"{name}{v.attrs.get('units', '')}" for name, v in result.variables.items())])
    # csv leaves these bare, yet some reader splits a row or a cell at each. Excel reads UTF-8 only after its mark.
    quoting = csv.QUOTE_NONNUMERIC if re.search(r"[\r;\t]", texts) else csv.QUOTE_MINIMAL
    dimensions, shape = tuple(result.sizes), tuple(result.sizes.values())
    result, whole = result.assign(guarded), [(slice(None),) * len(shape)]
    regions = blocks.regions(shape, blocks.block_shape(shape, _ROWS_AT_ONCE)) if all(shape) else whole
    with path.open("w", encoding="utf-8" if texts.isascii() else "utf-8-sig", newline="") as file:
        for number, region in enumerate(regions):
            part = result.isel(dict(zip(dimensions, region, strict=True))).compute()
            table = as_table(part).rename(columns=as_text)
            table.to_csv(file, index=False, header=number == 0, lineterminator="\n", quoting=quoting)
