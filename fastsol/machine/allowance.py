"""What this process may use: its share of the memory and of the processors, also inside a container."""

import contextlib
import math
import os
from collections.abc import Iterator
from functools import cache
from pathlib import Path

GROUPS, OWN_GROUPS = Path("/sys/fs/cgroup"), Path("/proc/self/cgroup")


def _groups(controller: str) -> Iterator[Path]:
    """The control groups that bind this process, of either version. A parent's quota binds its children."""
    own = ["/"]
    with contextlib.suppress(OSError):
        lines = (line.split(":", 2) for line in OWN_GROUPS.read_text().splitlines())
        own += [path for _, names, path in lines if not names or controller in names.split(",")]
    for root in (GROUPS, GROUPS / controller):
        yield from {root / part.relative_to("/") for path in map(Path, own) for part in (path, *path.parents)}


def _words(path: Path) -> list[str]:
    try:
        return path.read_text().split()
    except OSError:
        return []


def _room_in(group: Path) -> Iterator[int]:
    statistics = _words(group / "memory.stat")
    named = dict(zip(statistics[::2], statistics[1::2], strict=False))
    reclaimable = int(named.get("total_inactive_file") or named.get("inactive_file") or 0)
    for limit, used in (("max", "current"), ("limit_in_bytes", "usage_in_bytes")):
        with contextlib.suppress(IndexError, ValueError):  # no such group, or one without a limit
            in_use = int((_words(group / f"memory.{used}") or ["0"])[0])
            yield int(_words(group / f"memory.{limit}")[0]) - max(in_use - reclaimable, 0)


def free_memory() -> int:
    import psutil

    room = [psutil.virtual_memory().available, *(free for group in _groups("memory") for free in _room_in(group))]
    with contextlib.suppress(ImportError):
        import resource

        if (cap := resource.getrlimit(resource.RLIMIT_AS)[0]) != resource.RLIM_INFINITY:
            room.append(cap - psutil.Process().memory_info().vms)
    return max(min(room), 0)


@cache
def _processor_quota() -> float:
    quotas = [math.inf]
    for group in _groups("cpu"):
        words = _words(group / "cpu.max") or _words(group / "cpu.cfs_quota_us") + _words(group / "cpu.cfs_period_us")
        if len(words) == 2 and words[0].isdigit():
            quotas.append(math.ceil(int(words[0]) / int(words[1])))
    return min(quotas)


def processors() -> int:
    visible = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return int(min(visible, _processor_quota()))
