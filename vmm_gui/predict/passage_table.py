"""The most surprising or most predictable passages, as a table that jumps to them."""

from collections.abc import Callable

from PySide6.QtCore import QSignalBlocker, Signal
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QSpinBox, QVBoxLayout, QWidget

from vmm_core.evaluation.inspection.passages import Ranking, Unit
from vmm_core.evaluation.inspection.ranked import Ranked
from vmm_gui.predict.background import Latest
from vmm_gui.predict.ranked_table import RankedTable
from vmm_gui.state import AppState
from vmm_gui.widgets.text import tooltip

BAR_UNITS: dict[str, Unit] = {"bars, by mean": "bars", "bars, by total": "bar totals"}
_ORDERS = ("Most surprising", "Most predictable")
_REPEATS = "Repeats"


class PassageTable(QWidget):
    chosen = Signal(object)
    """The `Row` to jump to."""

    def __init__(self, state: AppState) -> None:
        super().__init__()
        self._work = Latest(state.jobs, "Ranking")
        self._rank: Callable[[Ranking], Ranked] | None = None
        self._size = 0
        self._units: dict[str, Unit] = {}
        self.order, self.unit, self.length = QComboBox(), QComboBox(), QSpinBox()
        self.order.setAccessibleName("What to list")
        self.unit.setAccessibleName("What to rank")
        self.unit.setToolTip(
            tooltip(
                "A bar’s mean is its bits a note. Its total also grows with its number of notes."
            )
        )
        for combo in (self.order, self.unit):
            combo.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.length.setRange(1, 1000)
        self.length.setKeyboardTracking(False)
        self.length.setAccessibleName("Length of a passage")
        self.length.setToolTip("The length of a passage")
        self.table = RankedTable("Passages")
        self._lay_out()
        self.order.currentIndexChanged.connect(self._refresh)
        self.unit.currentIndexChanged.connect(self._refresh)
        self.length.valueChanged.connect(self._refresh)
        self.table.reached.connect(self.chosen)
        self.table.picked.connect(self.chosen)

    def display(
        self,
        rank: Callable[[Ranking], Ranked],
        units: dict[str, Unit],
        length: int,
        size: int,
        *,
        repeats: bool = False,
    ) -> None:
        """`length` is the usual length of a passage, and `size` the symbols to go through."""
        self._rank, self._size = rank, size
        if units != self._units:
            self._units = units
            with QSignalBlocker(self.order), QSignalBlocker(self.unit), QSignalBlocker(self.length):
                self.order.clear()
                self.order.addItems([*_ORDERS, *[_REPEATS] * repeats])
                self.unit.clear()
                self.unit.addItems(list(units))
                self.length.setValue(length)
        self.table.fill(Ranked(self.table.columns, ()))
        self._refresh()

    def _lay_out(self) -> None:
        controls = QHBoxLayout()
        controls.setSpacing(4)
        for control in (self.order, self.length, self.unit):
            controls.addWidget(control)
        controls.addStretch()
        layout = QVBoxLayout(self)
        layout.setContentsMargins(5, 4, 0, 0)
        layout.setSpacing(3)
        layout.addLayout(controls)
        layout.addWidget(self.table)

    def _refresh(self) -> None:
        if rank := self._rank:
            repeats = self.order.currentText() == _REPEATS
            unit = "repeats" if repeats else self._units[self.unit.currentText()]
            ranking = Ranking(unit, self.order.currentIndex() == 0, self.length.value())
            self.length.setVisible(unit == "passages")
            self.unit.setVisible(len(self._units) > 1)
            self.length.setSuffix("" if len(self._units) > 1 else f" {self.unit.currentText()}")
            self._work.run(lambda: rank(ranking), self.table.fill, self._size)
