"""The `kernel` and `step` decorators: numba's `njit`, put off until the first call.

Putting it off lets the window read every algorithm's settings without importing numba.
Compiled code is cached in the user's cache folder, so a read-only install works. numba notices
edits only to a kernel's own file, so the folder is named after the sources of all that it calls.
"""

import functools
import hashlib
import os
import tempfile
import threading
from collections.abc import Callable
from pathlib import Path
from types import FunctionType
from typing import Any, TypeVar, cast

import platformdirs

from vmm_core.progress import check_cancelled

F = TypeVar("F", bound=Callable[..., Any])

_lock = threading.RLock()


def kernel(function: F) -> F:
    """Compile a function that Python calls. It releases the GIL, and is cached on disk.

    A long kernel takes `cancel_flag()` as an argument and returns early once it is set. The
    call then raises `Cancelled`, so no caller sees the unfinished result.
    """
    return cast(F, _Deferred(function, nogil=True))


def step(function: F) -> F:
    """Compile a small function that only kernels call, by its bare name, and inline it there."""
    return cast(F, _Deferred(function, inline="always"))


class _Deferred:
    def __init__(self, function: Callable[..., Any], **options: Any) -> None:
        functools.update_wrapper(self, function)
        self._function = cast(FunctionType, function)
        self._options = options
        self._dispatcher: Any = None
        self._sources = {self._function.__code__.co_filename}

    def __call__(self, *args: Any) -> Any:
        result = (self._dispatcher or self._resolve())(*args)
        check_cancelled()
        return result

    def _resolve(self) -> Any:
        with _lock:
            if self._dispatcher is None:
                self._dispatcher = _dispatcher(self._linked(), self._options, self._sources)
            return self._dispatcher

    def _linked(self) -> FunctionType:
        """A copy of the function that sees numba's dispatchers in place of deferred callees."""
        original = self._function
        scope = dict(original.__globals__)
        for name in original.__code__.co_names:
            callee = scope.get(name)
            if isinstance(callee, _Deferred):
                scope[name] = callee._resolve()
                self._sources |= callee._sources
        return FunctionType(original.__code__, scope, original.__name__, original.__defaults__)


def _dispatcher(function: FunctionType, options: dict[str, Any], sources: set[str]) -> Any:
    import numba

    config: Any = numba.config
    folder = None if "inline" in options else _cache_folder(frozenset(sources))
    previous = config.CACHE_DIR
    config.CACHE_DIR = folder or previous
    try:
        return numba.njit(
            cache=folder is not None, error_model="numpy", no_cfunc_wrapper=True, **options
        )(function)
    finally:
        config.CACHE_DIR = previous


@functools.cache
def _cache_folder(sources: frozenset[str]) -> str | None:
    """A writable folder for code compiled from these files, or None where there is none."""
    root = os.environ.get("VMM_CACHE") or platformdirs.user_cache_dir("vmm-workbench", False)
    try:
        digest = hashlib.sha256()
        for source in [__file__, *sorted(sources)]:
            digest.update(Path(source).read_bytes())
        folder = Path(root, "kernels", digest.hexdigest()[:16])
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return None
    return str(folder)
