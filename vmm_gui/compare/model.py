"""A comparison as rows that can be sorted."""

import math
from collections.abc import Callable, Iterable

from PySide6.QtCore import QAbstractTableModel, Qt

from vmm_core.evaluation.comparison import Cell, Comparison, Row
from vmm_core.evaluation.scores import SequenceScore
from vmm_gui.widgets.row_table import ROOT, Index
from vmm_gui.widgets.text import count, tooltip
from vmm_gui.wording import PART_NAMES, describe_settings, short_name

Role = Qt.ItemDataRole
MARKS = ("", "★", "☆")
_SHORT_TITLE = 8
_RANKS = ("", " The winner.", " The runner-up.")


class ComparisonModel(QAbstractTableModel):
    """The overall means stay on top, and a file's sequences stay below the file."""

    def __init__(self) -> None:
        super().__init__()
        self.comparison: Comparison | None = None
        self.rows: list[Row] = []
        self.headings: list[int] = []
        """The numbers of the rows that hold a mean of others."""
        self._files: set[Row] = set()
        self._detailed = True
        self._column, self._descending = -1, False

    def set_comparison(self, comparison: Comparison | None) -> None:
        self.beginResetModel()
        self.comparison, self._column = comparison, -1
        self._lay_out()

    def set_detailed(self, detailed: bool) -> None:
        self.beginResetModel()
        self._detailed = detailed
        self._lay_out()

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self.beginResetModel()
        self._column, self._descending = column, order == Qt.SortOrder.DescendingOrder
        self._lay_out()

    def rowCount(self, parent: Index = ROOT) -> int:
        return len(self.rows)

    def columnCount(self, parent: Index = ROOT) -> int:
        return 1 + len(self.comparison.request.specs) if self.comparison else 0

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> object:
        if orientation == Qt.Orientation.Vertical or self.comparison is None:
            return None
        if section == 0:
            left = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
            return {0: "Bits per symbol", Role.TextAlignmentRole: left}.get(role)
        spec = self.comparison.request.specs[section - 1]
        if role == Role.ToolTipRole:
            settings = describe_settings(spec.algorithm, spec.settings) or "default settings"
            return tooltip(f"{spec.model.title}: {settings}{', tuned' * spec.tune}\nClick to sort.")
        return _on_two_lines(spec.model.title) if role == Role.DisplayRole else None

    def data(self, index: Index, role: int = Role.DisplayRole) -> object:
        row, column = self.rows[index.row()], index.column()
        if role == Role.DisplayRole:
            return cell_text(row.cells[column - 1]) if column else self.name(row)
        return tooltip(self.describe(index)) if role == Role.ToolTipRole else None

    def is_member(self, row: Row) -> bool:
        """Whether the row stands below that of its file."""
        return row.level == "sequence" and row not in self._files

    def name(self, row: Row) -> str:
        first = row.sequences[0]
        if row.level == "all files":
            return f"Mean of {count(len(self._files), 'file')}"
        if row.level == "all sequences":
            return f"Mean of {count(len(row.sequences), 'sequence')}"
        if self.is_member(row):
            return short_name(first)
        whole = row.level == "file" or len(first.document.parts) == 1
        return first.document.name if whole else f"{first.document.name}: {first.name}"

    def describe(self, index: Index) -> str:
        row = self.rows[index.row()]
        if index.column() == 0 or self.comparison is None:
            return self.name(row)
        cell = row.cells[index.column() - 1]
        title = self.comparison.request.specs[index.column() - 1].model.title
        if not cell.scored:
            return f"{title} gave no result for {self.name(row)}. {cell.error}"
        text = f"{self.name(row)}, {title}: {cell.mean:.4f} bits per symbol"
        if not math.isnan(cell.sem):
            text += f", SEM {cell.sem:.4f}"
        if row.level == "file":
            text += f", over {count(cell.scored, PART_NAMES[row.sequences[0].kind])}"
        missing = f" {len(row.sequences) - cell.scored:,} not scored. {cell.error}"
        tuned = _tuned_text(row.scores[index.column() - 1]) if row.scores else ""
        return f"{text}.{_RANKS[cell.rank]}{tuned}{missing if cell.error else ''}"

    def _lay_out(self) -> None:
        comparison = self.comparison
        self._files = set(comparison.files if comparison else ())
        self.rows = list(comparison.overall if comparison else ())
        self.headings = list(range(len(self.rows)))
        for file in self._sorted(comparison.files if comparison else (), self.name):
            if file.members:
                self.headings.append(len(self.rows))
            members = file.members if self._detailed else ()
            self.rows += [file, *self._sorted(members, lambda row: row.sequences[0].name)]
        self.endResetModel()

    def _sorted(self, rows: Iterable[Row], name: Callable[[Row], str]) -> list[Row]:
        """Rows without a value come last in either direction."""
        if not 0 <= self._column < self.columnCount():
            return list(rows)
        if self._column == 0:
            return sorted(rows, key=lambda row: name(row).casefold(), reverse=self._descending)
        column, sign = self._column - 1, -1 if self._descending else 1
        return sorted(
            rows, key=lambda row: sign * c.mean if (c := row.cells[column]).scored else math.inf
        )


def _on_two_lines(title: str) -> str:
    return title if len(title) <= _SHORT_TITLE else title.replace(" ", "\n").replace("-", "-\n")


def _tuned_text(score: SequenceScore) -> str:
    fits = [stretch.fit for stretch in score.stretches if stretch.fit.tuning]
    choices = dict.fromkeys(describe_settings(fit.algorithm, fit.settings) for fit in fits)
    return f" Tuned to {'; or '.join(choices)}." if choices else ""


def cell_text(cell: Cell) -> str:
    if not cell.scored:
        return "failed"
    return f"{cell.mean:.3f} {MARKS[cell.rank]}".strip()
