"""How large an input may be. Sizes apply on disk and again once unzipped."""

from typing import Final

from vmm_core.errors import LimitError
from vmm_core.memory import available_memory

MEGABYTE: Final = 1_000_000

MAX_BYTES: Final = {
    "fasta": 250 * MEGABYTE,
    "bytes": 100 * MEGABYTE,
    "tokens": 100 * MEGABYTE,
    "midi": 25 * MEGABYTE,
    "label table": 50 * MEGABYTE,
}
MAX_FILE_BYTES: Final = max(MAX_BYTES.values())
MAX_SEQUENCES: Final = 1_000_000
MAX_LINES: Final = 10_000_000
MAX_NOTES: Final = 1_000_000
MAX_EVENTS: Final = 5_000_000
MAX_HOURS: Final = 100
MAX_BARS: Final = 200_000
MAX_FILES: Final = 200_000

_MEMORY_PER_BYTE = 8
_ALWAYS_FITS = 4 * MEGABYTE


def check_size(size: int, kind: str) -> None:
    """Refuse content that is past the limit for its kind, or too large for the free memory."""
    if size > MAX_BYTES[kind]:
        raise LimitError(
            f"it holds {size / MEGABYTE:,.1f} MB, and the limit for {kind} files is "
            f"{MAX_BYTES[kind] // MEGABYTE} MB"
        )
    needed = size * _MEMORY_PER_BYTE
    if size > _ALWAYS_FITS and needed > (free := available_memory()):
        raise LimitError(
            f"it needs about {needed // MEGABYTE:,} MB of memory, and {free // MEGABYTE:,} MB "
            "is free"
        )


def check_count(count: float, limit: int, things: str) -> None:
    """Refuse a file that holds more than `limit` things."""
    if count > limit:
        raise LimitError(f"it is past the limit of {limit:,} {things}")
