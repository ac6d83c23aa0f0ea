"""The frame of a page's right-hand panel."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QComboBox,
    QFormLayout,
    QFrame,
    QPushButton,
    QScrollArea,
    QSizePolicy,
    QStyledItemDelegate,
    QVBoxLayout,
    QWidget,
)

from vmm_gui.widgets.text import plain_label, tooltip


class RunPanel(QWidget):
    """Settings that scroll, in `body`; then `footer` and the Run button, which stay in view.

    The window's Run shortcut clicks `run_button`.
    """

    def __init__(self, action: str = "Run") -> None:
        super().__init__()
        content = QWidget()
        outer = QVBoxLayout(content)
        outer.setContentsMargins(12, 10, 12, 6)
        self.body = QVBoxLayout()
        self.body.setSpacing(6)
        outer.addLayout(self.body)
        outer.addStretch()
        scroll = QScrollArea(widgetResizable=True)
        scroll.setFrameShape(QFrame.Shape.NoFrame)
        scroll.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        scroll.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        scroll.setWidget(content)

        self.run_button = QPushButton(action)
        self.run_button.setProperty("role", "primary")
        self.run_button.setToolTip(f"{action} with these settings (Ctrl+R)")
        self.footer = QVBoxLayout()
        self.footer.setSpacing(4)
        # The button comes last, so that it stays under the mouse however the footer grows.
        bottom = QVBoxLayout()
        bottom.setContentsMargins(12, 8, 12, 10)
        bottom.setSpacing(6)
        bottom.addLayout(self.footer)
        bottom.addWidget(self.run_button)

        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(scroll, 1)
        layout.addWidget(rule())
        layout.addLayout(bottom)

    def add_section(self, title: str, *widgets: QWidget) -> None:
        if self.body.count():
            self.body.addSpacing(8)
        self.body.addWidget(plain_label(title, "heading"))
        for widget in widgets:
            self.body.addWidget(widget)


def rule() -> QFrame:
    """A thin line across."""
    line = QFrame()
    line.setProperty("role", "rule")
    line.setFixedHeight(1)
    return line


def link_button(text: str, hint: str = "") -> QPushButton:
    """A button that looks like a link, for lesser actions."""
    button = QPushButton(text)
    button.setProperty("role", "link")
    button.setToolTip(tooltip(hint))
    button.setCursor(Qt.CursorShape.PointingHandCursor)
    button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    button.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Fixed)
    return button


def narrow_combo(name: str) -> QComboBox:
    """A list that shrinks to fit a panel. `name` is what a screen reader calls it."""
    combo = QComboBox()
    combo.setAccessibleName(name)
    combo.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    combo.setMinimumContentsLength(6)
    combo.setMaxVisibleItems(20)
    combo.setItemDelegate(QStyledItemDelegate(combo))  # The default one ignores the theme.
    return combo


def form_layout(parent: QWidget) -> QFormLayout:
    form = QFormLayout(parent)
    form.setContentsMargins(0, 0, 0, 0)
    form.setVerticalSpacing(5)
    form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
    form.setRowWrapPolicy(QFormLayout.RowWrapPolicy.WrapLongRows)
    return form
