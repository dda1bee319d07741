"""A sweep written to Zarr chunk by chunk, on this machine or on a dask cluster, and resumed after a kill.

The work goes on in OUT.zarr.partial, which holds a journal of finished chunks and a store without its root
metadata, so that no reader opens it. Only a complete store gets that metadata and the name OUT.zarr.
"""

import contextlib
import functools
import hashlib
import itertools
import logging
import math
import shutil
from collections.abc import Iterator
from concurrent.futures import CancelledError
from pathlib import Path
from typing import Any

import numpy as np

from fastsol.engine.status import MEANINGS
from fastsol.errors import InputError
from fastsol.grid import blocks
from fastsol.grid.dataset import labelled
from fastsol.grid.plan import Plan, Progress, data_type, solve_members
from fastsol.grid.solver import Region
from fastsol.grid.tally import Tally
from fastsol.io import atomic
from fastsol.io.results import quiet_zarr, require_large_extra
from fastsol.io.sweep_file import Sweep

logger = logging.getLogger("fastsol")
CHUNK_POINTS = 2**20
Solved = Iterator[tuple[int, tuple[list[Any], Any]]]  # each chunk's number, with its arrays and counts by status


def _fingerprint(sweep: Sweep, chunk: tuple[int, ...]) -> str:
    """Of everything that decides the store's content, down to the kernels' source."""
    plan, digest = sweep.plan, hashlib.sha256()
    digest.update(repr((plan.attributes, plan.grid.sizes, plan.quantities, sweep.conversions, chunk)).encode())
    for name, coordinate in plan.grid.coordinates.items():
        values = np.asarray(coordinate.values)
        digest.update(repr((name, coordinate.dims)).encode())
        digest.update(repr(values.tolist()).encode() if values.dtype == object else values.tobytes())
    for member in plan.members.values():
        digest.update(member.solver.fingerprint() if member.solver else b"none")
    return digest.hexdigest()


def _create(sweep: Sweep, work: Path, chunk: tuple[int, ...], fingerprint: str) -> None:
    import dask.array as da
    from zarr.codecs import BloscCodec

    plan = sweep.plan
    empty = [da.empty(plan.grid.shape, chunks=chunk, dtype=data_type(quantity)) for quantity in plan.variables]
    template = sweep.with_conversions(labelled(plan, empty))
    packing = {"chunks": chunk, "compressors": [BloscCodec(cname="lz4", shuffle="shuffle")]} if chunk else {}
    shutil.rmtree(work / "store", ignore_errors=True)
    with quiet_zarr():
        encoding = {
            name: packing | {"chunks": (*array.shape[: array.ndim - len(chunk)], *chunk)} if chunk else {}
            for name, array in template.data_vars.items()
        }
        template.to_zarr(work / "store", compute=False, zarr_format=3, encoding=encoding, safe_chunks=False)
    (work / "store/zarr.json").replace(work / "root.json")
    (work / "journal").write_text("")
    (work / "fingerprint.new").write_text(fingerprint)
    (work / "fingerprint.new").replace(work / "fingerprint")


def _finished_chunks(journal: Path) -> dict[int, list[int]]:
    """Each line is a chunk's number and its counts by status. A line cut short by a kill lacks its full stop."""
    lines = [line.split() for line in journal.read_text().splitlines()]
    whole = [words[:-1] for words in lines if len(words) == len(MEANINGS) + 2 and words[-1] == "."]
    return {int(words[0]): list(map(int, words[1:])) for words in whole}


def _solve_here(plan: Plan, pending: dict[int, Region], threads: int) -> Solved:
    for number, region in pending.items():
        yield number, plan.solve(region, threads)


