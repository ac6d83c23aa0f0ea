"""The predictor of `match` for any alphabet, where symbols match only themselves."""

from typing import Final

import numpy as np

from vmm_core.arrays import END, Codes, Floats
from vmm_core.models.match_index import Signed, sign
from vmm_core.models.match_predictor import PointerPredictor, Report, empty_report
from vmm_core.models.match_voters import no_voters
from vmm_core.models.match_votes import RESTART, Electorate, Minutes, Pairs, follow_votes
from vmm_core.models.match_weights import learn_weights, usual_weights
from vmm_core.progress import cancel_flag, check_cancelled

DISCOUNT: Final = 0.9
MOST_HELD_OUT: Final = 8192
FEWEST_HELD_OUT: Final = 16


def train_on_symbols(training: Codes, size: int, seats: int) -> "SymbolPredictor":
    """Learn the weights of the votes on the last fifth of the data, then index all of it."""
    weights, held = usual_weights(), min(len(training) // 5, MOST_HELD_OUT)
    if held >= FEWEST_HELD_OUT:
        rest = np.append(training[:-held], np.int32(END))
        weights = learn_weights(
            SymbolPredictor(rest, size, seats, weights).minutes(training[-held:])
        )
    return SymbolPredictor(training, size, seats, weights)


class SymbolPredictor(PointerPredictor):
    def __init__(self, training: Codes, size: int, seats: int, weights: Floats) -> None:
        super().__init__(training, np.arange(1, size + 1))
        self._model = Electorate(self._index, _count_pairs(training, size), weights)
        self._seats = seats

    def minutes(self, codes: Codes) -> Minutes:
        """The votes on each code."""
        minutes = self._blank_minutes(len(codes))
        report = empty_report(len(codes), len(codes), len(self._marks))
        self._vote(sign(codes, self._marks), 0, report, minutes)
        return minutes

    def _follow(self, query: Signed, first: int, report: Report) -> None:
        self._vote(query, first - first % RESTART, report, self._blank_minutes(0))

    def _vote(self, query: Signed, start: int, report: Report, minutes: Minutes) -> None:
        voters, extra = no_voters(self._seats, len(self._marks)), np.zeros(len(self._marks))
        follow_votes(self._model, query, start, voters, extra, report, minutes, cancel_flag())

    def _blank_minutes(self, positions: int) -> Minutes:
        shape = (positions, len(no_voters(self._seats, 0).place))
        return Minutes(np.full(shape, -1, np.int32), np.zeros(shape, np.uint8), np.ones(positions))


def _count_pairs(training: Codes, size: int) -> Pairs:
    """Interpolated Kneser-Ney of order 1. A symbol that begins a run has the context `size`."""
    scored = np.flatnonzero(training >= 0)
    before = training[scored - 1].astype(np.int64)  # A packed array ends with a negative code.
    keys = np.where(before < 0, size, before) * size + training[scored]
    keys, counts = np.unique(keys, return_counts=True)
    check_cancelled()
    row, symbol = np.divmod(keys, size)
    single = np.bincount(symbol, minlength=size).astype(np.float64) + 0.5
    single /= single.sum()
    totals = np.bincount(row, counts, size + 1) + 1
    first = np.searchsorted(row, np.arange(size + 2))
    escape = (1 + DISCOUNT * np.diff(first)) / totals
    share = (counts - DISCOUNT) / totals[row]
    return Pairs(single, float(-single @ np.log2(single)), escape, first, symbol, share)
