"""The form that says what the classes are and what is tested."""

from collections.abc import Callable, Mapping
from pathlib import PurePath

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QFormLayout,
    QHBoxLayout,
    QLineEdit,
    QPushButton,
    QSpinBox,
    QWidget,
)

from vmm_core.evaluation.classification.dataset import Dataset
from vmm_core.evaluation.classification.design import LEVELS, Design
from vmm_core.evaluation.classification.labels import lineage
from vmm_gui.classify import form_words as words
from vmm_gui.classify.file_picker import FilePicker
from vmm_gui.classify.request import (
    LEARN,
    SAVED,
    TEST,
    chosen_documents,
    current_mode,
    current_source,
)
from vmm_gui.state import AppState
from vmm_gui.widgets.dialogs import ALL_FILES, ask_file
from vmm_gui.widgets.panel import form_layout, link_button, narrow_combo
from vmm_gui.widgets.text import ElidedLabel, plain_label, tooltip

_LARGEST = 2**31 - 1


class DesignForm(QWidget):
    """Each control shows one of the state's options. Rows that do not apply are hidden."""

    def __init__(self, state: AppState) -> None:
        super().__init__()
        self._state = state
        self._refreshers: list[Callable[[], None]] = []
        self._forms: dict[QWidget, QFormLayout] = {}
        self._detected: Dataset | None = None
        usual = Design()
        self.learn = FilePicker(state, LEARN, "Learn from", "All loaded files")
        self.saved_name = ElidedLabel()
        self.forget = link_button("Learn from files instead")
        self.labels = self._combo("labels", words.SOURCES, usual.labels)
        self.pattern = QLineEdit(placeholderText=r"OS=(\w+ \w+)")
        self.table = QPushButton()
        self.level = self._combo("level", {lv: lv.capitalize() for lv in LEVELS}, usual.level)
        self.min_members = self._spin("min_members", 1, usual.min_members)
        self.identical = QCheckBox("Keep identical sequences")
        self.identical.setToolTip(
            tooltip("Copies flatter, but a published set may have to stay whole.")
        )
        self.mode = self._combo("mode", words.MODES, "cross-validation")
        self.test = FilePicker(state, TEST, "Files to classify", "")
        self.split = self._combo("split", words.SPLITS, usual.split)
        self.folds = self._spin("folds", 2, usual.folds)
        self.seed = self._spin("seed", 0, usual.seed)
        self.flattery = plain_label(words.FLATTERY, "muted")
        self.performance = plain_label(words.PERFORMANCE, "muted")

        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(22)
        for rows in (self._class_rows(), self._test_rows()):
            layout.addWidget(self._column(rows), 1, Qt.AlignmentFlag.AlignTop)
        self.pattern.editingFinished.connect(self.commit)
        self.table.clicked.connect(self._choose_table)
        self.labels.activated.connect(self._ask_for_argument)
        self.mode.activated.connect(self._guess_test_set)
        self.identical.clicked.connect(lambda on: state.set_option("classify/keep_identical", on))
        self.forget.clicked.connect(lambda: state.set_option(SAVED, ""))
        state.options_changed.connect(self._refresh)
        state.library_changed.connect(self._refresh)
        self._refresh()

    def commit(self) -> None:
        """Accept whatever is still being typed."""
        if self.pattern.isModified():
            self.pattern.setModified(False)
            self._state.set_option("classify/regex", self.pattern.text())
        for spin in (self.min_members, self.folds, self.seed):
            spin.interpretText()

    def show_detected(self, dataset: Dataset | None) -> None:
        """Say what Automatic found, and hide what has no meaning for it."""
        self._detected = dataset
        self._refresh()

    def _class_rows(self) -> list[tuple[str, QWidget]]:
        return [
            ("Learn from", self.learn),
            ("Classifier", self.saved_name),
            ("", self.forget),
            ("Labels", self.labels),
            ("Pattern", self.pattern),
            ("Table", self.table),
            ("Level", self.level),
            ("Smallest class", self.min_members),
            ("", self.identical),
        ]

    def _test_rows(self) -> list[tuple[str, QWidget]]:
        return [
            ("Test on", self.mode),
            ("Files", self.test),
            ("Hold out", self.split),
            ("Parts", self.folds),
            ("Seed", self.seed),
            ("", self.flattery),
            ("", self.performance),
        ]

    def _column(self, rows: list[tuple[str, QWidget]]) -> QWidget:
        column = QWidget()
        form = form_layout(column)
        for label, widget in rows:
            self._forms[widget] = form
            if label:
                form.addRow(label, widget)
                widget.setAccessibleName(widget.accessibleName() or label)
                widget.setToolTip(tooltip(words.HELP.get(label, "")))
            else:
                form.addRow(widget)
        return column

    def _combo(self, name: str, choices: Mapping[str, str], default: str) -> QComboBox:
        combo, key = narrow_combo(""), f"classify/{name}"
        for value, text in choices.items():
            combo.addItem(text, value)

        def refresh() -> None:
            stored = self._state.option(key, default)
            with QSignalBlocker(combo):
                combo.setCurrentIndex(combo.findData(stored if stored in choices else default))

        combo.currentIndexChanged.connect(lambda: self._state.set_option(key, combo.currentData()))
        self._refreshers.append(refresh)
        return combo

    def _spin(self, name: str, least: int, default: int) -> QSpinBox:
        spin, key = QSpinBox(), f"classify/{name}"
        spin.setRange(least, _LARGEST)
        spin.setKeyboardTracking(False)

        def refresh() -> None:
            with QSignalBlocker(spin):
                spin.setValue(max(least, min(self._state.option(key, default), _LARGEST)))

        spin.valueChanged.connect(lambda value: self._state.set_option(key, value))
        self._refreshers.append(refresh)
        return spin

    def _ask_for_argument(self) -> None:
        source = current_source(self._state)
        if source == "table" and not self._state.option("classify/table", ""):
            self._choose_table()

    def _guess_test_set(self) -> None:
        state = self._state
        named = [d.path for d in state.documents if "test" in d.name.casefold()]
        unset = current_mode(state) == "test" and not chosen_documents(state, TEST)
        if unset and 0 < len(named) < len(state.documents):
            state.set_option(TEST, named)

    def _choose_table(self) -> None:
        filters = ("Tables (*.csv *.tsv *.txt)", ALL_FILES)
        if path := ask_file(self, "Table of ids and labels", filters):
            self._state.set_option("classify/table", path)

    def _refresh(self) -> None:
        state, found = self._state, self._detected
        saved, source = state.option(SAVED, ""), current_source(state)
        self.test.unset = "All loaded files" if saved else "Choose…"
        alone = current_mode(state) == "cross-validation"
        self.learn.unset = "All loaded files" if alone else "All the other files"
        for refresh in (*self._refreshers, self.learn.refresh, self.test.refresh):
            refresh()
        self.saved_name.setText(PurePath(saved).name)
        table = PurePath(state.option("classify/table", "")).name
        short = self.fontMetrics().elidedText(table, Qt.TextElideMode.ElideMiddle, 160)
        self.table.setText(short.replace("&", "&&") or "Choose…")
        self.identical.setChecked(state.option("classify/keep_identical", False))
        if not self.pattern.isModified():
            self.pattern.setText(state.option("classify/regex", ""))
        if source == "auto" and found is not None:
            source = found.design.labels
            self.labels.setItemText(0, f"Auto: {words.SOURCES[source]}")
        else:
            self.labels.setItemText(0, words.SOURCES["auto"])
        self._show_rows(bool(saved), source)

    def _show_rows(self, saved: bool, source: str) -> None:
        validating = current_mode(self._state) == "cross-validation"
        found, held_out = self._detected, self.split.currentData() != "random"
        # A choice that led to a refusal stays in view, to be taken back.
        relatives = held_out or (found is not None and bool(lineage(found.problems[0].items[0])))
        music = found is not None and found.kind == "midi"
        shown: dict[QWidget, bool] = {
            self.pattern: source == "regex",
            self.table: source == "table",
            self.level: source in ("auto", "scop"),
            self.test: not validating,
            self.split: validating and relatives,
            self.folds: validating,
            self.flattery: validating and relatives,
            self.performance: music and self._state.encoding.name == "paper",
        }
        for widget, form in self._forms.items():
            if widget in (self.saved_name, self.forget):
                form.setRowVisible(widget, saved)
            else:
                form.setRowVisible(
                    widget, widget is self.test if saved else shown.get(widget, True)
                )
