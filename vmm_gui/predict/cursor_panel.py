"""At the cursor: the symbol, the context that the model used, and what it expected."""

import math

from PySide6.QtWidgets import QVBoxLayout, QWidget

from vmm_core.evaluation.explain import Explanation, explain
from vmm_core.evaluation.inspection import readout
from vmm_core.evaluation.inspection.sequence import Inspection
from vmm_core.evaluation.scores import SequenceScore
from vmm_gui.predict.background import Latest
from vmm_gui.predict.distribution import Distribution
from vmm_gui.predict.field_split import FieldSplit
from vmm_gui.predict.painting import small_font
from vmm_gui.state import AppState
from vmm_gui.widgets.text import ElidedLabel

_ADVICE = "To see what is expected here, score the first part too."


class CursorPanel(QWidget):
    """The first explanation of a result trains its model again, so only one is sought at a time."""

    def __init__(self, state: AppState) -> None:
        super().__init__()
        self.place = ElidedLabel(role="heading")
        self.loss, self.detail, self.context = ElidedLabel(), ElidedLabel(), ElidedLabel()
        self.split, self.distribution = FieldSplit(state), Distribution(state)
        self._work = Latest(state.jobs, "Explaining")
        self._shown: Inspection | None = None
        self._index: int | None = None
        self._asked: tuple[SequenceScore, int] | None = None
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 4, 6, 0)
        layout.setSpacing(1)
        layout.addWidget(self.place)
        for widget in (self.loss, self.split, self.detail, self.context):
            widget.setFont(small_font())
            layout.addWidget(widget)
        layout.addWidget(self.distribution, 1)

    def display(self, shown: Inspection, index: int | None) -> None:
        self._shown, self._index = shown, index
        sequence, score = shown.sequence, shown.score
        if self._asked and self._asked[0] is not score:
            self._work.cancel()
            self.distribution.display(())
        self.place.setText(
            "At the cursor" if index is None else readout.place_text(sequence, index)
        )
        if index is None:
            self.loss.setText("Click a place, or use the arrow keys.")
            self.split.display(())
        else:
            total, shares = readout.note_split(shown, index)
            self.loss.setText(" · ".join(filter(None, (readout.loss_text(shown, index), total))))
            self.split.display(shares)
        if index is None or score is None or math.isnan(score.losses[index]):
            self._asked = None
            self._work.cancel()
            self._show_detail(_ADVICE if index is not None and index < shown.training else "")
            self.context.setText("")
            self.distribution.display(())
            return
        if not self._work.busy and self._asked != (score, index):
            self._ask(score, index)

    def _ask(self, score: SequenceScore, index: int) -> None:
        if not self.distribution.outcomes:
            self.context.setText("Working out what the model expected…")
        self._asked = (score, index)
        self._work.run(lambda: explain(score, index), self._answer)

    def _answer(self, explanation: Explanation | None) -> None:
        assert self._shown is not None and self._asked is not None and self._index is not None
        if self._asked[1] != self._index:
            self._ask(self._asked[0], self._index)
        if explanation is None:
            return
        sequence, (index, probabilities, length, source) = self._shown.sequence, explanation
        self.context.setText(readout.context_text(sequence, index, length))
        self.distribution.display(readout.outcomes(sequence, index, probabilities))
        self._show_detail(readout.resemblance_text(sequence, source) if source else "")

    def _show_detail(self, text: str) -> None:
        self.detail.setText(text)
        self.detail.setVisible(bool(text))
