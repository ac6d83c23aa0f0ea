"""A whole piece: its heat map, the channels of the bar at the cursor, and its bars in rank."""

from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QVBoxLayout, QWidget

from vmm_core.evaluation.inspection.piece import PieceInspection
from vmm_core.evaluation.inspection.ranked import Row, rank_channels, rank_piece
from vmm_core.evaluation.inspection.readout import bar_text
from vmm_gui.predict.look import Look
from vmm_gui.predict.passage_table import BAR_UNITS
from vmm_gui.predict.piece_plot import PiecePlot
from vmm_gui.predict.plot_view import FIGURE_WIDTH, PlotView
from vmm_gui.predict.ranked_table import RankedTable
from vmm_gui.state import AppState
from vmm_gui.theme import LIGHT
from vmm_gui.widgets.text import ElidedLabel

_SURROUNDINGS = {"bars": 96.0, "seconds": 40.0}


class PieceView(PlotView):
    opened = Signal(object, object)
    """A sequence, and the moment in seconds or None."""

    def __init__(self, state: AppState) -> None:
        super().__init__(state)
        self.shown: PieceInspection | None = None
        self.plot = PiecePlot(self.navigator)
        self.place = ElidedLabel(role="heading")
        self.channels = RankedTable("Channels in the bar at the cursor")
        self.channels.setToolTip("Click a channel to open it at this bar")
        self._figure: PiecePlot | None = None
        at_cursor = QWidget()
        layout = QVBoxLayout(at_cursor)
        layout.setContentsMargins(0, 4, 5, 0)
        layout.setSpacing(3)
        layout.addWidget(self.place)
        layout.addWidget(self.channels)
        self.place.setMinimumHeight(self.passages.length.sizeHint().height())
        self.lay_out([self.plot], at_cursor)
        self.share_height([100])
        self.setFocusProxy(self.plot)
        self.plot.opened.connect(self._open)
        self.channels.picked.connect(lambda row: self.plot.open_at_cursor(row.channel - 1))
        self.navigator.cursor_moved.connect(self._show_cursor)
        self.passages.chosen.connect(self._jump)

    def display(self, piece: PieceInspection, look: Look) -> None:
        old, self.shown = self.shown, piece
        if piece is not old:
            self.plot.stage.content = None
            if old and old.axis.ruler.timeline is piece.axis.ruler.timeline:
                self.navigator.carry_over(piece.axis, same_symbols=True)
            else:
                self.navigator.reset(piece.axis)
                self.plot.cells.row = 0
        self.plot.display(piece, look)
        if piece is not old:
            self.passages.display(partial(rank_piece, piece), BAR_UNITS, 1, piece.bars.bits.size)
            if self.navigator.cursor is None:
                self.navigator.cursor = piece.pooled.peak()
            self._show_cursor()

    def figure(self, title: tuple[str, str]) -> QWidget:
        assert self.shown is not None
        figure = self._figure = self._figure or PiecePlot(self.navigator, self, live=False)
        figure.title.lines = title
        figure.display(self.shown, Look(LIGHT, "midi"))
        return figure.set_up(FIGURE_WIDTH, 130 + 26 * len(self.shown.names))

    def _show_cursor(self) -> None:
        assert self.shown is not None
        bar = self.navigator.cursor
        if bar is None:
            self.place.setText("Click a channel to open it at that moment.")
        else:
            self.place.setText(f"Bar {bar + 1}: {bar_text(self.shown.bars, 0, bar)}")
        self.channels.fill(rank_channels(self.shown, bar))

    def _jump(self, row: Row) -> None:
        self.plot.cells.row = row.channel
        self.navigator.frame(*row.extent, _SURROUNDINGS[self.navigator.ruler.name])
        self.navigator.select(row.extent)
        self.navigator.set_cursor(row.cursor)

    def _open(self, channel: int, seconds: float | None) -> None:
        assert self.shown is not None
        self.opened.emit(self.shown.listing.sequences[channel], seconds)
