"""The cross-validated value of every candidate that tuning tried."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QVBoxLayout, QWidget

from vmm_core.models.registry import model_class
from vmm_core.models.settings import Settings, Value, format_settings, format_value
from vmm_gui.state import AppState
from vmm_gui.widgets.plots import series_colour, style_plot
from vmm_gui.widgets.text import markup, plain_label
from vmm_gui.wording import describe_settings

import pyqtgraph as pg  # isort: skip

_SYMBOLS = ("o", "s", "t", "d", "t1", "p", "h")


def varied(candidates: Sequence[Settings]) -> dict[str, list[Value]]:
    """The values of each setting that differs between candidates, the longest list first."""
    values = {name: sorted({c[name] for c in candidates}) for name in candidates[0]}
    names = sorted(values, key=lambda name: -len(values[name]))
    return {name: values[name] for name in names if len(values[name]) > 1}


def winner_text(candidates: Sequence[Settings], best: int, algorithm: str = "") -> str:
    """The winner's values of the settings that were searched: in words, given the algorithm."""
    names = varied(candidates) or candidates[best]
    chosen = {name: value for name, value in candidates[best].items() if name in names}
    return (
        describe_settings(algorithm, chosen, every=True) if algorithm else format_settings(chosen)
    )


class TuningPlot(QWidget):
    """One setting runs along the axis, and a second has a line for each of its values.

    Where more were searched, the lines hold those at the winner's values, and every other
    candidate is a faint dot.
    """

    def __init__(self, state: AppState) -> None:
        super().__init__()
        self._state = state
        self._candidates: Sequence[Settings] = ()
        self._values = np.empty(0)
        self._best, self._quantity, self._algorithm = 0, "", ""
        self._labels: dict[str, str] = {}
        self.verdict = plain_label()
        self.along = QComboBox()
        self.along.setAccessibleName("Setting along the axis")
        self.along.setToolTip("The setting that runs along the axis")
        self.along.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self._along_label = plain_label("Plot against", "muted", wrap=False)
        self.view = pg.GraphicsLayoutWidget()
        self.plot = self.view.addPlot(enableMenu=False)
        self.plot.setMouseEnabled(False, False)
        self._legend = pg.LegendItem(verSpacing=-4)
        self.view.addItem(self._legend)
        self.view.ci.layout.setColumnStretchFactor(0, 100)
        top = QHBoxLayout()
        top.addWidget(self.verdict, 1)
        top.addWidget(self._along_label)
        top.addWidget(self.along)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addLayout(top)
        layout.addWidget(self.view, 1)
        self.along.currentIndexChanged.connect(self._draw)
        state.theme_changed.connect(self._draw)
        self._draw()

    def show_tuning(
        self,
        algorithm: str,
        candidates: Sequence[Settings],
        values: Sequence[float],
        best: int,
        quantity: str = "Cross-validated loss (bits per symbol)",
    ) -> None:
        """Plot a value for each candidate. `quantity` labels the vertical axis."""
        self._candidates, self._values = candidates, np.asarray(values, float)
        self._best, self._quantity = best, quantity
        self._labels = {s.name: s.label for s in model_class(algorithm).settings}
        self._algorithm, winner = algorithm, winner_text(candidates, best, algorithm)
        self.verdict.setText(f"The best of {len(candidates)}, at {values[best]:.4g}: {winner}")
        with QSignalBlocker(self.along):
            self.along.clear()
            for name in varied(candidates):
                self.along.addItem(self._labels[name], name)
        for widget in (self._along_label, self.along):
            widget.setVisible(self.along.count() > 1)
        self._draw()

    def _draw(self) -> None:
        theme = self._state.theme
        self.view.setBackground(theme.plot)
        style_plot(self.plot, theme)
        self.plot.clear()
        self._legend.clear()
        self._legend.setLabelTextColor(theme.text)
        if not self.along.count():
            return
        axes = varied(self._candidates)
        along = self.along.currentData()
        ticks = axes.pop(along)
        x = np.array([ticks.index(candidate[along]) for candidate in self._candidates])
        self.plot.getAxis("bottom").setTicks([list(enumerate(map(format_value, ticks)))])
        self.plot.setLabel("bottom", markup(self._labels[along]))
        self.plot.setLabel("left", markup(self._quantity))
        dots = self.plot.plot(
            x, self._values, pen=None, symbol="o", symbolSize=4, symbolPen=None,
            symbolBrush=theme.muted,
        )  # fmt: skip
        for number, (name, members) in enumerate(self._lines(list(axes)).items()):
            members.sort(key=x.__getitem__)
            colour = series_colour(theme, number)
            line = self.plot.plot(
                x[members], self._values[members], pen=pg.mkPen(colour, width=2), antialias=True,
                symbol=_SYMBOLS[number % len(_SYMBOLS)], symbolSize=7, symbolPen=None,
                symbolBrush=colour,
            )  # fmt: skip
            if name:
                self._legend.addItem(line, markup(name))
        ring = self.plot.plot(
            [x[self._best]], [self._values[self._best]], pen=None, symbol="o", symbolSize=17,
            symbolPen=pg.mkPen(theme.text, width=2), symbolBrush=None,
        )  # fmt: skip
        self._legend.addItem(ring, "winner")
        if len(axes) > 1:
            self._legend.addItem(dots, "other candidates")
        self._legend.setMaximumHeight(24 * len(self._legend.items))
        self.plot.autoRange(padding=0.07)

    def _lines(self, others: list[str]) -> dict[str, list[int]]:
        """The candidates on each line, by the line's name."""
        winner = self._candidates[self._best]
        lines = defaultdict(list)
        for index, candidate in enumerate(self._candidates):
            if all(candidate[name] == winner[name] for name in others[1:]):
                own = {name: candidate[name] for name in others[:1]}
                lines[describe_settings(self._algorithm, own, every=True)].append(index)
        return lines
