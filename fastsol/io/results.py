"""A result as netCDF, Zarr or CSV."""

import contextlib
import importlib.util
import io
import sys
import warnings
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import xarray as xr

from fastsol.errors import InputError
from fastsol.grid import blocks
from fastsol.io import atomic, csv_file, storable

SUFFIXES = (".nc", ".zarr", ".csv")


def require_large_extra(*modules: str) -> None:
    if missing := [module for module in modules if importlib.util.find_spec(module) is None]:
        raise InputError(f"this needs {' and '.join(missing)}: install fastsol with its `large` extra")


@contextlib.contextmanager
def quiet_zarr() -> Iterator[None]:
    """zarr warns that consolidated metadata, which xarray expects, is not yet in the specification."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", message="Consolidated metadata")
        yield


class _ForgivingFile(io.FileIO):
    """HDF5 can crash the process when a write fails, so a failure is kept from it and raised afterwards."""

    failure: OSError | None = None

    def write(self, data: Any) -> int:
        remaining = view = memoryview(data).cast("B")
        try:
            while len(remaining) and not self.failure:
                remaining = remaining[super().write(remaining) :]
        except OSError as error:
            self.failure = error
        return len(view)

    def truncate(self, size: int | None = None) -> int:
        try:
            return super().truncate(size)
        except OSError as error:
            self.failure = self.failure or error
            return size or 0


def _write_netcdf(result: xr.Dataset, path: Path) -> None:
    with _ForgivingFile(path, "w+") as file:
        try:
            result.to_netcdf(file, engine="h5netcdf")
        finally:
            if file.failure:
                raise file.failure


def _is_lazy(result: xr.Dataset) -> bool:
    return any(variable.chunks for variable in result.variables.values())


@contextlib.contextmanager
def _joining_threads(result: xr.Dataset) -> Iterator[None]:
    """After a failure dask's own pool would go on writing, into a scratch file that is being removed."""
    if not _is_lazy(result):
        yield
        return
    import dask

    with ThreadPoolExecutor(blocks.thread_count(None)) as pool, dask.config.set(pool=dask.config.get("pool", pool)):
        yield


def _fetched_here(variable: xr.Variable) -> xr.Variable:
    """The same, but each block is asked of the cluster that holds it by a task that runs in this process."""
    import dask.array as da
    from distributed import futures_of

    array = variable.data
    if not (variable.chunks and (held := futures_of(array))):
        return variable
    array = held[0].client.persist(array)
    futures = {future.key[1:]: future for future in futures_of(array)}

    def fetch(block_id: tuple[int, ...]) -> Any:
        return futures[block_id].result()

    name = f"fetch-{array.name}"
    return variable.copy(data=da.map_blocks(fetch, chunks=array.chunks, dtype=array.dtype, meta=array._meta, name=name))


def _write_here(result: xr.Dataset, path: Path) -> None:
    """An open netCDF file can't be sent to workers, so this process writes it, whatever dask's scheduler is."""
    if not _is_lazy(result):
        return _write_netcdf(result, path)
    import dask

    if "distributed" in sys.modules:
        result = result.assign({name: _fetched_here(v) for name, v in result.variables.items() if v.chunks})
    with dask.config.set(scheduler="threads"):
        _write_netcdf(result, path)


def zarr_store(path: Path) -> Any:
    """Given a name, zarr would read :: in it as a chain of URLs."""
    from zarr.storage import LocalStore

    return LocalStore(path)


def _write_zarr(result: xr.Dataset, path: Path) -> None:
    require_large_extra("zarr")
    for variable in result.variables.values():
        if variable.chunks:  # slicing leaves uneven chunks, which Zarr can't hold
            variable.data = variable.data.rechunk(tuple(max(*sizes, 1) for sizes in variable.chunks))
    with quiet_zarr():
        result.to_zarr(zarr_store(path), encoding=storable.zarr_encoding(result))


def save_result(result: xr.Dataset, path: atomic.PathLike) -> None:
    with atomic.replacing(path, SUFFIXES) as scratch, _joining_threads(result):
        suffix, result = Path(path).suffix.lower(), storable.storable(result)
        if suffix != ".csv":
            storable.check_names(result)
        {".csv": csv_file.write, ".nc": _write_here, ".zarr": _write_zarr}[suffix](result, scratch)
