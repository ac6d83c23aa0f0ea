"""Tables of id and label, as spreadsheets save them."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property

from vmm_core.errors import InputError
from vmm_core.files import PathLike
from vmm_core.formats import limits
from vmm_core.formats.cells import Row, split_rows
from vmm_core.formats.detect import foreign_kind, suffix
from vmm_core.formats.document import Notice
from vmm_core.formats.fasta import looks_like_fasta
from vmm_core.formats.label_columns import Layout, find_layout
from vmm_core.formats.label_ids import IdIndex
from vmm_core.formats.report import Report, excerpt, naming, shown_path
from vmm_core.formats.source import read_content
from vmm_core.formats.text import decode, peek

_MISSING = re.compile(r"(|NA|N/A|n/a|NaN|NULL|#N/A|#REF!|#VALUE!|#NAME\?|-|\?)")
_SHORTEST_WORD = 4


@dataclass(frozen=True)
class LabelTable:
    """The label of each id, and what was skipped or guessed in reading them."""

    labels: Mapping[str, str]
    notices: tuple[Notice, ...] = ()

    def label_of(self, name: str) -> str | None:
        """The label of a record's id or a file's path, however the table spells it.

        >>> table = LabelTable({"P69905": "globin", "Elise": "Beethoven"})
        >>> table.label_of("sp|P69905|HBA_HUMAN"), table.label_of("piano/elise.mid")
        ('globin', 'Beethoven')
        """
        found = {self.labels[id] for id in self._index.matches(name)}
        return found.pop() if len(found) == 1 else None

    @cached_property
    def _index(self) -> IdIndex:
        return IdIndex(self.labels)


def read_label_table(path: PathLike, ids: Iterable[str] = ()) -> LabelTable:
    """Read a table. The `ids` that need labels, if given, settle which column holds ids."""
    report = Report()
    with naming(path):
        data = read_content(path, report)
        _check_is_table(shown_path(path), data)
        text = decode(data, report)
        limits.check_count(text.count("\n"), limits.MAX_SEQUENCES, "rows")
        rows = split_rows(text, report)
        layout = find_layout(rows, list(ids), report)
        labels = _labels(rows, layout, report)
        if not labels:
            raise InputError("no row gives an id one label")
    return LabelTable(labels, report.notices())


def _check_is_table(path: str, data: bytes) -> None:
    limits.check_size(len(data), "label table")
    what = foreign_kind("" if suffix(path) in (".csv", ".tsv") else path, data)
    text = peek(data[: 1 << 16])
    if what is None and text is None:
        what = "binary data"
    elif what is None and text and looks_like_fasta(text):
        what = "FASTA"
    if what:
        raise InputError(f"it is {what}, and labels must be a table saved as CSV or plain text")


def _labels(rows: list[Row], layout: Layout, report: Report) -> dict[str, str]:
    given: dict[str, list[str]] = defaultdict(list)
    for row in rows[layout.first_row :]:
        id, label = row.cell(layout.id).removeprefix(">").strip(), row.cell(layout.label)
        place = f"line {row.line}, {excerpt(' '.join(filter(None, row.cells)))}"
        if row.cells == layout.header or id.startswith("# "):
            continue
        if id and not _MISSING.fullmatch(label):
            given[id].append(label)
            if layout.header and any(row.cells[len(layout.header) :]):
                report.add("skipped", "Cells beyond the last column of the header", place)
        else:
            report.add("skipped", "Rows without an id or without a label", place)
    spelling = _usual_spellings([label for labels in given.values() for label in labels], report)
    labels = {}
    for id, found in given.items():
        distinct = list(dict.fromkeys(spelling[label] for label in found))
        if len(distinct) == 1:
            labels[id] = distinct[0]
        else:
            place = f"{id} ({' or '.join(map(excerpt, distinct[:3]))})"
            report.add("skipped", "Ids with conflicting labels were left unlabelled", place)
    return labels


def _usual_spellings(labels: list[str], report: Report) -> dict[str, str]:
    """Words that differ only in case are one label. Short ones, as the keys C and c, are not."""
    usual: dict[str, str] = {}
    spelling = {}
    for label, _ in Counter(labels).most_common():
        key = label.casefold() if sum(map(str.isalpha, label)) >= _SHORTEST_WORD else label
        spelling[label] = usual.setdefault(key, label)
        if spelling[label] != label:
            place = f"{excerpt(label)} as {excerpt(spelling[label])}"
            report.add("repaired", "Labels that differ only in case were read as one", place)
    return spelling
