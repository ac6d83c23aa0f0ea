"""Finding where a label table starts, and which of its columns hold the ids and the labels."""

import re
from collections import Counter
from typing import NamedTuple

from vmm_core.errors import InputError
from vmm_core.formats.cells import Row
from vmm_core.formats.label_ids import IdIndex
from vmm_core.formats.report import Report, excerpt

_ID_WORDS = "id ids identifier sid seqid accession acc entry file filename path name record"
_WEAK_ID_WORDS = "sequence seq protein domain piece"
_LABEL_WORDS = (
    "label labels class classification category group fold superfamily family "
    "composer genre style type target sccs"
)
_ID_TITLES = f"{_ID_WORDS} {_WEAK_ID_WORDS}".split()
_LABEL_TITLES = _LABEL_WORDS.split()
_FILLERS = ("scop", "pdb", "uniprot", "midi", "true", "code")
_ROWS_SEARCHED = 30
_ROWS_SAMPLED = 2000
_MAX_COLUMNS = 200


class Layout(NamedTuple):
    id: int
    label: int
    first_row: int
    header: list[str]


def find_layout(rows: list[Row], wanted: list[str], report: Report) -> Layout:
    """Go by the `wanted` ids if there are any, then by the header, then by what repeats."""
    if not any(row.filled > 1 for row in rows):
        raise InputError("it needs two columns, one of ids and one of labels")
    header_at = _header_row(rows)
    header = [] if header_at is None else rows[header_at].cells
    first = _first_full_row(rows) if header_at is None else header_at + 1
    for row in rows[: first - bool(header)]:
        place = f"line {row.line}, {excerpt(' '.join(row.cells))}"
        report.add("skipped", "Text above the table", place)
    sample = [row for row in rows[first : first + _ROWS_SAMPLED] if row.filled > 1]
    width = min(max((len(row.cells) for row in sample), default=0), _MAX_COLUMNS)
    columns = {at: [row.cell(at) for row in sample if row.cell(at)] for at in range(width)}
    columns = {at: cells for at, cells in columns.items() if cells}
    if len(columns) < 2:
        raise InputError("no row under its header gives an id a label")
    if width == len(header) + 1 > 2 and _numbers_rows(columns.get(0, [""])):
        header = ["", *header]  # R gives its column of row numbers no title.
    for at, title in enumerate(header):
        if at not in columns and _rank(title, _LABEL_TITLES) == 0:
            raise InputError(f"its column {excerpt(title)} is empty")
    id = _id_column(columns, header, wanted)
    label = _label_column({at: cells for at, cells in columns.items() if at != id}, header)
    untitled = label not in _titled(header, _LABEL_TITLES, columns)
    if len(columns) > 2 or (untitled and (header or label < id)):
        used = f"Ids were read from {_title(id, header)} and labels from {_title(label, header)}"
        report.add("guessed", used)
    return Layout(id, label, first, header)


def _rank(cell: str, titles: list[str]) -> int | None:
    """How early among the titles a cell stands, as "ID" or "Protein name" do among those of ids."""
    words = [word for word in re.findall(r"[^\W_]+", cell.casefold()) if word not in _FILLERS]
    if not 0 < len(words) <= 2 or any(word not in _ID_TITLES + _LABEL_TITLES for word in words):
        return None
    if titles is _ID_TITLES and any(word in _LABEL_TITLES for word in words):
        return None
    return min((titles.index(word) for word in words if word in titles), default=None)


def _titled(header: list[str], titles: list[str], among: dict[int, list[str]]) -> list[int]:
    """The columns that bear one of the titles, best first."""
    ranks = {at: _rank(cell, titles) for at, cell in enumerate(header) if at in among}
    return sorted((at for at in ranks if ranks[at] is not None), key=lambda at: ranks[at] or 0)


def _header_row(rows: list[Row]) -> int | None:
    top = rows[:_ROWS_SEARCHED]
    for at, row in enumerate(top):
        names_ids = any(_rank(cell, _ID_TITLES) is not None for cell in row.cells)
        if names_ids and any(_rank(cell, _LABEL_TITLES) is not None for cell in row.cells):
            return at
    at = _first_full_row(rows)
    below = {cell for row in rows[at + 1 : _ROWS_SAMPLED] for cell in row.cells}
    titles = _ID_TITLES + _LABEL_TITLES
    named = any(_rank(cell, titles) is not None and cell not in below for cell in rows[at].cells)
    return at if named else None


def _first_full_row(rows: list[Row]) -> int:
    """Titles and comments fill fewer cells than the rows of the table."""
    top = rows[:_ROWS_SAMPLED]
    return next((at for at, row in enumerate(top) if row.filled > 1 and not _is_comment(row)), 0)


def _is_comment(row: Row) -> bool:
    return row.cells[0].startswith("# ")


def _id_column(columns: dict[int, list[str]], header: list[str], wanted: list[str]) -> int:
    sample = wanted[:: 1 + len(wanted) // (10 * _ROWS_SAMPLED)]
    if sample:
        indexes = {at: IdIndex(c.removeprefix(">") for c in cells) for at, cells in columns.items()}
        hits = {at: sum(bool(index.matches(n)) for n in sample) for at, index in indexes.items()}
        if most := max(hits.values()):
            columns = {at: cells for at, cells in columns.items() if hits[at] == most}
    if len(columns) > 2:
        columns = {at: c for at, c in columns.items() if not _numbers_rows(c)} or columns
    if titled := _titled(header, _ID_TITLES, columns):
        return titled[0]
    others = {
        at: c for at, c in columns.items() if at not in _titled(header, _LABEL_TITLES, columns)
    }
    variety = {at: len(set(cells)) for at, cells in (others or columns).items()}
    return next(at for at in variety if variety[at] > 0.8 * max(variety.values()))


def _label_column(columns: dict[int, list[str]], header: list[str]) -> int:
    if titled := _titled(header, _LABEL_TITLES, columns):
        return titled[0]
    worded = {at: c for at, c in columns.items() if not _numbers_rows(c)} or columns
    counts = {at: Counter(cells) for at, cells in worded.items()}
    grouping = [at for at, seen in counts.items() if 1 < len(seen) < seen.total()]
    return (grouping or list(worded))[0]


def _numbers_rows(cells: list[str]) -> bool:
    return any(cells == [str(n + start) for n in range(len(cells))] for start in (0, 1))


def _title(column: int, header: list[str]) -> str:
    named = column < len(header) and header[column]
    return f"the column {excerpt(header[column])}" if named else f"column {column + 1}"
