"""What the two predictors of `match` share: one kernel each yields losses, traces and sources."""

from abc import abstractmethod
from typing import NamedTuple

import numpy as np

from vmm_core.arrays import Codes, Floats, Int32s, Int64s, sequence_starts
from vmm_core.models.match_index import MARGIN, Signed, build_index, sign
from vmm_core.models.predictor import Prediction, Predictor, Source, Trace


class Report(NamedTuple):
    """What a kernel writes. All but the losses are for the positions from `detailed` on."""

    losses: Floats
    detailed: int
    entropy: Floats
    """Like `context_length`, it begins with position `detailed`."""
    context_length: Int32s
    last: Floats
    """The distribution at the last position."""
    lead: Floats
    """The place in the index's text that leads the last prediction, and its share of it."""


def empty_report(length: int, detailed: int, size: int) -> Report:
    losses, entropy = np.full(length, np.nan), np.full(length - detailed, np.nan)
    lengths = np.zeros(length - detailed, np.int32)
    return Report(losses, detailed, entropy, lengths, np.zeros(size), np.zeros(2))


class PointerPredictor(Predictor):
    """A predictor that keeps weighted pointers into its training sequences."""

    def __init__(self, training: Codes, marks: Int64s) -> None:
        self._marks = marks
        self._index = build_index(training, marks)
        self._starts = sequence_starts(training) + MARGIN

    def losses(self, codes: Codes) -> Floats:
        return self._report(codes, 0, len(codes)).losses

    def trace(self, codes: Codes) -> Trace:
        report = self._report(codes, 0, 0)
        return Trace(report.losses, report.entropy, report.context_length)

    def predict(self, context: Codes) -> Prediction:
        borders = np.flatnonzero(context < 0)
        run = context[borders[-1] + 1 :] if borders.size else context
        codes = np.append(run, np.int32(0))
        report = self._report(codes, len(run), len(run))
        length, source = int(report.context_length[0]), None
        if length:
            place, share = report.lead.tolist()
            sequence = int(np.searchsorted(self._starts, place, "right")) - 1
            source = Source(sequence, int(place - self._starts[sequence]), share)
        return Prediction(report.last, length, source)

    def _report(self, codes: Codes, first: int, detailed: int) -> Report:
        report = empty_report(len(codes), detailed, len(self._marks))
        self._follow(sign(codes, self._marks), first, report)
        return report

    @abstractmethod
    def _follow(self, query: Signed, first: int, report: Report) -> None:
        """Fill in the report for the scored positions from `first`, which is in the first run."""
