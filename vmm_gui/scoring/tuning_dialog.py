"""The tuning behind the result that the Predict page shows."""

import itertools

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QVBoxLayout, QWidget

from vmm_core.evaluation.scores import SequenceScore
from vmm_core.evaluation.training import Fit
from vmm_core.export.scores import tuning_table
from vmm_gui.scoring.results import scores_of
from vmm_gui.state import AppState
from vmm_gui.widgets.dialogs import export_csv
from vmm_gui.widgets.panel import narrow_combo
from vmm_gui.widgets.pictures import export_picture
from vmm_gui.widgets.text import plain_label
from vmm_gui.widgets.tuning_plot import TuningPlot

_MODELS_LISTED = 200


class TuningDialog(QDialog):
    """It follows the selection and the result, and closes when they have no tuning."""

    def __init__(self, parent: QWidget, state: AppState) -> None:
        super().__init__(parent)
        self._state = state
        self._scores: list[SequenceScore] = []
        self._fits: list[Fit] = []
        self.setWindowTitle("Tuning")
        self.resize(720, 500)
        self.which = narrow_combo("Which model")
        self.plot = TuningPlot(state)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        action = QDialogButtonBox.ButtonRole.ActionRole
        self.csv_button = buttons.addButton("Export CSV…", action)
        self.picture_button = buttons.addButton("Export picture…", action)
        layout = QVBoxLayout(self)
        layout.addWidget(self.which)
        layout.addWidget(self.plot, 1)
        note = (
            "Each point is the median of five folds inside the training data. "
            "What is scored takes no part in the choice."
        )
        layout.addWidget(plain_label(note, "muted"))
        layout.addWidget(buttons)
        buttons.rejected.connect(self.reject)
        self.csv_button.clicked.connect(self._export_table)
        self.picture_button.clicked.connect(lambda: export_picture(self.plot.view, state, "tuning"))
        self.which.currentIndexChanged.connect(self._draw)
        state.results_changed.connect(self._follow)
        state.selection_changed.connect(self._follow)

    def present(self) -> None:
        self.show()
        self.raise_()
        self._follow()

    def _follow(self) -> None:
        if not self.isVisible():
            return
        self._scores = scores_of(self._state.run, self._state.selection)
        tuned = (
            (fit, f"The model that scored {score.sequence.name}, {start + 1:,} to {stop:,}")
            for score in self._scores
            for start, stop, fit in score.stretches
            if fit.tuning
        )
        names: dict[Fit, str] = {}
        for fit, name in itertools.islice(tuned, _MODELS_LISTED):
            names.setdefault(fit, name)
        if not names:
            self.hide()
        elif list(names) != self._fits:
            self._fits = list(names)
            with QSignalBlocker(self.which):
                self.which.clear()
                self.which.addItems(list(names.values()))
            self._draw()

    def _draw(self) -> None:
        fit = self._fits[self.which.currentIndex()]
        if tuning := fit.tuning:
            self.plot.show_tuning(
                fit.algorithm, tuning.candidates, tuning.medians.tolist(), tuning.best
            )

    def _export_table(self) -> None:
        scores = self._scores
        export_csv(self, self._state, "tuning", lambda: tuning_table(scores))
