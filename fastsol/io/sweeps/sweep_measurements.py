"""A file of measurements that a sweep file or a command names, to anchor a prediction or to lay over its curves."""

import inspect
import warnings
from pathlib import Path
from typing import Any

import xarray as xr

from fastsol.errors import FastsolWarning, InputError, unknown
from fastsol.io import inputs
from fastsol.io.measurements.reader import read_measurements

_ARGUMENTS = [name for name in inspect.signature(read_measurements).parameters if name != "path"]


def located(key: str, value: Any, folder: Path) -> dict[str, Any]:
    """From a path, or a table with a `file` and the reader's arguments. The file is safe from then on, read or not."""
    table = {"file": value} if isinstance(value, str) else value
    if not isinstance(table, dict) or not isinstance(table.get("file"), str):
        raise InputError(f'{key} must be a path in quotes, or a table such as {{ file = "runs.csv", T_unit = "K" }}')
    for name in table.keys() - {"file", *_ARGUMENTS}:
        raise unknown("key", f"{key}.{name}", (f"{key}.{valid}" for valid in ("file", *_ARGUMENTS)))
    inputs.note(path := folder / Path(table["file"]).expanduser() if "\0" not in table["file"] else folder)
    return table | {"file": path}


def read(table: dict[str, Any], **system: Any) -> xr.Dataset:
    arguments = system | table
    return read_measurements(arguments.pop("file"), **arguments)


def read_anchors(value: Any, folder: Path, solute: Any, solvent: Any) -> Any:
    """Every solvent's rows count, so the sweep's own is named only if the file needs one."""
    if isinstance(value, dict) and "file" not in value:
        return value  # the measurements themselves, by column
    table, solute = located("anchors", value, folder), None if isinstance(solute, list) else solute
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*(holds .* systems|give no pressure)", FastsolWarning)
        try:
            return read(table, solute=solute)
        except InputError:
            if isinstance(solvent, list):
                raise
            return read(table, solute=solute, solvent=solvent)
