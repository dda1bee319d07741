"""The files that a command has read, so that it never writes over one, under whatever name."""

import contextlib
import os
from collections.abc import Iterator
from contextvars import ContextVar
from pathlib import Path

_READ: ContextVar[list[Path] | None] = ContextVar("read", default=None)


@contextlib.contextmanager
def protected() -> Iterator[None]:
    token = _READ.set([])
    try:
        yield
    finally:
        _READ.reset(token)


def note(path: str | os.PathLike[str]) -> None:
    if (read := _READ.get()) is not None and "\0" not in str(path):
        read.append(Path(os.path.abspath(os.path.expanduser(path))))


def held_by(target: Path) -> Path | None:
    """An input that this file is, or that this folder holds, or is reached through."""
    for path in _READ.get() or ():
        real = Path(os.path.realpath(path))
        for place in (real, *real.parents, *path.parents):
            with contextlib.suppress(OSError):
                if place.samefile(target):
                    return path
    return None
