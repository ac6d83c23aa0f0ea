"""A checklist of algorithms, each of which unfolds to show its settings."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import QSignalBlocker, Signal
from PySide6.QtWidgets import QCheckBox, QHBoxLayout, QToolButton, QVBoxLayout, QWidget

from vmm_core.evaluation.spec import ModelSpec, Task
from vmm_core.models.base import Model
from vmm_gui.choices import ModelChoices, algorithm_groups
from vmm_gui.state import AppState
from vmm_gui.widgets.settings_form import SettingsForm, TuneBox
from vmm_gui.widgets.text import plain_label, tooltip


class AlgorithmList(QWidget):
    """The choices live in the options under `scope`, so that workspaces keep them.

    Until the user ticks or unticks one, the ticked algorithms are those that `suggest` returns.
    """

    changed = Signal()
    """What `specs` returns."""

    def __init__(
        self, state: AppState, scope: str, task: Task, suggest: Callable[[], Sequence[str]]
    ) -> None:
        super().__init__()
        self.choices = ModelChoices(state, scope, task)
        self.boxes: dict[str, QCheckBox] = {}
        self.forms: dict[str, SettingsForm] = {}
        self.unfold_buttons: dict[str, QToolButton] = {}
        self._state, self._key, self._suggest = state, f"{scope}/algorithms", suggest
        self._layout = QVBoxLayout(self)
        self._layout.setContentsMargins(0, 0, 0, 0)
        self._layout.setSpacing(1)
        for heading, models in algorithm_groups().items():
            self._layout.addWidget(plain_label(heading, "muted"))
            for model in models:
                self._add(model)
            self._layout.addSpacing(5)
        self.tune_box = TuneBox(self.choices)
        self._layout.addWidget(self.tune_box)
        self._specs = self.specs()
        state.options_changed.connect(self._refresh)
        state.library_changed.connect(self._refresh)
        state.selection_changed.connect(self._refresh)
        self._refresh()

    def ticked(self) -> list[str]:
        stored = self._state.options.get(self._key)
        names = stored if isinstance(stored, list) else self._suggest()
        return [name for name in self.boxes if name in names]

    def specs(self) -> tuple[ModelSpec, ...]:
        return tuple(map(self.choices.spec, self.ticked()))

    def commit(self) -> bool:
        """Accept whatever is still being typed, and say whether it was valid."""
        for name in self.ticked():
            if name in self.forms and not self.forms[name].commit():
                self.unfold_buttons[name].setChecked(True)
                return False
        return True

    def _add(self, model: type[Model]) -> None:
        box = self.boxes[model.name] = QCheckBox(model.title)
        box.setToolTip(tooltip(model.summary))
        box.setMinimumHeight(22)
        box.toggled.connect(self._store)
        row = QHBoxLayout()
        row.addWidget(box, 1)
        self._layout.addLayout(row)
        if not model.settings:
            return
        button = self.unfold_buttons[model.name] = QToolButton()
        button.setText("Settings")
        button.setAccessibleName(f"Settings of {model.title}")
        button.setCheckable(True)
        button.setProperty("role", "link")
        row.addWidget(button)
        form = self.forms[model.name] = SettingsForm(self.choices, model.name)
        form.setContentsMargins(22, 2, 0, 6)
        self._layout.addWidget(form)
        form.hide()
        button.toggled.connect(form.setVisible)

    def _store(self) -> None:
        self._state.set_option(self._key, [n for n, box in self.boxes.items() if box.isChecked()])

    def _refresh(self) -> None:
        ticked = self.ticked()
        for name, box in self.boxes.items():
            with QSignalBlocker(box):
                box.setChecked(name in ticked)
        if (specs := self.specs()) != self._specs:
            self._specs = specs
            self.changed.emit()
