"""One call to save whatever fastsol returns."""

import xarray as xr

from fastsol.analysis.fitting.result import Fit
from fastsol.errors import InputError
from fastsol.io.atomic import PathLike
from fastsol.io.fit_file import save_fit
from fastsol.io.results import save_result


def save(result: xr.Dataset | xr.DataArray | Fit, path: PathLike) -> None:
    """Write a result or a fit. A failed write leaves an existing file as it was.

    Parameters
    ----------
    result : Dataset, DataArray or Fit
    path : str or Path
        For a result it ends in .nc, .zarr or .csv, and for a fit in .toml.

    Returns
    -------
    None

    Examples
    --------
    >>> fs.save(fs.henry("oxygen", "water", [280, 300]), "oxygen.nc")
    >>> xr.load_dataset("oxygen.nc").H.size
    2
    """
    if isinstance(result, Fit):
        save_fit(result, path)
    elif isinstance(result, xr.Dataset | xr.DataArray):
        save_result(result if isinstance(result, xr.Dataset) else result.to_dataset(name=result.name or "value"), path)
    else:
        raise InputError(f"save takes a Dataset or a fit and then a path, not {result!r:.60}")
