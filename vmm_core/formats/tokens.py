"""Token files: one sequence a line, with symbols split at white space."""

import sys
import unicodedata

from vmm_core.errors import InputError
from vmm_core.formats import limits
from vmm_core.formats.document import Document, TokenLine
from vmm_core.formats.report import Report
from vmm_core.formats.text import decode
from vmm_core.progress import check_cancelled


def read_tokens(path: str, data: bytes, report: Report) -> Document:
    """One part for each line that is not blank."""
    text = unicodedata.normalize("NFC", decode(data, report))
    limits.check_count(text.count("\n") + 1, limits.MAX_SEQUENCES, "lines")
    parts = []
    for number, line in enumerate(text.split("\n"), 1):
        check_cancelled()
        if tokens := line.split():
            parts.append(TokenLine(f"line {number}", tuple(map(sys.intern, tokens))))
    if not parts:
        raise InputError("it holds no tokens")
    return Document(path, "tokens", tuple(parts), report.notices())
