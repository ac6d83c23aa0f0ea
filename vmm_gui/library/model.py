"""The library as a flat table: a row for each file, and below it the sequences of an open file.

A tree view would ask Python about every row whenever a file opens; a table asks only about the
rows in sight.
"""

import itertools
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

from PySide6.QtCore import QAbstractTableModel, Qt

from vmm_core.encodings.sequence import CodedSequence
from vmm_core.evaluation.scores import ScoreRun
from vmm_core.formats.document import Document, Record
from vmm_gui.state import AppState
from vmm_gui.widgets.row_table import ROOT, Index
from vmm_gui.widgets.text import count, tooltip
from vmm_gui.wording import PART_NAMES, short_name

Role = Qt.ItemDataRole

_NO_MEAN = (math.nan, -1)
_HEADERS = {
    "Name": "Files, and their channels or records",
    "Length": "The number of symbols",
    "Bits": "The latest mean loss in bits per symbol. Grey values come from earlier runs.",
}


def by_document(
    documents: Sequence[Document], sequences: tuple[CodedSequence, ...]
) -> dict[Document, tuple[CodedSequence, ...]]:
    """Cut the library's sequences, which lie in the documents' order, into one group a file."""
    ends = itertools.accumulate((len(document.parts) for document in documents), initial=0)
    spans = itertools.pairwise(ends)
    return {d: sequences[start:stop] for d, (start, stop) in zip(documents, spans, strict=True)}


@dataclass(eq=False)
class FileRow:
    document: Document
    sequences: tuple[CodedSequence, ...]
    """Those that pass the filter."""

    @cached_property
    def length(self) -> int:
        return sum(len(sequence.codes) for sequence in self.sequences)

    @property
    def foldable(self) -> bool:
        return len(self.document.parts) > 1


class LibraryModel(QAbstractTableModel):
    def __init__(self, state: AppState) -> None:
        super().__init__()
        self._state = state
        self.files: list[FileRow] = []
        self.rows: list[FileRow | CodedSequence] = []
        self.unfolded: set[Document] = set()
        self._words: list[str] = []
        self._texts: dict[Document, list[str]] = {}
        self._cells: dict[FileRow, tuple[int, float, bool]] = {}
        self._run: ScoreRun | None = None
        self._runs = 0
        self._means: dict[CodedSequence, tuple[float, int]] = {}
        """Each sequence's latest mean, and the number of the run that gave it."""
        state.library_changed.connect(self._reload)
        state.results_changed.connect(self._take_means)
        self._reload()
        self._take_means()

    def set_filter(self, text: str) -> None:
        """Keep the sequences whose file name, name or header holds every word."""
        self._words = text.casefold().split()
        self._filter()
        if self._words:
            self.unfolded.update(file.document for file in self.files)
        self._lay_out()

    def unfold(self, documents: Iterable[Document], unfolded: bool = True) -> None:
        changed = {d for d in documents if len(d.parts) > 1 and (d in self.unfolded) != unfolded}
        if changed:
            self.unfolded ^= changed
            self._lay_out()

    def rowCount(self, parent: Index = ROOT) -> int:
        return len(self.rows)

    def columnCount(self, parent: Index = ROOT) -> int:
        return len(_HEADERS)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> object:
        if orientation == Qt.Orientation.Vertical:
            return None
        name, hint = list(_HEADERS.items())[section]
        side = Qt.AlignmentFlag.AlignRight if section else Qt.AlignmentFlag.AlignLeft
        values: dict[int, object] = {
            Role.DisplayRole: name,
            Role.ToolTipRole: tooltip(hint),
            Role.TextAlignmentRole: side | Qt.AlignmentFlag.AlignVCenter,
        }
        return values.get(role)

    def data(self, index: Index, role: int = Role.DisplayRole) -> object:
        if role == Role.DisplayRole:
            return self.texts(index.row())[index.column()]
        if role == Role.ToolTipRole:
            return tooltip(_describe(self.rows[index.row()]))
        return None

    def texts(self, number: int) -> tuple[str, str, str]:
        row = self.rows[number]
        length, mean, _ = self.figures(row)
        name = row.document.name if isinstance(row, FileRow) else short_name(row)
        return name, f"{length:,}", "" if math.isnan(mean) else f"{mean:.3f}"

    def figures(self, row: FileRow | CodedSequence) -> tuple[int, float, bool]:
        """The length, the mean, and whether that is from the latest run.

        A file has a mean, that of its sequences' means, only while they all come from one run.
        """
        if isinstance(row, CodedSequence):
            mean, run = self._means.get(row, _NO_MEAN)
            return len(row), mean, run == self._runs
        if row not in self._cells:
            means, runs = zip(*(self._means.get(s, _NO_MEAN) for s in row.sequences), strict=True)
            good = [mean for mean in means if mean == mean] if len(set(runs)) == 1 else []
            mean = sum(good) / len(good) if good else math.nan
            self._cells[row] = row.length, mean, runs[0] == self._runs
        return self._cells[row]

    def _reload(self) -> None:
        documents = set(self._state.documents)
        self.unfolded &= documents
        self._texts = {d: texts for d, texts in self._texts.items() if d in documents}
        self._means = {s: mean for s, mean in self._means.items() if s.document in documents}
        self._filter()
        self._lay_out()

    def _filter(self) -> None:
        groups = by_document(self._state.documents, self._state.sequences)
        rows = (FileRow(d, self._matching(d, sequences)) for d, sequences in groups.items())
        self.files = [row for row in rows if row.sequences]
        self._cells = {}

    def _matching(
        self, document: Document, sequences: tuple[CodedSequence, ...]
    ) -> tuple[CodedSequence, ...]:
        words = [word for word in self._words if word not in document.name.casefold()]
        if not words:
            return sequences
        if document not in self._texts:
            self._texts[document] = [
                (f"{part.name} {part.header}" if isinstance(part, Record) else part.name).casefold()
                for part in document.parts
            ]
        texts, kept = self._texts[document], list(range(len(sequences)))
        for word in words:
            kept = [index for index in kept if word in texts[index]]
        return tuple(map(sequences.__getitem__, kept))

    def _lay_out(self) -> None:
        self.beginResetModel()
        self.rows = []
        for file in self.files:
            self.rows.append(file)
            if file.foldable and file.document in self.unfolded:
                self.rows += file.sequences
        self.endResetModel()

    def _take_means(self) -> None:
        run = self._state.run
        if run is self._run:
            return
        self._run, self._cells = run, {}
        self._runs += 1
        if run is None:
            self._means = {}
        else:
            means = [(score.log_loss, self._runs) for score in run.scores]
            self._means.update(zip(run.request.sequences, means, strict=True))
        if self.rows:
            self.dataChanged.emit(self.index(0, 0), self.index(len(self.rows) - 1, 2))


def _describe(row: FileRow | CodedSequence) -> str:
    if isinstance(row, FileRow):
        document = row.document
        parts = count(len(row.sequences), PART_NAMES[document.kind])
        lines = [document.path, f"{parts}, {count(row.length, 'symbol')}"]
        if not row.foldable:
            lines[1] = _describe(row.sequences[0])
        lines += (f"{n.action.capitalize()}: {n.message}" for n in document.notices[:5])
        return "\n".join(lines)
    title = row.part.header[:300] if isinstance(row.part, Record) else row.name
    notes = "" if row.notes is None else f"{count(len(row.notes), 'note')}, "
    return f"{title}\n{notes}{count(len(row), 'symbol')}"
