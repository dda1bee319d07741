"""The disk cache of compiled kernels.

numba's own cache watches one source file and can't key a closure. Here a kernel's file name is a hash of everything
that its machine code depends on, so a stale one is never found, and concurrent writers write the same thing.
"""

import contextlib
import gc
import hashlib
import logging
import os
import pickle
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
from numba.core import compiler, serialize
from numba.core.compiler_lock import global_compiler_lock
from numba.core.registry import cpu_target

from fastsol.engine.jit import OPTIONS

logger = logging.getLogger("fastsol")
_DIGEST_BYTES = 32

if hasattr(os, "register_at_fork"):
    # A child forked while another thread compiles would inherit the lock held for ever.
    os.register_at_fork(
        before=global_compiler_lock.acquire,
        after_in_parent=global_compiler_lock.release,
        after_in_child=getattr(global_compiler_lock._lock, "_at_fork_reinit", global_compiler_lock.release),
    )


def _folders() -> Iterator[Path]:
    """Usable cache folders, best first. Their files are code, so one in a shared place must be ours alone."""
    chosen = os.environ.get("FASTSOL_CACHE")
    if not chosen and numba.config.CACHE_DIR:
        chosen = os.path.join(numba.config.CACHE_DIR, "fastsol")
    with contextlib.suppress(OSError, RuntimeError, KeyError):
        folder = Path(chosen or platformdirs.user_cache_dir("fastsol"))
        if chosen or folder.is_absolute():
            folder.mkdir(parents=True, exist_ok=True)
            yield folder
            if os.access(folder, os.W_OK):
                return
    with contextlib.suppress(OSError, AttributeError):
        folder = Path(tempfile.gettempdir(), f"fastsol-{os.getuid()}")
        folder.mkdir(mode=0o700, exist_ok=True)
        state = folder.lstat()
        if state.st_uid == os.getuid() and not state.st_mode & 0o077:
            yield folder


def _file_name(name: str, sources: str) -> str:
    settings = sorted(item for item in os.environ.items() if item[0].startswith("NUMBA_") and "CACHE" not in item[0])
    processor = cpu_target.target_context.codegen().magic_tuple()
    key = (sources, sys.version, numba.__version__, llvmlite.__version__, np.__version__, processor, settings)
    return f"{name}-{hashlib.sha256(repr(key).encode()).hexdigest()[:24]}.kernel"


def _load(file_name: str) -> Any:
    for folder in _folders():
        with contextlib.suppress(OSError):
            content = (folder / file_name).read_bytes()
            digest, payload = content[:_DIGEST_BYTES], content[_DIGEST_BYTES:]
            if hashlib.sha256(payload).digest() == digest:
                return compiler.CompileResult._rebuild(cpu_target.target_context, *pickle.loads(payload))
    return None


def _save(file_name: str, result: Any) -> None:
    if result.library.has_dynamic_globals:  # addresses of this process mean nothing in another
        return
    payload = serialize.dumps(result._reduce())
    for folder in _folders():
        with contextlib.suppress(OSError), tempfile.TemporaryDirectory(dir=folder) as scratch:
            Path(scratch, file_name).write_bytes(hashlib.sha256(payload).digest() + payload)
            os.replace(Path(scratch, file_name), folder / file_name)
            return


def compile_function(function: Callable[..., Any], signature: Any) -> Any:
    """numba's compile result for a function that releases the GIL."""
    dispatcher = numba.njit(function, nogil=True, no_rewrites=True, **OPTIONS)
    collecting = gc.isenabled()
    gc.disable()  # the compiler's many small objects would have it scan the whole process again and again
    try:
        dispatcher.compile(signature)
    finally:
        if collecting:
            gc.enable()
    return dispatcher.overloads[signature]


@cache
def _load_or_compile(name: str, sources: str, build: Callable[[], Any]) -> Any:
    file_name = _file_name(name, sources)
    result = _load(file_name)
    if result is None:
        logger.info("Compiling the %s kernel; later runs load it from the cache.", name)
        result = build()
        _save(file_name, result)
    return result


def load_or_compile(name: str, sources: str, build: Callable[[], Any]) -> Callable[..., Any]:
    """The machine code of `build()`. It checks no argument types, so its caller must."""
    with global_compiler_lock:
        return _load_or_compile(name, sources, build).entry_point
