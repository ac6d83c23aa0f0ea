"""Drawing many boxes and lines in one call, and the shades of loss with their key."""

import functools

import numpy as np
from PySide6.QtCore import QLineF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontDatabase, QFontMetricsF, QPainter, QPen
from PySide6.QtWidgets import QApplication

from vmm_core.arrays import Floats, Int64s
from vmm_core.evaluation.inspection.scales import SHADES, ColourScale
from vmm_core.evaluation.inspection.series import topmost
from vmm_gui.style import mix
from vmm_gui.theme import Theme
from vmm_gui.widgets.plots import loss_colours

from pyqtgraph import ColorMap  # isort: skip
from pyqtgraph.Qt.internals import PrimitiveArray  # isort: skip

Align = Qt.AlignmentFlag
LEFT = Align.AlignLeft | Align.AlignVCenter
RIGHT = Align.AlignRight | Align.AlignVCenter
CENTRE = Align.AlignCenter

_CROWD = 3000
_STEP = 2
_RAMP_WIDTH = _STEP * (SHADES - 1)


def small_font(*, bold: bool = False) -> QFont:
    font = QApplication.font()
    font.setPointSizeF(max(7.5, font.pointSizeF() * 0.88))
    font.setBold(bold)
    return font


def fixed_font() -> QFont:
    """For letters in a grid."""
    font = QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont)
    font.setStyleHint(QFont.StyleHint.Monospace)
    font.setPointSizeF(small_font().pointSizeF() * 1.05)
    return font


def line_height() -> int:
    return round(QFontMetricsF(small_font()).height()) + 3


def pen(
    colour: str | QColor, width: float = 1.0, style: Qt.PenStyle = Qt.PenStyle.SolidLine
) -> QPen:
    return QPen(QColor(colour), width, style, Qt.PenCapStyle.FlatCap)


@functools.cache
def shade_colours(theme: Theme, diverging: bool = False) -> list[QColor]:
    colours = loss_colours(theme)
    if diverging:
        cool, warm = theme.series[:2]
        neutral = mix(theme.plot, theme.grid, 0.25)
        ends = (mix(cool, theme.text, 0.25), mix(neutral, cool, 0.6))
        colours = ColorMap(None, [*ends, neutral, mix(neutral, warm, 0.4), warm])
    ramp = colours.map(np.linspace(0, 1, SHADES - 1), mode="qcolor")
    return [QColor(mix(theme.plot, theme.training, 0.8)), *ramp]


def repeat_colour(theme: Theme) -> str:
    return theme.series[3]


def match_colour(theme: Theme) -> str:
    return theme.series[2]


def ink_on(background: QColor) -> QColor:
    """Black or white, whichever reads better."""
    luma = 0.3 * background.redF() + 0.59 * background.greenF() + 0.11 * background.blueF()
    return QColor("#101418" if luma > 0.52 else "#ffffff")


def write(
    painter: QPainter, area: QRectF, text: str, colour: str | QColor, align: Align = LEFT
) -> float:
    """Draw one line of plain text, cut short to fit, and return its width."""
    metrics = QFontMetricsF(painter.font())
    text = metrics.elidedText(text, Qt.TextElideMode.ElideRight, area.width())
    painter.setPen(QColor(colour))
    painter.drawText(area, align | Qt.TextFlag.TextSingleLine | Qt.TextFlag.TextDontClip, text)
    return metrics.horizontalAdvance(text)


def boxes_between(
    left: Floats, right: Floats, top: Floats | float, height: Floats | float, apart: bool = True
) -> Floats:
    """Rows of x, y, width and height. Each is a pixel wide at least, and wide ones stand apart."""
    x = np.floor(left)
    width = np.maximum(np.floor(right) - x, 1)
    return np.column_stack(np.broadcast_arrays(x, top, width - apart * (width >= 4), height))


def fill_boxes(painter: QPainter, boxes: Floats, colour: str | QColor) -> None:
    if len(boxes):
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor(colour))
        array = _primitives(QRectF, boxes)
        painter.drawRects(*array.drawargs())


def fill_shaded(painter: QPainter, boxes: Floats, shades: Int64s, colours: list[QColor]) -> None:
    """The more surprising boxes lie on top, so that none is hidden where they crowd."""
    if len(boxes) > _CROWD:
        kept = topmost(boxes, shades)
        boxes, shades = boxes[kept], shades[kept]
    for shade in np.flatnonzero(np.bincount(shades)).tolist():
        fill_boxes(painter, boxes[shades == shade], colours[shade])


def draw_curve(painter: QPainter, x: Floats, y: Floats, colour: str, width: float) -> None:
    """A line that breaks at NaN. Qt draws short segments far faster than one wide path."""
    segments = np.column_stack((x[:-1], y[:-1], x[1:], y[1:]))
    segments = segments[~np.isnan(segments).any(axis=1)]
    if len(segments):
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(QPen(QColor(colour), width, c=Qt.PenCapStyle.SquareCap))
        array = _primitives(QLineF, segments)
        painter.drawLines(*array.drawargs())
        painter.restore()


def draw_key(
    painter: QPainter, area: QRectF, title: str, scale: ColourScale, theme: Theme, unscored: bool
) -> None:
    """The title at the left of `area`, and the shades with their ends in bits at its right."""
    metrics, colours = QFontMetricsF(painter.font()), shade_colours(theme, scale.diverging)
    digits = 2 if scale.diverging else 4
    low, high = f"predictable {scale.low:.{digits}g} ", f" {scale.high:.{digits}g}+ surprising"
    right = area.right() - metrics.horizontalAdvance(high) - 2
    left = right - _RAMP_WIDTH
    write(painter, area, high, theme.muted, RIGHT)
    before = QRectF(area.left(), area.top(), left - area.left(), area.height())
    taken = write(painter, before, low, theme.muted, RIGHT)
    for step, colour in enumerate(colours[1:]):
        painter.fillRect(
            QRectF(round(left) + _STEP * step, area.center().y() - 4, _STEP, 9), colour
        )
    if unscored:
        before.adjust(0, 0, -taken - 12, 0)
        taken = write(painter, before, "not scored", theme.muted, RIGHT) + 13
        swatch = QRectF(round(before.right() - taken), area.center().y() - 4, 9, 9)
        painter.fillRect(swatch, colours[0])
    write(painter, before.adjusted(0, 0, -taken - 12, 0), title, theme.text)


def draw_focus(painter: QPainter, area: QRectF, theme: Theme) -> None:
    """The frame that shows where the keys go."""
    painter.setClipping(False)
    painter.setPen(pen(mix(theme.plot, theme.accent, 0.6)))
    painter.setBrush(Qt.BrushStyle.NoBrush)
    painter.drawRect(area.adjusted(0, 0, -1, -1))


def title_height() -> int:
    return 2 * line_height() + 12


def draw_title(painter: QPainter, area: QRectF, lines: tuple[str, str], theme: Theme) -> None:
    """A figure's heading, and under it the run that made it."""
    line = QRectF(area.left(), area.top(), area.width(), line_height() + 3)
    font = QApplication.font()
    font.setBold(True)
    painter.setFont(font)
    write(painter, line, lines[0], theme.text)
    painter.setFont(small_font())
    write(painter, line.translated(0, line.height()), lines[1], theme.muted)


def _primitives(kind: type, rows: Floats) -> PrimitiveArray:
    """The result must outlive the call that draws it, as Qt gets only a pointer."""
    array = PrimitiveArray(kind, 4)
    array.resize(len(rows))
    array.ndarray()[:] = rows
    return array
