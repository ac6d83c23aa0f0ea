"""Compiling each kernel only once. This is the one module that reaches into numba's internals.

The cache is in the user's cache folder, so a read-only install works. numba notices edits only
to a kernel's own file, so each folder is named after the sources of all that the kernel calls.
"""

import functools
import hashlib
import os
import tempfile
from contextlib import suppress
from pathlib import Path
from typing import Any

import numba
import platformdirs
from numba.core.caching import FunctionCache
from numba.core.runtime import rtsys


class _Cache(FunctionCache):  # type: ignore[misc]
    def load_overload(self, sig: Any, target_context: Any) -> Any:
        # numba would first import its whole compiler, and SciPy if it is there: over half a
        # second. Finished code needs only the allocator.
        rtsys.initialize(target_context)
        try:
            return self._load_overload(sig, target_context)
        except Exception:  # Unpickling a damaged entry can raise anything. Compile it again.
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, sig: Any, data: Any) -> None:
        with suppress(OSError):  # A full disk costs time on the next run, and nothing else.
            super().save_overload(sig, data)


def attach_cache(dispatcher: Any, sources: frozenset[str]) -> None:
    """Cache a dispatcher whose code comes from `sources`, if there is anywhere to write."""
    if (folder := _folder(sources)) is None:
        return
    previous, numba.config.CACHE_DIR = numba.config.CACHE_DIR, folder
    try:
        dispatcher._cache = _Cache(dispatcher.py_func)
    finally:
        numba.config.CACHE_DIR = previous


def ignore_constants(dispatcher: Any) -> None:
    """numba would compile a function anew for each integer constant that a kernel passes it."""
    template = dispatcher.get_call_template
    dispatcher.get_call_template = lambda types, named: template(
        tuple(map(numba.types.unliteral, types)), named
    )


@functools.cache
def _folder(sources: frozenset[str]) -> str | None:
    root = os.environ.get("VMM_CACHE") or platformdirs.user_cache_dir("vmm-workbench", False)
    try:
        digest = hashlib.sha256()
        for source in sorted(sources):
            digest.update(Path(source).read_bytes())
        folder = Path(root, "kernels", digest.hexdigest()[:16])
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return None
    return str(folder)
