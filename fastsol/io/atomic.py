"""Writing so that a failure or an interruption never damages what was there."""

import contextlib
import hashlib
import os
import re
import secrets
import shutil
from collections.abc import Iterator
from pathlib import Path

from fastsol.errors import InputError
from fastsol.io import inputs

PathLike = str | os.PathLike[str]
_LONGEST_NAME = 255  # bytes
_ZARR_FILE = re.compile(
    r"zarr\.json|\.z(group|array|attrs|metadata)|c|\d+(\.\d+)*|(\d+|c|zarr)\.\w+\.partial|\.DS_Store|Thumbs\.db"
)


class WriteError(OSError):
    """A write failed, and left earlier files as they were."""


@contextlib.contextmanager
def reporting_failure(path: PathLike) -> Iterator[None]:
    try:
        yield
    except WriteError:
        raise
    except OSError as error:
        reason = os.strerror(error.errno) if error.errno else str(error)
        raise WriteError(f"can't write {path}: {reason}; nothing that was there has changed") from error


def beside(target: Path, ending: str) -> Path:
    """The target's name with an ending, shortened where the whole would be too long for a file system."""
    name = os.fsencode(target.name)
    if len(name) + len(ending) <= _LONGEST_NAME:
        return target.with_name(target.name + ending)
    return target.with_name(f"{target.name[:40]}-{hashlib.sha256(name).hexdigest()[:16]}{ending}")


def scratch_beside(target: Path) -> Path:
    return target.with_name(f".{target.name[:40]}.{secrets.token_hex(4)}.tmp")


def _is_our_store(folder: Path) -> bool:
    for name in ("zarr.json", ".zattrs"):
        with contextlib.suppress(OSError):
            return b'"fastsol_version"' in (folder / name).read_bytes()
    return False


def stranger_in(store: Path) -> Path | None:
    """A file that is no part of a Zarr store, and so was put there by someone else."""
    paths = (Path(folder, name) for folder, _, names in os.walk(store) for name in names)
    return next((path for path in paths if not _ZARR_FILE.fullmatch(path.name)), None)


def refuse_inputs(target: Path) -> None:
    if source := inputs.held_by(target):
        raise OSError(f"it {'holds' if target.is_dir() else 'is'} {source.name}, which this command reads")


def writable(path: PathLike, suffixes: tuple[str, ...]) -> Path:
    """The real path to write, checked before any long work begins."""
    if not isinstance(path, str | os.PathLike) or "\0" in str(path):
        raise InputError(f"expected the path of a file, not {path!r:.60}")
    if Path(path).suffix.lower() not in suffixes:
        raise InputError(f"{path}: the name must end in {', '.join(suffixes)}")
    target = Path(os.path.realpath(os.path.expanduser(path)))
    with reporting_failure(path):
        refuse_inputs(target)
        if Path(path).suffix.lower() != ".zarr":
            if target.exists() and not target.is_file():
                raise OSError("it exists and is not a file")
        elif target.exists() and (not target.is_dir() or any(target.iterdir())):
            if not _is_our_store(target):
                raise OSError("it exists and is not a Zarr store that fastsol wrote")
            if stranger := stranger_in(target):
                raise OSError(f"it holds {stranger.name}, which fastsol did not put there")
        if target.exists() and not os.access(target, os.W_OK):
            raise OSError("it is read-only")
        probe = scratch_beside(target)
        probe.touch(exist_ok=False)
        probe.unlink()
    return target


def sync(*paths: Path) -> None:
    """Wait until these files, or these folders' lists of files, are on the disk."""
    for path in paths:
        if os.name == "posix" or path.is_file():
            descriptor = os.open(path, os.O_RDONLY if os.name == "posix" else os.O_RDWR)
            try:
                os.fsync(descriptor)
            finally:
                os.close(descriptor)


def replace_folder(new: Path, target: Path) -> None:
    """A folder can't be renamed over another, so the old one steps aside first and comes back on a failure."""
    old = beside(target, f".{secrets.token_hex(4)}.replaced")
    try:
        if target.exists():
            target.rename(old)
        new.rename(target)
    finally:
        if old.exists() and not target.exists():
            old.rename(target)
    shutil.rmtree(old, ignore_errors=True)


@contextlib.contextmanager
def replacing(path: PathLike, suffixes: tuple[str, ...]) -> Iterator[Path]:
    """A scratch path, for a file or a folder, that takes the place of `path` once it is written whole."""
    target = writable(path, suffixes)
    scratch = scratch_beside(target)
    try:
        with reporting_failure(path):
            yield scratch
            sync(scratch, *scratch.rglob("*"))
            if scratch.is_dir():
                writable(path, suffixes)  # again, since the writing may have taken long
                replace_folder(scratch, target)
                return
            if target.exists():
                shutil.copymode(target, scratch)
            os.replace(scratch, target)
    finally:
        shutil.rmtree(scratch, ignore_errors=True)
        with contextlib.suppress(OSError):
            scratch.unlink()
