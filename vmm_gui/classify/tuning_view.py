"""What tuning chose within each fold, and how the other settings fared."""

from PySide6.QtWidgets import QVBoxLayout, QWidget

from vmm_gui.classify.columns import Column, text_column
from vmm_gui.classify.shown import Shown
from vmm_gui.classify.table import ColumnTable
from vmm_gui.state import AppState
from vmm_gui.widgets.text import plain_label
from vmm_gui.widgets.tuning_plot import TuningPlot, winner_text

_HOW = (
    "Settings are chosen inside each part's training data alone: "
    "the lowest error wins, and a tie goes to the lowest loss."
)


class TuningView(QWidget):
    def __init__(self, state: AppState) -> None:
        super().__init__()
        self._shown: Shown | None = None
        self.note = plain_label(role="muted")
        self.table = ColumnTable(state, "What tuning chose")
        self.plot = TuningPlot(state)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(12, 0, 12, 10)
        layout.addWidget(self.note)
        layout.addWidget(self.table)
        layout.addWidget(self.plot, 100)
        layout.addStretch(1)
        self.table.chosen.connect(self._plot)

    def display(self, shown: Shown) -> None:
        self._shown, searches = shown, shown.outcome.searches
        self.note.setText(_HOW if searches else f"{shown.run.spec.model.title} was not tuned.")
        self.table.setVisible(bool(searches))
        self.plot.setVisible(bool(searches))
        if not searches:
            return
        run, found = shown.run, searches.values()
        columns = [
            Column("Part", [fold + 1 for fold in searches]),
            Column("Inner error", [s.errors[s.best] for s in found], "{:.3f}"),
            Column("Inner loss", [s.losses[s.best] for s in found], "{:.3f}", "Bits per symbol."),
            text_column(
                "Chosen", [winner_text(run.grid, s.best, run.spec.algorithm) for s in found]
            ),
        ]
        self.table.show_columns(columns, stretch=[-1])
        self.table.setFixedHeight(self.table.height_for(min(len(searches), 5)))
        self.table.choose(0)

    def _plot(self, entry: int) -> None:
        assert self._shown is not None
        run, found = self._shown.run, list(self._shown.outcome.searches.values())[entry]
        errors = found.errors.tolist()
        self.plot.show_tuning(run.spec.algorithm, run.grid, errors, found.best, "Inner error rate")
