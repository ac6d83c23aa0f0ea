"""Variants of `kernel` for code that allocates nothing, and so needs no reference counts.

They compile in two thirds of the time, which keeps the mixture's first use short.
"""

from typing import cast

from vmm_core.models.jit import F, _Deferred


def lean_kernel(function: F) -> F:
    """Compile a function that Python calls."""
    return cast(F, _Deferred(function, nogil=True, _nrt=False))


def routine(function: F) -> F:
    """Compile a function that only kernels call, once for all of its callers."""
    return cast(F, _Deferred(function, inline="never", no_cpython_wrapper=True, _nrt=False))
