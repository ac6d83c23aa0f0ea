"""Decorators for compiled code: numba's `njit`, put off until the first call.

Putting it off lets the window read every algorithm's settings without importing numba.
"""

import dis
import functools
import threading
from collections.abc import Callable
from types import FunctionType
from typing import Any, TypeVar, cast

from vmm_core.progress import check_cancelled

F = TypeVar("F", bound=Callable[..., Any])

_lock = threading.RLock()


def kernel(function: F) -> F:
    """Compile a function that Python calls. It releases the GIL, and is cached on disk.

    A long kernel takes `cancel_flag()` as an argument and returns early once it is set. The
    call then raises `Cancelled`, so no caller sees the unfinished result.
    """
    return cast(F, _Deferred(function, nogil=True))


def lean_kernel(function: F) -> F:
    """A `kernel` that allocates nothing. With no reference counts, it compiles a third sooner."""
    return cast(F, _Deferred(function, nogil=True, _nrt=False))


def summing_kernel(function: F) -> F:
    """A `lean_kernel` whose sums may be reordered, so that they run in vector registers."""
    return cast(F, _Deferred(function, nogil=True, _nrt=False, fastmath={"reassoc", "contract"}))


def step(function: F) -> F:
    """Compile a small function that only kernels call, by its bare name, and inline it there."""
    return cast(F, _Deferred(function, inline="always"))


def routine(function: F) -> F:
    """A `step` that allocates nothing, and is compiled once for all of its callers."""
    return cast(F, _Deferred(function, inline="never", no_cpython_wrapper=True, _nrt=False))


class _Deferred:
    def __init__(self, function: Callable[..., Any], **options: Any) -> None:
        functools.update_wrapper(self, function)
        self._function = cast(FunctionType, function)
        self._options = options
        self._dispatcher: Any = None
        self._sources = {__file__, self._function.__code__.co_filename}

    def __call__(self, *args: Any) -> Any:
        result = (self._dispatcher or self._resolve())(*args)
        check_cancelled()
        return result

    def _resolve(self) -> Any:
        import numba

        from vmm_core.models.jit_cache import attach_cache, ignore_constants

        with _lock:
            if self._dispatcher is None:
                njit = numba.njit(error_model="numpy", no_cfunc_wrapper=True, **self._options)
                dispatcher = njit(self._linked())
                if "inline" in self._options:
                    ignore_constants(dispatcher)
                else:
                    attach_cache(dispatcher, frozenset(self._sources))
                self._dispatcher = dispatcher
            return self._dispatcher

    def _linked(self) -> FunctionType:
        """A copy of the function that sees numba's dispatchers in place of deferred callees."""
        original = self._function
        scope = dict(original.__globals__)
        for instruction in dis.get_instructions(original):
            callee = scope.get(instruction.argval) if instruction.opname == "LOAD_GLOBAL" else None
            if isinstance(callee, _Deferred):
                scope[instruction.argval] = callee._resolve()
                self._sources |= callee._sources
        return FunctionType(original.__code__, scope, original.__name__, original.__defaults__)
