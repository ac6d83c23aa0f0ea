"""Drawing rows of a wrapped sequence, on the screen or in a figure."""

import functools
import math
from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QImage, QPainter, QPainterPath, QStaticText

from vmm_core.arrays import Int64s
from vmm_core.evaluation.inspection.readout import glyphs
from vmm_core.evaluation.inspection.sequence import Inspection
from vmm_core.evaluation.inspection.wrapping import (
    LEAST_LETTER,
    SMOOTHING,
    Size,
    Wrapping,
    cell_scale,
    cell_values,
    wrap,
)
from vmm_gui.predict.look import LONGEST_ROW, Look
from vmm_gui.predict.painting import (
    RIGHT,
    draw_key,
    fill_shaded,
    fixed_font,
    ink_on,
    line_height,
    repeat_colour,
    shade_colours,
    small_font,
    write,
)
from vmm_gui.style import mix

_RIGHT_MARGIN = 14
_WIDEST_TOKEN = 80


@dataclass(frozen=True)
class Cells:
    """A key on the first line, and under it rows that start with their position."""

    shown: Inspection
    look: Look
    width: float
    height: float
    period: int | None
    """Of the repeat whose copies are to line up."""

    @functools.cached_property
    def area(self) -> QRectF:
        widths = map(
            QFontMetricsF(small_font()).horizontalAdvance,
            ("Overview", f"{len(self.shown.sequence):,}"),
        )
        left, top = round(max(widths)) + 15, line_height() + 6
        return QRectF(
            left, top, max(self.width - left - _RIGHT_MARGIN, 20), max(self.height - top - 2, 10)
        )

    @functools.cached_property
    def letter(self) -> Size:
        metrics = QFontMetricsF(fixed_font())
        width = metrics.horizontalAdvance("D") + (self.shown.sequence.kind == "fasta")
        if self.shown.sequence.kind == "tokens":
            tokens = glyphs(self.shown.sequence, 0, 500)
            width = min(max(map(metrics.horizontalAdvance, tokens)) + 6, _WIDEST_TOKEN)
        return Size(width, line_height() - 2)

    @functools.cached_property
    def wrapping(self) -> Wrapping:
        room, row = Size(self.area.width(), self.area.height()), min(self.look.row, LONGEST_ROW)
        length = len(self.shown.sequence)
        return wrap(length, room, self.letter, self.period, max(row, 0), self.look.whole)

    @property
    def rows_in_view(self) -> int:
        return max(1, int(self.area.height() / self.wrapping.cell.height + 1e-6))

    @property
    def _shrink(self) -> float:
        cell = self.wrapping.cell
        return min(cell.width / self.letter.width, cell.height / self.letter.height)

    @property
    def legible(self) -> bool:
        return self._shrink >= LEAST_LETTER

    def box(self, index: int, first_row: int) -> QRectF:
        (row, column), (width, height) = divmod(index, self.wrapping.columns), self.wrapping.cell
        corner = QPointF(column * width, (row - first_row) * height) + self.area.topLeft()
        return QRectF(corner.x(), corner.y(), width, height)

    def outline(self, first: int, last: int, first_row: int) -> QPainterPath:
        """Around the cells from `first` to `last`, as around selected text."""
        a, b = self.box(first, first_row), self.box(last, first_row)
        path = QPainterPath()
        if a.top() == b.top():
            path.addRect(a.united(b))
            return path
        left, right = self.area.left(), self.box(self.wrapping.columns - 1, 0).right()
        xs = (a.left(), right, right, b.right(), b.right(), left, left, a.left())
        ys = np.clip((a.top(), b.top(), b.bottom(), a.bottom()), -9, self.height + 9).repeat(2)
        path.addPolygon([QPointF(x, y) for x, y in zip(xs, ys.tolist(), strict=True)])
        path.closeSubpath()
        return path

    def index_at(self, point: QPointF, first_row: int) -> int | None:
        columns, _, (width, height) = self.wrapping
        offset = point - self.area.topLeft()
        row, column = math.floor(offset.y() / height), math.floor(offset.x() / width)
        index = (first_row + row) * columns + column
        inside = 0 <= row < self.rows_in_view and 0 <= column < columns
        return index if inside and index < len(self.shown.sequence) else None

    def draw(self, painter: QPainter, first_row: int) -> None:
        shown, theme, (columns, _, cell) = self.shown, self.look.theme, self.wrapping
        start = first_row * columns
        stop = min(len(shown.sequence), start + self.rows_in_view * columns)
        scale = cell_scale(shown, self.look.smooth)
        shades = scale.shades(cell_values(shown, self.look.smooth, start, stop))
        colours = shade_colours(theme, scale.diverging)
        if not shown.score:
            colours = [QColor(mix(theme.plot, theme.training, 0.3))]
        painter.setFont(small_font())
        heading = QRectF(self.area.left(), 4, self.area.width(), line_height())
        if shown.score:
            draw_key(painter, heading, self._title(), scale, theme, bool(shown.training))
        else:
            write(painter, heading, self._title(), theme.text)
        every = math.ceil((line_height() - 3) / cell.height)
        for index in range(start, stop, columns * every):
            box = self.box(index, first_row)
            label = QRectF(0, box.top(), self.area.left() - 7, cell.height)
            write(painter, label, f"{index + 1:,}", theme.muted, RIGHT)
        if self.legible:
            self._draw_letters(painter, shades, colours, glyphs(shown.sequence, start, stop))
            self._underline_repeats(painter, first_row, start, stop)
        elif shades.size:
            self._draw_image(painter, shades, colours)

    def _title(self) -> str:
        shown, columns = self.shown, self.wrapping.columns
        words = [f"{columns:,} a row"]
        if self.period and not columns % self.period:
            words = [f"{columns:,} a row ({columns // self.period} × {self.period})"]
        if shown.score:
            window = shown.losses.window or SMOOTHING
            words.insert(0, f"Bits, mean of {window}" if self.look.smooth else "Bits")
        return " · ".join(words)

    def _draw_letters(
        self, painter: QPainter, shades: Int64s, colours: list[QColor], letters: list[str]
    ) -> None:
        columns, _, (width, height) = self.wrapping
        row, column = np.divmod(np.arange(len(shades)), columns)
        left, right = np.round(self.area.left() + np.array((column, column + 1)) * width)
        top, bottom = np.round(self.area.top() + np.array((row, row + 1)) * height)
        boxes = np.column_stack((left, top, right - left, bottom - top - (height > 11)))
        fill_shaded(painter, boxes, shades, colours)
        font = fixed_font()
        font.setPointSizeF(font.pointSizeF() * min(1, 1.1 * self._shrink))
        painter.setFont(font)
        texts = {letter: _centred(letter, font, width) for letter in set(letters)}
        centres = (boxes[:, :2] + boxes[:, 2:] / 2).tolist()
        for shade in np.unique(shades).tolist():
            painter.setPen(ink_on(colours[shade]))
            for at in np.flatnonzero(shades == shade).tolist():
                text, offset = texts[letters[at]]
                painter.drawStaticText(QPointF(*centres[at]) - offset, text)

    def _underline_repeats(self, painter: QPainter, first_row: int, start: int, stop: int) -> None:
        columns, colour = self.wrapping.columns, repeat_colour(self.look.theme)
        for repeat in self.shown.repeats:
            first, end = max(repeat.start, start), min(repeat.stop, stop)
            while first < end:
                last = min(end, first - first % columns + columns) - 1
                box = self.box(first, first_row).united(self.box(last, first_row))
                painter.fillRect(
                    QRectF(box.left(), round(box.bottom()) - 2, box.width(), 2), colour
                )
                first = last + 1

    def _draw_image(self, painter: QPainter, shades: Int64s, colours: list[QColor]) -> None:
        columns, _, (width, height) = self.wrapping
        rgba = np.array([colour.rgba() for colour in colours], np.uint32)
        pixels = np.pad(rgba[shades], (0, -len(shades) % columns))
        rows = len(pixels) // columns
        image = QImage(pixels.data, columns, rows, QImage.Format.Format_ARGB32)
        target = QRectF(self.area.left(), self.area.top(), columns * width, rows * height)
        # Enlarged here, since an SVG viewer would blur the cells into one another.
        painter.drawImage(target, image.scaled((target.size() * 2).toSize()))


def _centred(letter: str, font: QFont, width: float) -> tuple[QStaticText, QPointF]:
    """The text, and the way from its corner to its middle."""
    metrics = QFontMetricsF(font)
    if len(letter) > 1:
        letter = metrics.elidedText(letter, Qt.TextElideMode.ElideRight, width)
    text = QStaticText(letter)
    text.setTextFormat(Qt.TextFormat.PlainText)
    return text, QPointF(metrics.horizontalAdvance(letter), metrics.height()) / 2
