"""A note's loss, split into what its pitch, velocity, duration and timing cost."""

from collections.abc import Sequence

from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from vmm_core.evaluation.inspection.readout import Share
from vmm_gui.predict.painting import line_height, small_font, write
from vmm_gui.state import AppState
from vmm_gui.style import mix

_GAP = 5


class FieldSplit(QWidget):
    """Each part is a figure over a bar as long as its share. The cursor's part stands out."""

    def __init__(self, state: AppState) -> None:
        super().__init__()
        self._state = state
        self.shares: Sequence[Share] = ()
        self.setAccessibleName("The note’s loss by field")
        self.setFixedHeight(line_height() + 4)
        state.theme_changed.connect(self.update)

    def display(self, shares: Sequence[Share]) -> None:
        self.shares = shares
        self.setAccessibleDescription(", ".join(share.words for share in shares))
        self.setVisible(bool(shares))
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        theme, line = self._state.theme, line_height() - 1
        step = (self.width() + _GAP) / max(len(self.shares), 1)
        with QPainter(self) as painter:
            painter.setFont(small_font())
            for number, (words, share, current) in enumerate(self.shares):
                left, width = round(number * step), round(step) - _GAP
                write(painter, QRectF(left, 0, width, line), words, theme.text)
                colour = theme.warning if current else mix(theme.window, theme.series[0], 0.7)
                painter.fillRect(QRectF(left, line, width, 3), theme.grid)
                painter.fillRect(QRectF(left, line, width * share, 3), colour)