def _solve_on_cluster(plan: Plan, pending: dict[int, Region], address: str) -> Solved:
    """Chunks come back to this process, so the workers need no shared disk, and none can write after a kill."""
    from distributed import Client, KilledWorker, as_completed

    try:
        client = Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"scheduler: can't reach {address!r}: {error}") from None
    with client:
        if not client.nthreads():
            logger.info("Waiting for the scheduler to have a worker.")
        waiting, numbers, running = iter(pending.items()), dict[str, int](), as_completed(loop=client.loop)
        while True:
            # Just enough to keep the workers busy: finished chunks wait in their memory until they are written.
            room = 2 * max(sum(client.nthreads().values()), 1) - len(numbers)
            for number, region in itertools.islice(waiting, max(room, 0)):
                task = (plan.members_in(region), plan.quantities, blocks.shape_of(region))
                future = client.submit(functools.partial(solve_members, *task), key=f"fastsol-{client.id}-{number}")
                numbers[future.key] = number
                running.add(future)
            if not numbers:
                return
            future = next(running)
            try:
                solved = future.result()
            except (KilledWorker, ImportError, OSError, CancelledError) as error:
                raise InputError(f"scheduler: the cluster failed ({error}); run the command again to resume") from None
            yield numbers.pop(future.key), solved


@contextlib.contextmanager
def _alone_in(work: Path, path: atomic.PathLike) -> Iterator[None]:
    from filelock import FileLock, Timeout

    work.mkdir(exist_ok=True)
    try:
        lock = FileLock(work / "lock").acquire(timeout=0)
    except Timeout:
        raise InputError(f"another run is writing {path}") from None
    with lock:
        yield


def write(
    sweep: Sweep,
    path: atomic.PathLike,
    threads: int,
    scheduler: str | None = None,
    restart: bool = False,
    progress: Progress = lambda points: None,
) -> Tally:
    """Write the sweep, or what remains of it, and return its counts by status."""
    require_large_extra("zarr", "dask", "filelock", *(["distributed"] if scheduler else []))
    import zarr

    plan, target = sweep.plan, atomic.writable(path, (".zarr",))
    work = target.with_name(target.name + ".partial")
    chunk = blocks.block_shape(plan.grid.shape, CHUNK_POINTS)
    fingerprint = _fingerprint(sweep, chunk)
    if not (work / "fingerprint").exists():
        _require_room(plan, target, path)
    with atomic.reporting_failure(path), _alone_in(work, path):
        if restart or not ((work / "fingerprint").exists() and (work / "store").exists()):
            (work / "fingerprint").unlink(missing_ok=True)
            _create(sweep, work, chunk, fingerprint)
        elif (work / "fingerprint").read_text() != fingerprint:
            raise InputError(
                f"{work} holds part of a different sweep; finish it, write elsewhere, or discard it with --restart"
            )
        counts, reasons = _finished_chunks(work / "journal"), set[tuple[int, str]]()
        pending = {n: region for n, region in enumerate(blocks.regions(plan.grid.shape, chunk)) if n not in counts}
        if counts:
            logger.info("Resuming: %d of %d chunks are already written.", len(counts), len(counts) + len(pending))
            progress(sum(map(sum, counts.values())))
        solved = _solve_on_cluster(plan, pending, scheduler) if scheduler else _solve_here(plan, pending, threads)
        with (work / "journal").open("a") as journal, zarr.config.set({"array.write_empty_chunks": True}):
            for number, (arrays, tally) in solved:
                counts[number], reasons = tally.counts.tolist(), reasons | tally.reasons
                region = pending[number]
                for name, variable in sweep.with_conversions(labelled(plan, arrays, region)).data_vars.items():
                    whole = (slice(None),) * (variable.ndim - len(region)) + region
                    zarr.open_array(work / "store" / str(name), mode="r+")[whole] = variable.values
                print("", " ".join(map(str, (number, *counts[number], "."))), sep="\n", file=journal, flush=True)
                progress(math.prod(blocks.shape_of(region)))
        shutil.copy(work / "root.json", work / "store/zarr.json")
        atomic.replace_folder(work / "store", target)
    shutil.rmtree(work, ignore_errors=True)
    return Tally(np.sum(list(counts.values()), axis=0), reasons)


def _require_room(plan: Plan, target: Path, path: atomic.PathLike) -> None:
    """Refuse at once what can't fit even at a byte a point."""
    free = shutil.disk_usage(target.parent).free
    if plan.grid.size > max(free, 10**9):
        needed = plan.grid.size * (8 * len(plan.quantities) + 1) / 1e9
        raise atomic.WriteError(
            f"can't write {path}: it needs up to {needed:,.0f} GB, and {free / 1e9:,.1f} GB is free"
        )
