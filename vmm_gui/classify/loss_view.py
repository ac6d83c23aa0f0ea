"""Why one item went to its class: a verdict in words, and its loss under two classes' models."""

from typing import NamedTuple

import numpy as np
from PySide6.QtCore import Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QToolButton, QVBoxLayout, QWidget

from vmm_core.encodings.describe import describe_position
from vmm_core.evaluation.classification.explain import Curve, Verdict, explain, judge
from vmm_core.evaluation.classification.items import Item
from vmm_core.progress import Progress
from vmm_gui.classify.loss_plot import VIEWS, LossPlot
from vmm_gui.classify.shown import Shown
from vmm_gui.classify.wording import describe_verdict, short
from vmm_gui.state import AppState
from vmm_gui.widgets.actions import make_action
from vmm_gui.widgets.plots import series_colour
from vmm_gui.widgets.text import ElidedLabel, plain_label

_HINT = "Point or use ← → to read; scroll or + − to zoom."
_BLIND = "Lower fits better; the dotted line is a blind guess. "


class Explained(NamedTuple):
    curves: tuple[Curve, Curve]
    sources: tuple[Item | None, ...]
    """The training item that each curve leans on most, if its model names any."""
    verdict: Verdict


class LossView(QWidget):
    """`explained` is None while there is nothing to show."""

    changed = Signal()
    """`explained`."""

    def __init__(self, state: AppState) -> None:
        super().__init__()
        self.explained: Explained | None = None
        self.wanted: tuple[Shown, int] | None = None
        """The group, and the row in its results, that is shown or on its way."""
        self._state = state
        self.title = ElidedLabel(role="heading")
        self.view = QComboBox()
        self.view.setAccessibleName("What to plot")
        self.view.addItems(VIEWS)
        self.close_button = QToolButton()
        self.close_button.setDefaultAction(make_action(self, "Close", self.clear))
        self.verdict = plain_label()
        self.keys = (ElidedLabel(), ElidedLabel())
        self.plot = LossPlot(state)
        self.readout = ElidedLabel(role="muted")
        self.figure = QWidget()
        """The plot with its verdict and keys, as it is exported."""
        self._lay_out()
        self.view.currentIndexChanged.connect(self._draw)
        self.plot.pointed.connect(self._read)
        state.theme_changed.connect(self._draw)

    def display(self, shown: Shown, row: int) -> None:
        """Train the two models again in the background, and plot an item under them."""
        wanted = (shown, row)
        if wanted == self.wanted:
            return
        self.wanted = wanted

        def work(_: Progress) -> Explained:
            curves = explain(*shown, row)
            sources = tuple(curve.main_source() for curve in curves)
            return Explained(curves, sources, judge(*shown, row, curves))

        def show(explained: Explained) -> None:
            if wanted is self.wanted:
                self.explained = explained
                self.verdict.setText(describe_verdict(shown.dataset, explained.verdict))
                self._draw()
                self.changed.emit()
                self._make_room()

        self._state.jobs.start("Explaining", work, show, key="classify/explain")

    def clear(self) -> None:
        self.explained = self.wanted = None
        self.changed.emit()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._make_room()

    def _make_room(self) -> None:
        """A splitter does not know that wrapped text needs more height."""
        self.verdict.setMinimumHeight(0)
        self.verdict.setMinimumHeight(max(self.verdict.heightForWidth(self.figure.width()), 0))

    def _lay_out(self) -> None:
        top, keys = QHBoxLayout(), QHBoxLayout()
        top.setSpacing(4)
        top.addWidget(self.title, 1)
        top.addWidget(self.view)
        top.addWidget(self.close_button)
        keys.setSpacing(16)
        for key in self.keys:
            keys.addWidget(key)
        keys.addStretch()
        inner = QVBoxLayout(self.figure)
        inner.setContentsMargins(0, 0, 0, 0)
        inner.setSpacing(3)
        inner.addWidget(self.verdict)
        inner.addLayout(keys)
        inner.addWidget(self.plot, 1)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(12, 4, 12, 4)
        layout.setSpacing(2)
        layout.addLayout(top)
        layout.addWidget(self.figure, 1)
        layout.addWidget(self.readout)

    def _draw(self) -> None:
        if self.explained is None:
            return
        curves, sources, verdict = self.explained
        self.title.setText(curves[0].item.header)
        self.readout.setText(_BLIND * (self.view.currentText() != VIEWS[2]) + _HINT)
        for number, (key, curve, source) in enumerate(zip(self.keys, curves, sources, strict=True)):
            leaning = f", most like {source.name}" if source else ""
            line, name = "━╍"[number] * 2, short(curve.label, 12)
            key.setText(f"{line} {name} ({curve.role}): {curve.bits:,.1f} bits{leaning}")
            key.setStyleSheet(f"QLabel {{ color: {series_colour(self._state.theme, number)}; }}")
        self.plot.draw(curves, verdict, self.view.currentText())

    def _read(self, position: int) -> None:
        if (explained := self.explained) is None:
            return
        item = explained.curves[0].item
        sequence, index = item.locate(position)
        if index == len(sequence):
            return
        place = describe_position(sequence, index)
        if len(item.sequences) > 1:
            place = f"{sequence.name}, {place}"

        def describe(_: Progress) -> str:
            pairs = zip(explained.curves, explained.sources, strict=True)
            return "; ".join(_at(curve, position, source is not None) for curve, source in pairs)

        def show(text: str) -> None:
            if explained is self.explained:
                self.readout.setText(f"{place}: {text}")

        self._state.jobs.start("Explaining", describe, show, key="classify/cursor", quiet=True)


def _at(curve: Curve, position: int, names_sources: bool) -> str:
    if np.isnan(curve.losses[position]):
        return f"not scored under {short(curve.label)}"
    text = f"{curve.losses[position]:.2f} bits under {short(curve.label)}"
    source = curve.source(position) if names_sources else None
    return f"{text} (from {source[0].name} at {source[1] + 1})" if source else text
