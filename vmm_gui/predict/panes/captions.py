"""Panes of words: a figure's title, the key to the shades, and the legend."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from PySide6.QtCore import QLineF, QRectF
from PySide6.QtGui import QFontMetricsF, QPainter, QPen

from vmm_core.evaluation.inspection.scales import ColourScale
from vmm_core.evaluation.inspection.sequence import Inspection
from vmm_gui.predict.painting import (
    draw_key,
    draw_title,
    line_height,
    pen,
    small_font,
    title_height,
    write,
)
from vmm_gui.predict.panes.base import Pane, Shown, Stage
from vmm_gui.predict.panes.tracks import (
    BASELINE_STYLES,
    MEAN_STYLE,
    bar_colour,
    likeness_colour,
)
from vmm_gui.widgets.plots import series_colour

_SWATCH = 20
_GAP = 12


class Title(Pane[Shown]):
    marked = False
    lines = ("", "")

    def least_height(self, width: float) -> int:
        return title_height()

    def draw(self, painter: QPainter) -> None:
        draw_title(painter, self.area, self.lines, self.theme)


class Key(Pane[Shown]):
    marked = False

    def __init__(
        self, stage: Stage[Shown], words: Callable[[Shown], tuple[str, ColourScale]]
    ) -> None:
        super().__init__(stage)
        self._words = words

    def least_height(self, width: float) -> int:
        return line_height()

    def draw(self, painter: QPainter) -> None:
        draw_key(painter, self.area, *self._words(self.shown), self.theme)


class Entry(NamedTuple):
    text: str
    stroke: QPen
    reserve: str = ""
    """The longest that the text may become, so that the others hold still."""


class Legend(Pane[Inspection]):
    marked = False

    def entries(self) -> Iterator[Entry]:
        shown, theme = self.shown, self.theme
        alone = [curve.number for curve in shown.curves] == [0]
        neutral = theme.series[0] if alone else theme.muted
        if not alone:
            for curve in shown.curves:
                stroke = pen(series_colour(theme, curve.number), 2)
                yield Entry(f"{curve.name}: mean {curve.mean:.3f}", stroke)
        if shown.score:
            noun = "residue" if shown.sequence.kind == "fasta" else "symbol"
            yield Entry(f"Each {noun}", pen(bar_colour(theme, theme.series[0]), 9))
        if shown.curves:
            window = shown.losses.window_for(self.columns().bounds)
            widest = shown.losses.window or max(10, len(shown.sequence) // 30)
            yield Entry(f"Average of {window:,}", pen(neutral, 2), f"Average of {widest:,}")
            mean = f"Mean {shown.curves[0].mean:.3f}" if alone else "Mean"
            yield Entry(mean, pen(neutral, 1, MEAN_STYLE))
        for name, bits in shown.baselines:
            yield Entry(f"{name} {bits:.2f}", pen(theme.muted, 1, BASELINE_STYLES[name]))
        if shown.likenesses:
            yield Entry("Resembles the training data", pen(likeness_colour(theme), 9))

    def least_height(self, width: float) -> int:
        return round(max(box.bottom() for box, _ in self._flow(width)))

    def draw(self, painter: QPainter) -> None:
        for box, entry in self._flow(self.area.width()):
            painter.setPen(entry.stroke)
            y = round(box.center().y())
            painter.drawLine(QLineF(box.left(), y, box.left() + _SWATCH - 4, y))
            write(painter, box.adjusted(_SWATCH, 0, 0, 0), entry.text, self.theme.text)

    def _flow(self, width: float) -> Iterator[tuple[QRectF, Entry]]:
        metrics, height = QFontMetricsF(small_font()), line_height()
        x = y = 0.0
        for entry in self.entries():
            own = min(width, _SWATCH + 2 + metrics.horizontalAdvance(entry.reserve or entry.text))
            if x and x + own > width:
                x, y = 0.0, y + height
            yield QRectF(x, y, own, height), entry
            x += own + _GAP
