"""Undoing what a spreadsheet adds to a file of plain lines when it saves it as CSV."""

import re

from vmm_core.formats.report import Report

_QUOTED = re.compile(r'"((?:[^"]|"")*+)"[,;\t ]*')


def unpadded(text: str, report: Report) -> str:
    """The text without quotes around whole lines, and without empty cells after them."""
    padded = any(f"{mark}\n" in text for mark in ",;") or text.endswith((",", ";"))
    if not (padded or text.startswith('"') or '\n"' in text):
        return text
    lines = text.split("\n")
    filled = [line for line in lines if line.strip()]
    for mark in ",;":
        # A spreadsheet gives every row as many cells as the widest has.
        if all(mark in line for line in filled):
            lines = [line.rstrip(f"{mark} \t") for line in lines]
    cleaned = "\n".join(map(_unquoted, lines))
    if cleaned != text:
        report.add("repaired", "Quotes or empty cells that a spreadsheet had added were removed")
    return cleaned


def _unquoted(line: str) -> str:
    quoted = _QUOTED.fullmatch(line.strip())
    if quoted:
        return quoted[1].replace('""', '"')
    return line.replace('"', "", 2) if line.startswith('">') else line
