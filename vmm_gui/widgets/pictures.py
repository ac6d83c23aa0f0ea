"""Saving a plot, or any other widget, as PNG or SVG."""

from collections.abc import Callable

from PySide6.QtCore import QBuffer, QPoint, QRectF, QSize
from PySide6.QtGui import QImage, QPaintDevice, QPainter
from PySide6.QtSvg import QSvgGenerator
from PySide6.QtWidgets import QGraphicsView, QWidget

from vmm_core.files import atomic_write
from vmm_core.progress import Progress
from vmm_gui.state import AppState
from vmm_gui.widgets.dialogs import ask_save, write_in_background

_SCALE = 2
"""Pixels of a PNG file for each one on the screen, which is enough for print."""


def export_picture(widget: QWidget, state: AppState, name: str) -> None:
    """Ask for a file, draw the widget as it looks now, and write that in the background."""
    path = ask_save(widget, "Export as picture", name, ("PNG image (*.png)", "SVG drawing (*.svg)"))
    if not path:
        return
    content = _svg(widget, name) if path.lower().endswith(".svg") else _png(widget)

    def write(progress: Progress) -> None:
        with atomic_write(path) as stream:
            stream.write(content())
            progress.check()

    write_in_background(state, path, write)


def _png(widget: QWidget) -> Callable[[], bytes]:
    image = QImage(_size(widget) * _SCALE, QImage.Format.Format_RGB32)
    image.setDevicePixelRatio(_SCALE)
    _paint(widget, image)

    def compress() -> bytes:
        buffer = QBuffer()
        image.save(buffer, "PNG")  # type: ignore[call-overload]
        return bytes(buffer.data().data())

    return compress


def _svg(widget: QWidget, title: str) -> Callable[[], bytes]:
    buffer = QBuffer()
    # Version 1.1 has clip paths, without which a zoomed curve would run over its axes.
    generator = QSvgGenerator(QSvgGenerator.SvgVersion.Svg11)
    generator.setOutputDevice(buffer)
    generator.setResolution(widget.logicalDpiX())
    generator.setSize(_size(widget))
    generator.setViewBox(QRectF(QPoint(), _size(widget)))
    generator.setTitle("".join(filter(str.isprintable, title)))
    generator.setDescription("Made with VMM Workbench")
    _paint(widget, generator)
    content = bytes(buffer.data().data())
    return lambda: content


def _size(widget: QWidget) -> QSize:
    return widget.viewport().size() if isinstance(widget, QGraphicsView) else widget.size()


def _paint(widget: QWidget, device: QPaintDevice) -> None:
    area = QRectF(QPoint(), _size(widget))
    with QPainter(device) as painter:
        painter.fillRect(area, widget.palette().base())
        if isinstance(widget, QGraphicsView):
            painter.setRenderHints(widget.renderHints())
            widget.render(painter, area, widget.viewport().rect())
        else:
            widget.render(painter, QPoint())
