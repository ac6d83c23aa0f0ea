"""The symbols themselves, under the plot, once there is room to read them."""

import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtGui import QFontMetricsF, QPainter

from vmm_core.evaluation.inspection.readout import glyphs
from vmm_core.evaluation.inspection.sequence import Inspection
from vmm_gui.predict.painting import CENTRE, fixed_font, line_height, small_font, write
from vmm_gui.predict.panes.base import Pane
from vmm_gui.widgets.plots import translucent

_ELIDED_FROM = 24
"""With this many pixels, a symbol is shown even if it has to be shortened."""


class Letters(Pane[Inspection]):
    _legible = False

    def least_height(self, width: float) -> int:
        return line_height()

    def readable(self) -> list[tuple[QRectF, str]]:
        """The symbols in view that fit their places."""
        bounds = self.columns().bounds
        start, stop = int(bounds[0]), int(bounds[-1])
        narrowest = QFontMetricsF(fixed_font()).horizontalAdvance("W")
        if (stop - start - 4) * narrowest > self.area.width():
            return []
        left, right = map(self.pixels, self.shown.axis.spans(np.arange(start, stop)))
        places = zip(left.tolist(), (right - left).tolist(), strict=True)
        height = self.area.height()
        return [
            (QRectF(x, 0, width, height), glyph)
            for (x, width), glyph in zip(
                places, glyphs(self.shown.sequence, start, stop), strict=True
            )
            if width >= narrowest
        ]

    def draw(self, painter: QPainter) -> None:
        painter.setFont(fixed_font())
        symbols, advance = self.readable(), QFontMetricsF(painter.font()).horizontalAdvance
        # Short notes get a dot. Judged by their own widths, only the sharps and flats would.
        need = min(max((advance(glyph) for _, glyph in symbols), default=0), _ELIDED_FROM)
        self._legible = any(box.width() >= need for box, _ in symbols)
        for box, glyph in symbols if self._legible else ():
            half = min(advance(glyph), box.width()) / 2 - 1
            if half <= box.center().x() <= self.area.width() - half:
                write(painter, box, glyph if box.width() >= need else "·", self.theme.text, CENTRE)
        if not self._legible and self.stage.live:
            painter.setFont(small_font())
            noun = "residues" if self.shown.sequence.kind == "fasta" else "symbols"
            hint = f"Zoom in to read the {noun}: turn the wheel, or press +"
            write(painter, self.area, hint, translucent(self.theme.muted, 0.8), CENTRE)

    def draw_cursor(self, painter: QPainter, index: int) -> None:
        """The context that the model used is underlined."""
        if not self._legible:
            return
        super().draw_cursor(painter, index)
        score = self.shown.score
        if score is not None and score.context_length is not None:
            length = min(int(score.context_length[index]), index)
            band = self.band(*self.shown.axis.extent(index - length, index)) if length else None
            if band is not None:
                painter.fillRect(band.adjusted(0, band.height() - 2, 0, 0), self.theme.accent)
