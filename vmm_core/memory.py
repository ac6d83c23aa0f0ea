"""Refusing work that would not fit in memory, before it starts."""

import sys

from vmm_core.errors import LimitError

_ALWAYS_FITS = 64 << 20


def available_memory() -> int:
    """The bytes that this process can still take, within any cap on its address space."""
    import psutil

    available = int(psutil.virtual_memory().available)
    if sys.platform == "linux":
        import resource

        cap = resource.getrlimit(resource.RLIMIT_AS)[0]
        if cap != resource.RLIM_INFINITY:
            available = min(available, cap - psutil.Process().memory_info().vms)
    return max(available, 0)


def require_memory(needed: int, what: str) -> None:
    """Raise `LimitError` if `what` needs more bytes than there are."""
    if needed > _ALWAYS_FITS and needed > (available := available_memory()):
        raise LimitError(
            f"{what} needs about {needed / 1e9:.2f} GB of memory and {available / 1e9:.2f} GB "
            "is free. Use less data, a lower order or another algorithm."
        )
