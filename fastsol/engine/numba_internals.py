"""All that we use of numba beyond its documented interface. It buys the disk cache and half of the time to compile.

If a release of numba changes any of it, `give_up` is called, and kernels compile by the documented means alone.
"""

import contextlib
import os
import pickle
import threading
from collections.abc import Callable
from functools import cache
from typing import Any

import numba

from fastsol.errors import warn

# Without numba's runtime nothing can allocate, and no reference counting gets into a loop to stop it from vectorising.
_OPTIONS = {"_nrt": False, "no_cfunc_wrapper": True, "no_rewrites": True}

usable = True
lock: Any = threading.RLock()  # held while compiling

with contextlib.suppress(ImportError, AttributeError):
    from numba.core.compiler_lock import global_compiler_lock

    lock = global_compiler_lock._lock

if hasattr(os, "register_at_fork"):
    # A child forked while another thread compiles would inherit the lock held for ever.
    _renew = getattr(lock, "_at_fork_reinit", lock.release)
    os.register_at_fork(before=lock.acquire, after_in_parent=lock.release, after_in_child=_renew)


def give_up(error: Exception, consequence: str) -> None:
    reason = f"{type(error).__name__}: {str(error).strip().partition(os.linesep)[0][:100]}"
    warn(f"numba {numba.__version__} works in a way that this fastsol doesn't know ({reason}), so {consequence}")


def options() -> dict[str, Any]:
    return _OPTIONS if usable else {}


def _target() -> Any:
    from numba.core.registry import cpu_target

    return cpu_target


@cache
def _linked_only() -> type:
    from numba.core.codegen import JITCodeLibrary

    class LinkedOnly(JITCodeLibrary):
        def _optimize_functions(self, module: Any) -> None:
            module.data_layout = self._codegen._data_layout

        def _optimize_final_module(self) -> None:
            """Left to the driver."""

        def _finalize_final_module(self) -> None:
            self._finalized = True

    return LinkedOnly


def translate(function: Callable[..., Any], argument_types: tuple[Any, ...], chosen: dict[str, Any]) -> Any:
    """A function as LLVM code that is neither optimised nor assembled. The result has its `signature`."""
    from numba.core import compiler

    target, flags = _target(), compiler.Flags()
    target.options.parse_as_flags(flags, chosen | _OPTIONS | {"nopython": True, "no_cpython_wrapper": True})
    flags.no_compile = True
    library = _linked_only()(target.target_context.codegen(), function.__name__)
    contexts = target.typing_context, target.target_context
    return compiler.compile_extra(*contexts, function, argument_types, None, flags, {}, library=library)


def call(translated: Any, context: Any, builder: Any, arguments: Any) -> Any:
    context.add_linking_libs([translated.library])
    return context.call_internal(builder, translated.fndesc, translated.signature, arguments)


def processor() -> Any:
    return _target().target_context.codegen().magic_tuple()


def machine_code(dispatcher: Any, signature: Any) -> Any:
    """The result has an `entry_point`, which checks no types, and a `library`."""
    return dispatcher.overloads[signature]


def to_bytes(code: Any) -> bytes | None:
    """None for code that holds addresses of this process, which mean nothing in another."""
    from numba.core import serialize

    return None if code.library.has_dynamic_globals else serialize.dumps(code._reduce())


def from_bytes(payload: bytes) -> Any:
    from numba.core import compiler

    return compiler.CompileResult._rebuild(_target().target_context, *pickle.loads(payload))
