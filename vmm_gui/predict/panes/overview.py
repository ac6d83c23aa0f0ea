"""The whole length in one strip, with a frame around what is in view."""

from collections.abc import Callable

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QPainter

from vmm_core.evaluation.inspection.scales import ColourScale
from vmm_core.evaluation.inspection.series import Series
from vmm_gui.predict.navigator import Range
from vmm_gui.predict.painting import boxes_between, fill_shaded, pen, shade_colours
from vmm_gui.predict.panes.base import Caption, Pane, Shown, Stage
from vmm_gui.widgets.plots import translucent


class Overview(Pane[Shown]):
    """Unless given a scale, its shades span the means of its own columns, which vary little."""

    def __init__(self, stage: Stage[Shown], pick: Callable[[Shown], Series]) -> None:
        super().__init__(stage)
        self.gutter = Caption(stage, lambda: "Overview")
        self.scale_of_shades: ColourScale | None = None
        self._pick = pick

    def explain(self, point: QPointF) -> str:
        return "The whole length. Click or drag to move the view."

    def least_height(self, width: float) -> int:
        return 18

    def extent(self) -> Range:
        return self.navigator.ruler.low, self.navigator.ruler.high

    def prepare(self) -> None:
        bounds, left, right = self.navigator.axis.columns(*self.extent(), self.area.width() / 4)
        means = self._pick(self.shown).means(bounds[:-1], bounds[1:])
        scale = self.scale_of_shades or ColourScale.fitting(means)
        self._shades, self._colours = (
            scale.shades(means),
            shade_colours(self.theme, scale.diverging),
        )
        self._boxes = boxes_between(self.pixels(left), self.pixels(right), 3, 12, apart=False)

    def draw(self, painter: QPainter) -> None:
        fill_shaded(painter, self._boxes, self._shades, self._colours)
        ruler, navigator = self.navigator.ruler, self.navigator
        for outside in ((ruler.low, navigator.low), (navigator.high, ruler.high)):
            painter.fillRect(self.band(*outside), translucent(self.theme.plot, 0.4))
        frame = self.band(navigator.low, navigator.high)
        grow = max(0.0, 3 - frame.width() / 2)
        painter.setPen(pen(self.theme.accent, 2))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.drawRect(frame.adjusted(1 - grow, 1, grow - 1, -1))
