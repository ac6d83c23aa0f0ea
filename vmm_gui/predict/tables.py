"""Exporting the latest run as CSV. The files are those that its command would write."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QWidget

from vmm_core.evaluation.inspection.captions import file_stem
from vmm_core.evaluation.scores import SequenceScore
from vmm_core.export.csv_file import Table
from vmm_core.export.scores import summary_table, symbol_table, tuning_table
from vmm_gui.state import AppState
from vmm_gui.widgets.actions import make_action
from vmm_gui.widgets.dialogs import export_csv
from vmm_gui.wording import left_out


class TableExports(QObject):
    def __init__(self, state: AppState, parent: QWidget) -> None:
        super().__init__(parent)
        self._state, self._widget = state, parent
        self._all: Sequence[SequenceScore] = ()
        self._own: Sequence[SequenceScore] = ()
        self.summary = make_action(
            self, "&Summary as CSV…", lambda: self._export("summary", summary_table), "Ctrl+E"
        )
        self.symbols = make_action(
            self, "Per-symbol &values as CSV…", lambda: self._export("symbols", symbol_table)
        )
        self.own_symbols = make_action(
            self,
            "Per-symbol values of t&his sequence as CSV…",
            lambda: self._export("symbols", symbol_table, own=True),
        )
        self.tuning = make_action(
            self, "&Tuning as CSV…", lambda: self._export("tuning", tuning_table)
        )
        self.actions = [self.summary, self.symbols, self.own_symbols, self.tuning]

    def display(self, scores: Sequence[SequenceScore], own: SequenceScore | None) -> None:
        """`scores` are the run's, if it is on show, and `own` is that of the one open sequence."""
        self._all, self._own = scores, [own] if own else []
        self.summary.setEnabled(bool(scores))
        self.symbols.setEnabled(bool(scores))
        self.own_symbols.setVisible(own is not None and len(scores) > 1)
        good = next((score for score in scores if score.stretches), None)
        self.tuning.setEnabled(good is not None and good.stretches[0].fit.tuning is not None)

    def _export(
        self, what: str, table: Callable[[Sequence[SequenceScore]], Table], *, own: bool = False
    ) -> None:
        scores = self._own if own else self._all
        stem = file_stem([score.sequence for score in scores[:2]])
        name = f"{stem}_{scores[0].spec.algorithm}_{what}"
        export_csv(self._widget, self._state, name, lambda: table(scores), note=left_out(scores))
