"""Refusing a result that can't fit in memory, before any of it is allocated."""

import math

from fastsol import wording
from fastsol.errors import InputError
from fastsol.machine import allowance

_ALWAYS_FITS = 2**26


def require(shape: tuple[int, ...], bytes_per_point: int, remedy: str = "") -> None:
    needed = math.prod(shape) * bytes_per_point
    if needed > _ALWAYS_FITS and needed > (free := allowance.free_memory()):
        chunks = "write it in chunks with `fastsol sweep FILE -o OUT.zarr`"
        remedy = remedy or wording.either(f"pass dask-backed input, or {chunks}", chunks, chunks)
        raise InputError(
            f"a grid of {' × '.join(map(str, shape))} = {math.prod(shape):,} points needs {needed / 1e9:,.1f} GB of"
            f" memory, and {free / 1e9:,.1f} GB is free; use fewer points, or {remedy}"
        )
