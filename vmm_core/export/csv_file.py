"""Tables as CSV that is safe to open in a spreadsheet, streamed row by row."""

import csv
import io
import itertools
import re
import sys
from collections.abc import Iterable, Sequence
from typing import NamedTuple, TextIO

import numpy as np

from vmm_core.files import PathLike, atomic_write
from vmm_core.progress import Progress


class Table(NamedTuple):
    """Cells are text, numbers or None. `rows` may be a generator, and is then read once."""

    columns: Sequence[str]
    rows: Iterable[Sequence[object]]
    length: int | None = None
    """The number of rows, where it is known and worth a progress bar."""


class Dialect(NamedTuple):
    delimiter: str = ","
    decimal_mark: str = "."
    byte_order_mark: bool = False
    """Without the mark, Excel takes UTF-8 for a legacy code page."""


PLAIN = Dialect()
EXCEL = Dialect(byte_order_mark=True)
EXCEL_SEMICOLON = Dialect(";", ",", byte_order_mark=True)
CLIPBOARD = Dialect("\t")

_ROWS_PER_STEP = 2000
_FORMULA = re.compile(r"[\t\r]|\s*[=+\-@]")
_NEGATIVE_NUMBER = re.compile(r"-(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)
_RESERVED_NAME = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\.|$)", re.IGNORECASE)


def write_csv(
    table: Table, path: PathLike, dialect: Dialect = PLAIN, progress: Progress | None = None
) -> None:
    """Write a file. A failure or a cancel leaves any old one whole."""
    with atomic_write(path) as stream:
        text = io.TextIOWrapper(
            stream, "utf-8-sig" if dialect.byte_order_mark else "utf-8", "replace", newline=""
        )
        _write(table, text, dialect, "\r\n", progress or Progress())
        text.detach()


def print_csv(table: Table) -> None:
    """Write to standard output, with the platform's line ends."""
    _write(table, sys.stdout, PLAIN, "\n", Progress())


def csv_text(table: Table, dialect: Dialect = CLIPBOARD) -> str:
    text = io.StringIO()
    _write(table, text, dialect, "\n", Progress())
    return text.getvalue()


def _write(table: Table, text: TextIO, dialect: Dialect, line_end: str, progress: Progress) -> None:
    writer = csv.writer(text, delimiter=dialect.delimiter, lineterminator=line_end)
    writer.writerow(map(_as_text, table.columns))
    progress.expect(table.length or 0, "Writing")
    rows = iter(table.rows)
    while batch := list(itertools.islice(rows, _ROWS_PER_STEP)):
        writer.writerows([_cell(value, dialect.decimal_mark) for value in row] for row in batch)
        progress.advance(len(batch) if table.length else 0)


def _cell(value: object, decimal_mark: str) -> object:
    if isinstance(value, str):
        return _as_text(value)
    if isinstance(value, float | np.floating):
        return f"{value + 0.0:.10g}".replace(".", decimal_mark) if value == value else ""
    return value


def _as_text(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would run as a formula.

    A lone minus sign, which is a symbol of the paper's music encoding, is no formula.
    """
    if _FORMULA.match(text) and text != "-" and not _NEGATIVE_NUMBER.fullmatch(text):
        text = "'" + text
    # Python's writer leaves a bare carriage return unquoted unless lines end in one.
    return text.replace("\r\n", "\n").replace("\r", "\n")


def safe_filename(text: str) -> str:
    """A name that stays inside its folder, on any system.

    >>> safe_filename("../sp|P1|A: b")
    'sp_P1_A_b'
    """
    name = re.sub(r"[^\w.-]+", "_", text)[:60].strip("._-") or "unnamed"
    return "_" + name if _RESERVED_NAME.match(name) else name
