"""Panes of words: a figure's title, the key to the shades, and the legend."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from PySide6.QtCore import QLineF, QPointF, QRectF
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
)
from vmm_gui.widgets.plots import series_colour

_SWATCH = 20
_GAP = 7
_MEANINGS = {
    "Symbol": "Each symbol’s loss. Where several share a pixel, the greatest.",
    "Residue": "Each residue’s loss, drawn from the background:\n"
    "down where the model did better, up where it did worse.",
    "Average": "The mean loss of this many symbols around each one.",
    "Mean": "The mean loss of all that was scored.",
    "Uniform": "The loss of guessing blindly.",
    "Zero-order": "The loss of knowing only how common each symbol is in the training data.",
    "Background": "The loss of knowing only how common each amino acid is in nature.",
}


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
        self, stage: Stage[Shown], words: Callable[[Shown], tuple[str, ColourScale, bool]]
    ) -> None:
        """`words` gives the title, the scale, and whether anything is grey for want of a score."""
        super().__init__(stage)
        self._words = words

    def least_height(self, width: float) -> int:
        return line_height()

    def draw(self, painter: QPainter) -> None:
        title, scale, unscored = self._words(self.shown)
        draw_key(painter, self.area, title, scale, self.theme, unscored)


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
            noun = "Residue" if shown.sequence.kind == "fasta" else "Symbol"
            yield Entry(noun, pen(bar_colour(theme, theme.series[0]), 9))
        if shown.curves:
            window = shown.losses.window_for(self.columns().bounds)
            widest = shown.losses.window or max(10, len(shown.sequence) // 30)
            yield Entry(f"Average of {window:,}", pen(neutral, 2), f"Average of {widest:,}")
            mean = f"Mean {shown.curves[0].mean:.3f}" if alone else "Mean"
            yield Entry(mean, pen(neutral, 1, MEAN_STYLE))
        for name, bits in shown.baselines:
            yield Entry(f"{name} {bits:.2f}", pen(theme.muted, 1, BASELINE_STYLES[name]))

    def explain(self, point: QPointF) -> str:
        flow = self._flow(self.area.width())
        meanings = (_MEANINGS.get(e.text.split()[0], "") for box, e in flow if box.contains(point))
        return next(meanings, "")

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
