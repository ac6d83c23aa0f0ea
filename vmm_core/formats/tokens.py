"""Token files: one sequence a line, with symbols split at white space."""

import sys
import unicodedata

from vmm_core.errors import InputError
from vmm_core.formats import limits
from vmm_core.formats.document import Document, TokenLine
from vmm_core.formats.report import Report
from vmm_core.formats.spreadsheet import unpadded
from vmm_core.formats.text import decode
from vmm_core.progress import check_cancelled


def read_tokens(path: str, data: bytes, report: Report) -> Document:
    """One part for each line that is not blank."""
    text = unicodedata.normalize("NFC", decode(data, report))
    limits.check_count(text.count("\n") + 1, limits.MAX_SEQUENCES, "lines")
    parts = []
    for number, line in enumerate(_plain_lines(text, report), 1):
        check_cancelled()
        if tokens := line.split():
            parts.append(TokenLine(f"line {number}", tuple(map(sys.intern, tokens))))
    if not parts:
        raise InputError("it holds no tokens")
    if len(parts) > 1 and all(len(part.tokens) == 1 for part in parts):
        report.add("noted", "Each line is a sequence, and each holds only one token")
    return Document(path, "tokens", tuple(parts), report.notices())


def _plain_lines(text: str, report: Report) -> list[str]:
    """Punctuation may be a token, so it is dropped only where a spreadsheet marked every line."""
    lines = text.split("\n")
    filled = [line.strip() for line in lines if line.strip()]
    for mark in ";,":
        cells = (cell for line in filled for cell in line.split(mark))
        if all(mark in line for line in filled) and all(map(_is_one_token, cells)):
            if all(len(line.split()) == 1 for line in filled):
                report.add("guessed", f'No line has a space, so tokens were split at "{mark}"')
                return [" ".join(cell.strip('"') for cell in line.split(mark)) for line in lines]
            report.add("noted", f'Tokens are split at white space, so "{mark}" is part of them')
    padded = all(line.endswith((",,", ";;")) for line in filled)
    quoted = all(line[0] == line[-1] == '"' and line.count('"') == 2 for line in filled)
    if padded or (quoted and len(filled) > 1):
        return unpadded(text, report).split("\n")
    return lines


def _is_one_token(cell: str) -> bool:
    return len(cell.split(None, 1)) <= 1
