"""pyqtgraph in the colours of the theme."""

# pyqtgraph binds to whichever Qt is imported first.
from PySide6.QtGui import QColor  # isort: skip

import pyqtgraph as pg

from vmm_gui.theme import Theme


def style_plot(plot: pg.PlotItem, theme: Theme) -> None:
    """Colour a plot's axes and their labels, and take away pyqtgraph's own menu and button."""
    plot.setMenuEnabled(False)
    plot.hideButtons()
    for side in ("left", "bottom", "right", "top"):
        axis = plot.getAxis(side)
        axis.enableAutoSIPrefix(False)
        axis.setPen(pg.mkPen(theme.grid))
        axis.setTickPen(pg.mkPen(theme.muted))
        axis.setTextPen(pg.mkPen(theme.muted))


def loss_colours(theme: Theme) -> pg.ColorMap:
    """The ramp from predictable, at 0, to surprising, at 1."""
    return pg.ColorMap(None, list(theme.loss))


def series_colour(theme: Theme, index: int) -> str:
    return theme.series[index % len(theme.series)]


def translucent(colour: str, opacity: float) -> QColor:
    result = QColor(colour)
    result.setAlphaF(opacity)
    return result
