"""The choice of what to train on."""

from pathlib import PurePath

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QSpinBox, QWidget

from vmm_gui.library.picker import TrainingPicker
from vmm_gui.scoring.model_files import choose_model
from vmm_gui.scoring.requests import SAVED, TrainingChoices
from vmm_gui.widgets.dialogs import SEQUENCE_FILES, ask_files
from vmm_gui.widgets.panel import form_layout, narrow_combo
from vmm_gui.widgets.text import count, plain_label, set_role, tooltip
from vmm_gui.wording import describe_model

_KINDS = {
    "half": (
        "The first part",
        "Learn the start of each sequence and score the rest, as in the paper.",
    ),
    "segments": (
        "The rest, segment by segment",
        "Score each segment with a model of all the others, so that every position has a loss.",
    ),
    "sequences": (
        "The rest of the selection",
        "Cross-validation: score each group of whole sequences with a model of the other groups.",
    ),
    "train": (
        "Other sequences or files",
        "Learn sequences of your choice, and score all of each selected one.",
    ),
    "none": (
        "Nothing: learn as it goes",
        "Hear each sequence from its first symbol. Only algorithms that keep learning can do this.",
    ),
    SAVED: ("A saved model", "Score all of each sequence with a model from a file."),
}


class TrainingForm(QWidget):
    def __init__(self, choices: TrainingChoices, *, saved_models: bool) -> None:
        super().__init__()
        self._choices, self._state = choices, choices.state
        self._form = form_layout(self)
        self.kind = narrow_combo("Train on")
        for name, (title, hint) in _KINDS.items():
            if saved_models or name != SAVED:
                self.kind.addItem(title, name)
                self.kind.setItemData(
                    self.kind.count() - 1, tooltip(hint), Qt.ItemDataRole.ToolTipRole
                )
        self.hint = plain_label(role="muted")
        self._form.addRow(self.kind)
        self._form.addRow(self.hint)
        self.share = self._spin("Share", 1, 99, "How much of each sequence to learn.")
        self.share.setSuffix(" %")
        self.share.setSingleStep(5)
        self.folds = self._spin("Parts", 2, 1000, "How many parts to score in turn.")
        self.seed = self._spin("Seed", 0, 2**31 - 1, "Settles which sequences share a group.")
        self.source = plain_label()
        self.source.setMinimumWidth(1)
        self._form.addRow(self.source)
        self.choose_button = QPushButton("Choose…")
        self.choose_button.setToolTip("Pick from the library")
        self.add_button = QPushButton("Add files…")
        self.add_button.setToolTip("Open more files to train on")
        self._buttons = QHBoxLayout()
        self._buttons.setSpacing(6)
        self._buttons.addWidget(self.choose_button)
        self._buttons.addWidget(self.add_button)
        self._form.addRow(self._buttons)
        self.model_button = QPushButton("Open a model…")
        self._form.addRow(self.model_button)

        self.kind.currentIndexChanged.connect(
            lambda: choices.choose("protocol", self.kind.currentData())
        )
        self.share.valueChanged.connect(lambda percent: choices.choose("fraction", percent / 100))
        self.folds.valueChanged.connect(lambda folds: choices.choose("folds", folds))
        self.seed.valueChanged.connect(lambda seed: choices.choose("seed", seed))
        self.choose_button.clicked.connect(lambda: TrainingPicker(self, self._state).open())
        self.add_button.clicked.connect(self._add_files)
        self.model_button.clicked.connect(lambda: choose_model(self, self._state))
        self._state.options_changed.connect(self._refresh)
        self._state.selection_changed.connect(self._show_source)
        self._refresh()

    def commit(self) -> None:
        """Accept whatever is still being typed."""
        for spin in (self.share, self.folds, self.seed):
            spin.interpretText()

    def _spin(self, label: str, low: int, high: int, hint: str) -> QSpinBox:
        spin = QSpinBox(minimum=low, maximum=high)
        spin.setKeyboardTracking(False)
        spin.setToolTip(tooltip(hint))
        self._form.addRow(label, spin)
        return spin

    def _add_files(self) -> None:
        if paths := ask_files(self, "Files to train on", SEQUENCE_FILES):
            self._state.training_requested.emit(paths)

    def _refresh(self) -> None:
        name, protocol = self._choices.name, self._choices.protocol
        with QSignalBlocker(self.kind):
            self.kind.setCurrentIndex(self.kind.findData(name))
        self.hint.setText(_KINDS[name][1])
        for spin, value, shown in (
            (self.share, round(protocol.fraction * 100), name == "half"),
            (self.folds, protocol.folds, name in ("segments", "sequences")),
            (self.seed, protocol.seed, name == "sequences"),
        ):
            with QSignalBlocker(spin):
                spin.setValue(min(value, spin.maximum()))
            self._form.setRowVisible(spin, shown)
        self._form.setRowVisible(self._buttons, name == "train")
        self._form.setRowVisible(self.model_button, name == SAVED)
        self._show_source()

    def _show_source(self) -> None:
        state, name = self._state, self._choices.name
        text, overlap = "", 0
        if name == SAVED and state.saved:
            model = describe_model(state.saved.fit.algorithm, state.saved.fit.settings)
            text = f"{PurePath(state.saved.path).name}\n{model}"
        elif name == "train" and state.training:
            files = {sequence.document for sequence in state.training}
            where = (
                state.training[0].document.name if len(files) == 1 else count(len(files), "file")
            )
            text = f"{count(len(state.training), 'sequence')} from {where}"
            if overlap := len(set(state.training).intersection(state.selection)):
                text += f", with {overlap:,} of those being scored, which flatters the result"
        self.source.setText(text)
        set_role(self.source, "warning" if overlap else "body")
        self._form.setRowVisible(self.source, bool(text))
