"""The disk cache of compiled kernels.

numba's own cache watches one source file and can't key a closure. Here a kernel's file name is a hash of everything
that its machine code depends on, so a stale one is never found, and concurrent writers write the same thing.
"""

import contextlib
import hashlib
import logging
import os
import sys
import tempfile
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path
from typing import Any

import llvmlite
import numba
import numpy as np
import platformdirs

from fastsol.engine import numba_internals as internals
from fastsol.engine.jit import compile_function
from fastsol.errors import warn

__all__ = ["compile_function", "load_or_compile"]

logger = logging.getLogger("fastsol")
_DIGEST_BYTES = 32


def _is_private(state: os.stat_result) -> bool:
    """Ours, and no one else's to write. Windows keeps a user's folders private by other means."""
    return not hasattr(os, "getuid") or (state.st_uid == os.getuid() and not state.st_mode & 0o022)


@cache
def _distrust(folder: Path) -> None:
    warn(f"the kernel cache {folder} is not used, since it is another user's or others can write to it")


def _folders() -> Iterator[Path]:
    """Usable cache folders, best first. Their files are code, so they must be ours alone."""
    chosen = os.environ.get("FASTSOL_CACHE")
    if not chosen and numba.config.CACHE_DIR:
        chosen = os.path.join(numba.config.CACHE_DIR, "fastsol")
    with contextlib.suppress(OSError, RuntimeError, KeyError):
        folder = Path(chosen or platformdirs.user_cache_dir("fastsol"))
        if chosen or folder.is_absolute():
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            if not (chosen or _is_private(folder.stat())):  # ours by its name, and made under a lax umask
                folder.chmod(0o700)
            if _is_private(folder.stat()):
                yield folder
                if os.access(folder, os.W_OK):
                    return
            else:
                _distrust(folder)
    with contextlib.suppress(OSError, AttributeError):
        folder = Path(tempfile.gettempdir(), f"fastsol-{os.getuid()}")
        folder.mkdir(mode=0o700, exist_ok=True)
        if _is_private(folder.lstat()):
            yield folder


def _file_name(name: str, sources: str) -> str:
    settings = sorted(item for item in os.environ.items() if item[0].startswith("NUMBA_") and "CACHE" not in item[0])
    key = (
        sources,
        sys.version,
        numba.__version__,
        llvmlite.__version__,
        np.__version__,
        internals.processor(),
        settings,
    )
    return f"{name}-{hashlib.sha256(repr(key).encode()).hexdigest()[:24]}.kernel"


def _load(name: str, sources: str) -> Any:
    for folder in _folders():
        # Whatever is wrong with a file, compiling again mends it.
        with contextlib.suppress(Exception), (folder / _file_name(name, sources)).open("rb") as file:
            digest, payload = file.read(_DIGEST_BYTES), file.read()
            if _is_private(os.fstat(file.fileno())) and hashlib.sha256(payload).digest() == digest:
                return internals.from_bytes(payload)
    return None


def _save(name: str, sources: str, code: Any) -> None:
    try:
        file_name, payload = _file_name(name, sources), internals.to_bytes(code)
        if payload is None:
            return
        if any((folder / file_name).exists() for folder in _folders()):  # it did not load: would this one?
            internals.from_bytes(payload)
    except Exception as error:
        return internals.give_up(error, "kernels are not cached, and compile anew in each process")
    for folder in _folders():
        with contextlib.suppress(OSError), tempfile.TemporaryDirectory(dir=folder) as scratch:
            Path(scratch, file_name).touch(mode=0o600)
            Path(scratch, file_name).write_bytes(hashlib.sha256(payload).digest() + payload)
            os.replace(Path(scratch, file_name), folder / file_name)
            return


@cache
def _load_or_compile(name: str, sources: str, build: Callable[[], Any]) -> Any:
    code = _load(name, sources) if internals.usable else None
    if code is None:
        if not numba.config.DISABLE_JIT:
            logger.info("Compiling the %s kernel; later runs load it from the cache.", name)
        code = build()
        if internals.usable:
            _save(name, sources, code)
    return code


def load_or_compile(name: str, sources: str, build: Callable[[], Any]) -> Callable[..., Any]:
    """The machine code of `build()`. It checks no argument types, so its caller must."""
    with internals.lock:
        return _load_or_compile(name, sources, build).entry_point
