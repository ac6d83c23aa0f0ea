"""Splitting a table into cells, whichever separator it was saved with."""

import csv
import io
import re
import unicodedata
from collections import Counter
from typing import NamedTuple

from vmm_core.errors import InputError
from vmm_core.formats.report import Report

_SEPARATORS = "\t;,"
_DECLARED = re.compile(r'\s*"?sep=(.)"?[,;\t]*\n', re.IGNORECASE)
_AS_TEXT = re.compile(r'="(.*)"')
_SAMPLE = 1 << 16


class Row(NamedTuple):
    line: int
    cells: list[str]

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""

    @property
    def filled(self) -> int:
        return sum(map(bool, self.cells))


def split_rows(text: str, report: Report) -> list[Row]:
    """The rows that are not empty, with their cells trimmed."""
    text = unicodedata.normalize("NFC", text)
    if declared := _DECLARED.match(text):
        separator: str | None = declared[1]
        text = "\n" * declared[0].count("\n") + text[declared.end() :]
    else:
        separator = _separator(text[:_SAMPLE])
    if separator is None:
        report.add("guessed", "The columns were taken to be separated by spaces")
        lines = enumerate(text.split("\n"), 1)
        rows = [Row(number, _split_at_spaces(line)) for number, line in lines]
    else:
        rows = _parse(text, separator)
    trimmed = (Row(row.line, [_trimmed(cell) for cell in row.cells]) for row in rows)
    return [row for row in trimmed if row.filled]


def _separator(sample: str) -> str | None:
    """The one that splits most rows, and most evenly; None if none splits half of them."""
    lines = [line for line in sample.split("\n") if line.strip(_SEPARATORS + ' "')]
    # A bar also occurs within ids, as in sp|P69905|HBA_HUMAN.
    bars = " | " in sample or all(line.count("|") == 1 and " " not in line for line in lines[-3:])

    def merit(separator: str) -> tuple[int, int]:
        rows = [Row(0, _split_line(line, separator)) for line in lines]
        widths = Counter(len(row.cells) for row in rows if row.filled > 1)
        return widths.total(), max(widths.values(), default=0)

    best = max(_SEPARATORS + "|" * bars, key=merit)
    enough = 2 * merit(best)[0] >= len(lines) or 2 * sum(best in x for x in lines) > len(lines)
    return best if enough else None


def _parse(text: str, separator: str) -> list[Row]:
    try:
        reader = csv.reader(
            io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=True
        )
        return [Row(reader.line_num, cells) for cells in reader]
    except (csv.Error, ValueError):
        # A quote was left open. Reading each line apart keeps it from swallowing the next rows.
        lines = enumerate(text.split("\n"), 1)
        return [Row(number, _split_line(line, separator, number)) for number, line in lines]


def _split_line(line: str, separator: str, number: int = 0) -> list[str]:
    if line.count('"') % 2:
        line = line.replace('"', "")
    try:
        return next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    except (csv.Error, ValueError):
        raise InputError(f"line {number or 1} cannot be split into cells") from None


def _split_at_spaces(line: str) -> list[str]:
    """At wide gaps if there are any, so that a cell may hold single spaces."""
    cells = re.split(r"\s{2,}", line.strip())
    return [cell.strip('"') for cell in (cells if len(cells) > 1 else line.split(None, 1))]


def _trimmed(cell: str) -> str:
    cell = " ".join(cell.split())
    return formula[1] if (formula := _AS_TEXT.fullmatch(cell)) else cell
