"""The stack of a whole piece: a heat map of its channels by time."""

from PySide6.QtCore import QPointF, Qt, Signal
from PySide6.QtGui import QFontMetrics, QKeyEvent
from PySide6.QtWidgets import QWidget

from vmm_core.evaluation.inspection.piece import PieceInspection
from vmm_core.evaluation.inspection.readout import cell_text, part_name
from vmm_core.evaluation.inspection.scales import ColourScale
from vmm_gui.predict.look import Look
from vmm_gui.predict.navigator import Navigator
from vmm_gui.predict.painting import small_font
from vmm_gui.predict.panes.base import Caption, Pane
from vmm_gui.predict.panes.captions import Key
from vmm_gui.predict.panes.heat_map import HeatMap
from vmm_gui.predict.panes.overview import Overview
from vmm_gui.predict.stack import Stack

_MEANS = "Mean bits a symbol"
_WIDEST_GUTTER = 230


class PiecePlot(Stack[PieceInspection]):
    opened = Signal(int, object)
    """A channel's index, and the moment in seconds or None."""

    def __init__(
        self, navigator: Navigator, parent: QWidget | None = None, *, live: bool = True
    ) -> None:
        super().__init__(navigator, parent, live=live)
        self.setAccessibleName("Channels by time")
        self.key = Key(self.stage, _key_words)
        self.key.gutter = Caption(self.stage, lambda: _MEANS)
        self.cells = HeatMap(self.stage)
        self.overview = Overview(self.stage, lambda shown: shown.pooled)

    def display(self, piece: PieceInspection, look: Look) -> None:
        self.stage.content, self.stage.theme = piece, look.theme
        self.cells.row = min(self.cells.row, len(piece.names) - 1)
        width = QFontMetrics(small_font()).horizontalAdvance
        gutter = max(max(map(width, piece.names)) + 54, width(_MEANS) + 20)
        scored = [self.key] if piece.listing.average.sequences else []
        self.arrange([*scored, self.cells, self.overview], min(gutter, _WIDEST_GUTTER))

    def describe(self, pane: Pane[PieceInspection], point: QPointF) -> str:
        row = self.cells.row_at(point)
        beats = self.navigator.ruler.beats(pane.place_at(point)) if point.x() >= 0 else None
        text = cell_text(pane.shown, self.cells.bins()[0], row, beats)
        return text + "\nClick to open this channel" * bool(row)

    def pick(self, pane: Pane[PieceInspection], point: QPointF) -> None:
        self.cells.row = self.cells.row_at(point)
        seconds = None
        if point.x() >= 0:
            seconds = self.navigator.ruler.seconds(pane.place_at(point))
            super().pick(pane, point)
        if self.cells.row:
            self.opened.emit(self.cells.row - 1, seconds)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Up and Down choose the channel, and Enter opens it."""
        navigator, cells = self.navigator, self.cells
        steps = {Qt.Key.Key_Up: -1, Qt.Key.Key_Down: 1}.get(Qt.Key(event.key()))
        if steps:
            cells.row = min(max(cells.row + steps, 0), cells.rows - 1)
            navigator.step(0)
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and cells.row:
            self.open_at_cursor(cells.row - 1)
        else:
            super().keyPressEvent(event)

    def open_at_cursor(self, channel: int) -> None:
        bar, ruler = self.navigator.cursor or 0, self.navigator.ruler
        self.opened.emit(channel, ruler.seconds(sum(self.navigator.axis.extent(bar, bar + 1)) / 2))


def _key_words(shown: PieceInspection) -> tuple[str, ColourScale, bool]:
    part = part_name(shown.listing.sequences[0], shown.choices.field)
    return f"Bits for each {part}", shown.scale, shown.bars.partly_scored
