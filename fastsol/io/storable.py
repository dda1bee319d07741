"""A result, whatever xarray's own methods have made of it, as netCDF and Zarr can hold it."""

import json
import re
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from fastsol.engine.status import NOT_CONVERGED
from fastsol.errors import InputError
from fastsol.version import __version__

_UNSTORABLE = re.compile("[\0\ud800-\udfff]")


def _text(text: str, owner: object) -> str:
    if _UNSTORABLE.search(text):
        raise InputError(f"{owner} holds a character that a file can't store: {text!a:.80}")
    return text


def _attribute(value: Any, name: object) -> Any:
    if isinstance(value, str):
        return _text(value, f"the attribute {name!r}")
    if value is None or isinstance(value, bool | np.bool_):
        return str(value)
    try:
        kind = np.asarray(value).dtype.kind
    except ValueError:
        kind = "O"
    return value if kind in "iuf" or (kind == "U" and np.ndim(value) == 1) else json.dumps(value, default=str)


def check_names(result: xr.Dataset) -> None:
    """Both formats read a name as a path."""
    for name in (*result.variables, *result.dims):
        if not isinstance(name, str) or re.search(r"[/\\]|^\.*$|^__|^zarr\.json$", _text(name, "a name")):
            raise InputError(f"{name!r} can't name a stored variable or dimension; rename it, or save as CSV")


def storable(result: xr.Dataset) -> xr.Dataset:
    stacked = [
        name for name, index in result.indexes.items() if isinstance(index, pd.MultiIndex) and name in result.dims
    ]
    # The chunks and types of a file that it was read from may no longer fit it.
    result = (result.reset_index(stacked) if stacked else result).drop_encoding()
    for name, variable in list(result.variables.items()):
        variable.attrs = {key: _attribute(value, key) for key, value in variable.attrs.items()}
        if variable.dtype.kind in "OUT":
            words = np.array(variable.values, object)
            if words.size and all(isinstance(word, bool | np.bool_ | float) for word in words.flat):
                values = words.astype(float)  # a masked verdict
            else:
                values = np.vectorize(lambda word, of=name: "" if pd.isna(word) else _text(str(word), of), [object])(
                    words
                )
            result[name] = (variable.dims, values, variable.attrs)
    attributes = {key: _attribute(value, key) for key, value in result.attrs.items()}
    return result.drop_attrs(deep=False).assign_attrs({"fastsol_version": __version__} | attributes)


def zarr_encoding(result: xr.Dataset) -> dict[Any, dict[str, Any]]:
    """A chunk that has gone missing reads as its array's fill value, which for a status must not be `ok`."""
    whole = "status" in result.data_vars and result["status"].dtype.kind == "i"
    return {"status": {"fill_value": NOT_CONVERGED}} if whole else {}
