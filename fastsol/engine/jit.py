"""How kernel functions are compiled.

numba optimises and assembles each function again inside each of its callers. A kernel nests six deep, so its helpers
are only translated here, and LLVM sees them once, in the driver. That halves a cold start.
"""

import functools
from collections.abc import Callable
from typing import Any, TypeVar

from numba import types
from numba.core import compiler
from numba.core.codegen import JITCodeLibrary
from numba.core.registry import cpu_target
from numba.extending import lower_builtin, type_callable

Function = TypeVar("Function", bound=Callable[..., Any])

# Status depends on NaN and infinity, so fused multiply-add is the only fast-math licence. Without numba's runtime
# nothing can allocate, and no reference counting gets into a loop to stop it from vectorising.
OPTIONS = {"error_model": "numpy", "fastmath": {"contract"}, "_nrt": False, "no_cfunc_wrapper": True}


class _LinkedOnly(JITCodeLibrary):
    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout

    def _optimize_final_module(self) -> None:
        """Left to the driver."""

    def _finalize_final_module(self) -> None:
        self._finalized = True


def _register(function: Function, inline: bool) -> Function:
    @functools.cache
    def translate(*argument_types: Any) -> Any:
        flags = compiler.Flags()
        options = OPTIONS | {"nopython": True, "no_cpython_wrapper": True, "no_rewrites": True, "forceinline": inline}
        cpu_target.options.parse_as_flags(flags, options)
        flags.no_compile = True
        contexts = cpu_target.typing_context, cpu_target.target_context
        library = _LinkedOnly(cpu_target.target_context.codegen(), function.__name__)
        return compiler.compile_extra(*contexts, function, argument_types, None, flags, {}, library=library)

    @type_callable(function)
    def infer(context: Any) -> Any:
        @functools.wraps(function)
        def signature(*argument_types: Any) -> Any:
            return translate(*map(types.unliteral, argument_types)).signature

        return signature

    @lower_builtin(function, types.VarArg(types.Any))
    def call(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        result = translate(*signature.args)
        context.add_linking_libs([result.library])
        return context.call_internal(builder, result.fndesc, result.signature, arguments)

    return function


def inlined(function: Function) -> Function:
    """A branch-free function of one point, which melts into the loop that calls it. Arguments go by position."""
    return _register(function, True)


def compiled(function: Function) -> Function:
    """A function with loops or branches of its own. Like an inlined one, only a kernel can call it."""
    return _register(function, False)


def named_after(original: Callable[..., Any]) -> Callable[[Function], Function]:
    """Give a closure a symbol of its own, so that two cached from different processes can't be confused.

    It also takes the original's module, which is the file that the cache watches and that a worker process imports.
    """

    def rename(function: Function) -> Function:
        function.__module__ = original.__module__
        function.__qualname__ = f"{original.__qualname__}.{function.__name__}"
        return function

    return rename
