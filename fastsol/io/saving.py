"""One call to save whatever fastsol returns."""

import xarray as xr

from fastsol.analysis.fitting.result import Fit
from fastsol.errors import InputError
from fastsol.io.atomic import PathLike
from fastsol.io.fit_file import save_fit
from fastsol.io.results import save_result


def save(result: xr.Dataset | xr.DataArray | Fit, path: PathLike) -> None:
    """Write a result as .nc, .zarr or .csv, or a fit as .toml. A failed write leaves an existing file as it was."""
    if isinstance(result, Fit):
        save_fit(result, path)
    elif isinstance(result, xr.Dataset | xr.DataArray):
        save_result(result if isinstance(result, xr.Dataset) else result.to_dataset(name=result.name or "value"), path)
    else:
        raise InputError(f"save takes a Dataset or a fit and then a path, not {result!r:.60}")
