"""What the model expected at the cursor, as bars, with the actual symbol marked."""

from collections.abc import Sequence

from PySide6.QtCore import QEvent, QRectF, QSize
from PySide6.QtGui import QFontMetricsF, QHelpEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QToolTip, QWidget

from vmm_core.evaluation.inspection.readout import Outcome, percent
from vmm_gui.predict.painting import CENTRE, line_height, small_font, write
from vmm_gui.state import AppState
from vmm_gui.style import mix
from vmm_gui.widgets.text import tooltip


class Distribution(QWidget):
    def __init__(self, state: AppState) -> None:
        super().__init__()
        self._state = state
        self.outcomes: Sequence[Outcome] = ()
        self.setAccessibleName("Predicted distribution")
        state.theme_changed.connect(self.update)

    def display(self, outcomes: Sequence[Outcome]) -> None:
        self.outcomes = outcomes
        self.setAccessibleDescription(", ".join(map(_words, outcomes)))
        self.update()

    def minimumSizeHint(self) -> QSize:
        return QSize(150, 2 * line_height() + 18)

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent):
            for slot, outcome in self._slots():
                if slot.contains(event.pos()):
                    QToolTip.showText(event.globalPos(), tooltip(_words(outcome)), self)
            return True
        return super().event(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        theme, line = self._state.theme, line_height() - 2
        greatest = max((outcome.probability for outcome in self.outcomes), default=1)
        slots = self._slots()
        width = min([26, *(slot.width() - 3 for slot, _ in slots)])
        roomy = all(slot.width() >= 24 for slot, _ in slots)
        with QPainter(self) as painter:
            painter.setFont(small_font())
            if self.outcomes:
                for words, top in (("Expected", 2 * line), ("Actual", line)):
                    ink = theme.warning if words == "Actual" else theme.muted
                    write(painter, QRectF(0, self.height() - top, 80, line), words, ink)
            for slot, (label, probability, actual) in slots:
                colour = theme.warning if actual else theme.muted
                height = max(1, round((slot.height() - 2 * line - 1) * probability / greatest))
                bar = QRectF(
                    slot.center().x() - width / 2, slot.bottom() - line - height - 1, width, height
                )
                painter.fillRect(
                    bar, colour if actual else mix(theme.window, theme.series[0], 0.55)
                )
                painter.setFont(small_font(bold=actual))
                name = QRectF(slot.left(), slot.bottom() - line, slot.width(), line)
                if actual:
                    painter.fillRect(name, colour)
                write(painter, name, label, theme.plot if actual else theme.text, CENTRE)
                if probability >= 0.005 and (roomy or probability == greatest):
                    figure = QRectF(slot.center().x() - 25, bar.top() - line, 50, line)
                    write(painter, figure, f"{min(probability, 0.99):.0%}", colour, CENTRE)

    def _slots(self) -> list[tuple[QRectF, Outcome]]:
        """Each outcome's place, which is wider for a longer label."""
        metrics = QFontMetricsF(small_font(bold=True))
        needs = [min(max(metrics.horizontalAdvance(o.label), 12), 70) + 4 for o in self.outcomes]
        if len(needs) <= 12:
            needs = [max(need, 24) for need in needs]
        left = metrics.horizontalAdvance("Expected") - 3
        stretch = min((self.width() - left) / max(sum(needs), 1), 2.5)
        slots, x = [], left
        for need, outcome in zip(needs, self.outcomes, strict=True):
            slots.append((QRectF(x, 0, need * stretch, self.height()), outcome))
            x += need * stretch
        return slots


def _words(outcome: Outcome) -> str:
    return f"{outcome.label}: {percent(outcome.probability)}" + " (actual)" * outcome.actual
