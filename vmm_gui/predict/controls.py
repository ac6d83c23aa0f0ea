"""The row of controls above a plot. Each one edits a field of the `Look`."""

from PySide6.QtCore import QEvent, QSignalBlocker, QSize
from PySide6.QtGui import QAction, QStandardItemModel
from PySide6.QtWidgets import (
    QBoxLayout,
    QCheckBox,
    QComboBox,
    QHBoxLayout,
    QMenu,
    QSpinBox,
    QToolButton,
    QWidget,
)

from vmm_gui.predict.look import FIELDS, LONGEST_ROW, LONGEST_WINDOW, RULERS, Look, option_key
from vmm_gui.state import AppState
from vmm_gui.widgets.text import tooltip

_SPACING = 5
_SPIN_FRAME = 32
_SWITCHES = {
    "symbols": "Piano &roll",
    "entropy": "&Entropy track",
    "context": "Context &length track",
    "root": "S&quare-root scale",
}


def action_button(action: QAction) -> QToolButton:
    button = QToolButton()
    button.setDefaultAction(action)
    return button


def menu_button(text: str, menu: QMenu, help: str) -> QToolButton:
    button = QToolButton()
    button.setText(text)
    button.setToolTip(tooltip(help))
    button.setMenu(menu)
    button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
    return button


class Controls(QWidget):
    def __init__(self, state: AppState) -> None:
        super().__init__()
        self._state = state
        self._look = Look(state.theme, "midi")
        self._editors, self._tools = QHBoxLayout(), QHBoxLayout()
        self._both = QBoxLayout(QBoxLayout.Direction.LeftToRight, self)
        self._both.setContentsMargins(0, 0, 0, 0)
        self._tools.addStretch()
        for layout in (self._both, self._editors, self._tools):
            layout.setSpacing(_SPACING)
        self._both.addLayout(self._editors)
        self._both.addLayout(self._tools)
        self.ruler = self._combo(
            "ruler",
            list(RULERS),
            "Axis",
            "What the horizontal axis measures: bars and beats, seconds or symbols",
        )
        self.field = self._combo(
            "field",
            list(FIELDS),
            "Colour by",
            "Colour and rank notes by all of their loss, or by the part for one field",
        )
        self.row = self._spin(
            "row",
            "Row",
            LONGEST_ROW,
            "Symbols in a row. Repeats line up when it is a multiple of their length.",
        )
        self.whole = self._box(
            "whole",
            "Fit all",
            "Shrink the rows until all of them show, unless the plot is zoomed in closely",
        )
        self.smooth = self._box("smooth", "Smooth", "Colour the rows by the moving average")
        self.average = self._spin(
            "window",
            "Average",
            LONGEST_WINDOW,
            "Symbols in the moving average. Auto follows the zoom.",
        )
        self.switches = {name: self._switch(name, text) for name, text in _SWITCHES.items()}
        menu = QMenu(self)
        menu.addActions(list(self.switches.values()))
        self.tracks = menu_button("Show", menu, "Further tracks, and the scale")
        self._editors.addWidget(self.tracks)
        self._editors.addStretch()

    def add_tool(self, tool: QWidget) -> None:
        """Add to the right-hand end, which moves to a second row where there is no room for it."""
        self._tools.addWidget(tool)

    def event(self, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.Resize, QEvent.Type.LayoutRequest):
            needed = self._editors.sizeHint().width() + _SPACING + self._tools.sizeHint().width()
            ways = QBoxLayout.Direction
            self._both.setDirection(ways.TopToBottom if needed > self.width() else ways.LeftToRight)
        return super().event(event)

    def minimumSizeHint(self) -> QSize:
        return QSize(self._editors.minimumSize().width(), super().minimumSizeHint().height())

    def display(self, look: Look, *, single: bool, spelled: bool) -> None:
        """`single` is for one sequence, and `spelled` for notes that have several fields."""
        self._look, music = look, look.kind == "midi"
        editors = (self.ruler, self.field, self.row, self.whole, self.smooth, self.average)
        blockers = [QSignalBlocker(editor) for editor in editors]
        self.ruler.setCurrentText(look.ruler if single or look.ruler != "Position" else "Bars")
        self.field.setCurrentText(look.field)
        self.row.setValue(min(look.row, LONGEST_ROW))
        self.average.setValue(min(look.window, LONGEST_WINDOW))
        self.whole.setChecked(look.whole)
        self.smooth.setChecked(look.smooth)
        for blocker in blockers:
            blocker.unblock()
        rulers = self.ruler.model()
        assert isinstance(rulers, QStandardItemModel)
        rulers.item(list(RULERS).index("Position")).setEnabled(single)
        self.ruler.setVisible(music)
        self.field.setVisible(spelled)
        for editor in (self.row, self.whole, self.smooth):
            editor.setVisible(not music and look.symbols)
        self.average.setVisible(single)
        self.tracks.setVisible(single)
        self.switches["symbols"].setText("Piano &roll" if music else "W&rapped sequence")
        for name, action in self.switches.items():
            action.setChecked(getattr(look, name))

    def _store(self, name: str, value: object) -> None:
        self._state.set_option(option_key(self._look.kind, name), value)

    def _add(self, editor: QWidget, label: str, help: str) -> None:
        editor.setAccessibleName(label)
        editor.setToolTip(tooltip(help))
        self._editors.addWidget(editor)

    def _combo(self, name: str, items: list[str], label: str, help: str) -> QComboBox:
        combo = QComboBox()
        combo.addItems(items)
        combo.currentTextChanged.connect(lambda text: self._store(name, text))
        self._add(combo, label, help)
        return combo

    def _spin(self, name: str, label: str, most: int, help: str) -> QSpinBox:
        spin = QSpinBox()
        spin.setRange(0, most)
        spin.setPrefix(f"{label}: ")
        spin.setSpecialValueText(f"{label}: auto")
        spin.setFixedWidth(spin.fontMetrics().horizontalAdvance(f"{label}: 00000") + _SPIN_FRAME)
        spin.setKeyboardTracking(False)
        spin.setAccelerated(True)
        spin.valueChanged.connect(lambda value: self._store(name, value))
        self._add(spin, label, help)
        return spin

    def _box(self, name: str, label: str, help: str) -> QCheckBox:
        box = QCheckBox(label)
        box.toggled.connect(lambda value: self._store(name, value))
        self._add(box, label, help)
        return box

    def _switch(self, name: str, text: str) -> QAction:
        action = QAction(text, self, checkable=True)
        action.triggered.connect(lambda value: self._store(name, value))
        return action
