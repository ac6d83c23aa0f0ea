"""A form built from an algorithm's declaration of its settings."""

from collections.abc import Callable

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QCheckBox, QLineEdit, QSpinBox, QWidget

from vmm_core.errors import SettingError
from vmm_core.models.registry import model_class
from vmm_core.models.settings import Setting, format_value
from vmm_gui.choices import ModelChoices, format_values, parse_values
from vmm_gui.widgets.panel import form_layout
from vmm_gui.widgets.text import plain_label, tooltip

_LARGEST = 2**31 - 1


class TuneBox(QCheckBox):
    def __init__(self, choices: ModelChoices) -> None:
        super().__init__("Tune the settings")
        self._choices = choices
        self.setToolTip(
            tooltip(
                "Try every combination of the listed values and keep the best, judged by "
                "cross-validation inside the training data alone. This takes longer."
            )
        )
        self.toggled.connect(choices.set_tune)
        choices.state.options_changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        with QSignalBlocker(self):
            self.setChecked(self._choices.tune)


class SettingsForm(QWidget):
    """One row a setting. While Tune is ticked, a row holds the list of values to try.

    A wrong entry is explained below the rows, and the last good value stays in force.
    """

    def __init__(self, choices: ModelChoices, algorithm: str) -> None:
        super().__init__()
        self.choices = choices
        self.algorithm = algorithm
        self.editors: dict[str, QWidget] = {}
        self._form = form_layout(self)
        self._refreshers: list[Callable[[], None]] = []
        self._built_for: tuple[str, bool] | None = None
        self.problem = plain_label(role="warning")
        self._form.addRow(self.problem)
        state = choices.state
        for signal in (state.options_changed, state.library_changed, state.selection_changed):
            signal.connect(self._refresh)
        self._refresh()

    def set_algorithm(self, algorithm: str) -> None:
        self.algorithm = algorithm
        self._refresh()

    def commit(self) -> bool:
        """Accept whatever is still being typed, and say whether it was valid."""
        self.problem.hide()
        for editor in list(self.editors.values()):
            if isinstance(editor, QSpinBox):
                editor.interpretText()
            elif isinstance(editor, QLineEdit) and editor.isModified():
                editor.editingFinished.emit()
                if not self.problem.isHidden():
                    return False
        return True

    def _refresh(self) -> None:
        if self._built_for != (self.algorithm, self.choices.tune):
            self._built_for = (self.algorithm, self.choices.tune)
            self._build()
        for refresh in self._refreshers:
            refresh()
        for setting in model_class(self.algorithm).settings:
            self._form.setRowVisible(self.editors[setting.name], self.choices.applies(setting))

    def _build(self) -> None:
        self.editors, self._refreshers = {}, []
        self.problem.hide()
        while self._form.rowCount() > 1:
            self._form.removeRow(0)
        previous: QWidget = self
        for row, setting in enumerate(model_class(self.algorithm).settings):
            editor = self.editors[setting.name] = self._editor(setting)
            editor.setAccessibleName(setting.label)
            editor.setToolTip(tooltip(self._help(setting)))
            if isinstance(editor, QCheckBox):
                self._form.insertRow(row, editor)
            else:
                label = plain_label(setting.label, wrap=False)
                label.setToolTip(editor.toolTip())
                self._form.insertRow(row, label, editor)
            previous = _follow_in_tab_order(previous, editor)

    def _help(self, setting: Setting) -> str:
        listing = "\nList the values to try, with commas." * self.choices.searches(setting)
        default = f"Default: {setting.name}={format_value(setting.default)}"
        return f"{setting.help}{listing}\n{default}"

    def _editor(self, setting: Setting) -> QWidget:
        if self.choices.searches(setting) or isinstance(setting.default, float):
            return self._line(setting)
        return self._switch(setting) if isinstance(setting.default, bool) else self._spin(setting)

    def _switch(self, setting: Setting) -> QWidget:
        box, choices, algorithm = QCheckBox(setting.label), self.choices, self.algorithm

        def refresh() -> None:
            with QSignalBlocker(box):
                box.setChecked(bool(choices.value(algorithm, setting)))
            box.setEnabled(not choices.forced(setting))

        box.toggled.connect(lambda value: choices.set_value(algorithm, setting, value))
        self._refreshers.append(refresh)
        return box

    def _spin(self, setting: Setting) -> QWidget:
        spin, choices, algorithm = QSpinBox(), self.choices, self.algorithm
        spin.setRange(int(setting.low), int(min(setting.high, _LARGEST)))
        spin.setKeyboardTracking(False)
        spin.setMinimumWidth(70)

        def refresh() -> None:
            with QSignalBlocker(spin):
                spin.setValue(min(int(choices.value(algorithm, setting)), _LARGEST))

        spin.valueChanged.connect(lambda value: choices.set_value(algorithm, setting, value))
        self._refreshers.append(refresh)
        return spin

    def _line(self, setting: Setting) -> QWidget:
        line, choices, algorithm = QLineEdit(), self.choices, self.algorithm
        searched = choices.searches(setting)
        # A long list takes a row of its own.
        line.setMinimumWidth(190 if searched and len(choices.declared_grid(setting)) > 2 else 70)

        def refresh() -> None:
            one = (choices.value(algorithm, setting),)
            text = format_values(choices.grid(algorithm, setting) if searched else one)
            if not line.isModified() and text != line.text():
                line.setText(text)
                line.setCursorPosition(0)

        def accept() -> None:
            if not line.isModified():
                return
            try:
                # With one value, a comma can only be a decimal mark.
                text = line.text() if searched else line.text().replace(",", ".")
                values = parse_values(setting, text) if searched else (setting.check(text),)
            except SettingError as error:
                self.problem.setText(str(error).replace(setting.name, setting.label, 1))
                self.problem.show()
                return
            self.problem.hide()
            line.setModified(False)
            if searched:
                choices.set_grid(algorithm, setting, values)
            else:
                choices.set_value(algorithm, setting, values[0])

        line.editingFinished.connect(accept)
        self._refreshers.append(refresh)
        return line


def _follow_in_tab_order(previous: QWidget, editor: QWidget) -> QWidget:
    """Qt puts a new widget last in the window's tab order, and skips a `previous` with no focus."""
    while not previous.focusPolicy() and previous is not editor:
        previous = previous.previousInFocusChain() or editor
    if previous is not editor:
        QWidget.setTabOrder(previous, editor)
    return editor
