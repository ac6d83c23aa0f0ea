"""What the views of one sequence and of a whole piece share."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QSplitter, QVBoxLayout, QWidget

from vmm_gui.predict.navigator import Navigator
from vmm_gui.predict.passage_table import PassageTable
from vmm_gui.state import AppState

FIGURE_WIDTH = 900


class PlotView(QWidget):
    """A plot above, and below it what lies at the cursor beside the table of passages."""

    def __init__(self, state: AppState) -> None:
        super().__init__()
        self.state = state
        self.navigator = Navigator(self)
        self.passages = PassageTable(state)

    def lay_out(self, plots: list[QWidget], at_cursor: QWidget) -> None:
        below = QSplitter(Qt.Orientation.Horizontal)
        below.addWidget(at_cursor)
        below.addWidget(self.passages)
        below.setSizes([1000, 950])
        self.splitter = QSplitter(Qt.Orientation.Vertical)
        for splitter in (below, self.splitter):
            splitter.setHandleWidth(2)
        for number, widget in enumerate([*plots, below]):
            self.splitter.addWidget(widget)
            self.splitter.setCollapsible(number, widget is below)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.splitter)

    def share_height(self, percents: list[int]) -> None:
        """Divide among the plots what the tables below them leave."""
        self.splitter.setSizes([*(72 * percent for percent in percents), 2800])

    def figure(self, title: tuple[str, str]) -> QWidget:
        """A hidden widget that draws what is in view for print: titled, light, with no cursor."""
        raise NotImplementedError
