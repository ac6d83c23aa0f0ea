"""The right-hand panel of the Predict page."""

from functools import cached_property

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtGui import QStandardItem, QStandardItemModel
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QVBoxLayout, QWidget

from vmm_core.models.registry import model_class
from vmm_gui.choices import algorithm_groups
from vmm_gui.scoring.requests import SAVED
from vmm_gui.scoring.runner import Runner
from vmm_gui.scoring.summary import Summary
from vmm_gui.scoring.training_form import TrainingForm
from vmm_gui.scoring.tuning_dialog import TuningDialog
from vmm_gui.widgets.panel import RunPanel, link_button, narrow_combo
from vmm_gui.widgets.settings_form import SettingsForm, TuneBox
from vmm_gui.widgets.text import plain_label, tooltip


class PredictPanel(RunPanel):
    def __init__(self, runner: Runner) -> None:
        super().__init__()
        self.runner = runner
        state = runner.state
        self.algorithm = _algorithm_combo()
        self.about = plain_label(role="muted")
        self.form = SettingsForm(runner.models, runner.algorithm)
        self.tune_box = TuneBox(runner.models)
        self.reset_button = link_button("Reset", "Go back to this algorithm's default settings")
        self._model = QWidget()
        model = QVBoxLayout(self._model)
        model.setContentsMargins(0, 0, 0, 0)
        for widget in (self.algorithm, self.about, self.form):
            model.addWidget(widget)
        last = QHBoxLayout()
        last.addWidget(self.tune_box, 1)
        last.addWidget(self.reset_button)
        model.addLayout(last)
        self.add_section("Algorithm", self._model)
        self.training = TrainingForm(runner.training, saved_models=True)
        self.add_section("Train on", self.training)
        self.summary = Summary(runner)
        self.footer.addWidget(self.summary)

        # Picking the preselected algorithm changes no index, and is a choice all the same.
        self.algorithm.activated.connect(self._choose_algorithm)
        self.algorithm.currentIndexChanged.connect(self._choose_algorithm)
        self.reset_button.clicked.connect(lambda: runner.models.reset(runner.algorithm))
        self.run_button.clicked.connect(self._run)
        self.summary.tuning_button.clicked.connect(lambda: self.tuning.present())
        for signal in (state.options_changed, state.selection_changed, state.library_changed):
            signal.connect(self._refresh)
        runner.changed.connect(self._enable_run)
        self._refresh()

    @cached_property
    def tuning(self) -> TuningDialog:
        return TuningDialog(self, self.runner.state)

    def _choose_algorithm(self) -> None:
        self.runner.state.set_option("predict/algorithm", self.algorithm.currentData())

    def _run(self) -> None:
        self.training.commit()
        if self.form.commit():
            self.runner.run()

    def _refresh(self) -> None:
        runner = self.runner
        model = model_class(runner.algorithm)
        with QSignalBlocker(self.algorithm):
            self.algorithm.setCurrentIndex(self.algorithm.findData(model.name))
        self.about.setText(model.summary)
        self.form.set_algorithm(model.name)
        tunable = any(map(runner.models.tunable, model.settings))
        self.tune_box.setEnabled(tunable)
        self.tune_box.setText("Tune the settings" if tunable else "Tune (not needed here)")
        self.reset_button.setVisible(bool(runner.spec.settings or runner.spec.grid))
        self._model.setEnabled(runner.training.name != SAVED)
        self._enable_run()

    def _enable_run(self) -> None:
        self.run_button.setEnabled(not self.runner.obstacle)


def _algorithm_combo() -> QComboBox:
    combo = narrow_combo("Algorithm")
    items = QStandardItemModel(combo)
    for heading, models in algorithm_groups().items():
        title = QStandardItem(heading)
        title.setFlags(Qt.ItemFlag.NoItemFlags)
        font = title.font()
        font.setBold(True)
        title.setFont(font)
        items.appendRow(title)
        for model in models:
            item = QStandardItem(model.title)
            item.setData(model.name, Qt.ItemDataRole.UserRole)
            item.setToolTip(tooltip(model.summary))
            items.appendRow(item)
    combo.setModel(items)
    return combo
