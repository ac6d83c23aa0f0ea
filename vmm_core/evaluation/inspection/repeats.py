"""A protein's repeats, found by comparing it with itself. No model or training takes part.

Each residue is scored by BLOSUM62 against the one `period` places on, for every period. A stretch
whose scores add up to more than chance would give is an ungapped alignment of the protein with
itself, judged by the statistics of Karlin and Altschul (1990).
"""

import math
from collections.abc import Iterator, Sequence
from typing import Final, NamedTuple

import numpy as np

from vmm_core.arrays import Codes, Int32s
from vmm_core.evaluation.inspection.series import runs
from vmm_core.models.match_residues import substitution_odds
from vmm_core.progress import check_cancelled

LONGEST_PROTEIN: Final = 100_000
LONGEST_PERIOD: Final = 400

_LAMBDA, _K = 0.3176, 0.134
"""Karlin and Altschul's constants for BLOSUM62 without gaps."""
_CHANCE = 0.01
"""How many alignments an unrelated protein of the same length may be expected to show."""
_CHANCE_NEARBY = 1.0
"""The same for those that lie within `_NEARBY` residues of one that passed."""
_NEARBY = 30
_LEAST_SLOPE = 0.25
_BREAK = 60
"""Unrelated pairs score about -1, and an insertion puts a period of them out of step. No
alignment bridges a fall in score that is greater than that by this much."""
_SHORTEST_SHOWN = 12


class Repeat(NamedTuple):
    """The positions `[start, stop)`, which resemble those `period` further on (or back, if < 0)."""

    start: int
    stop: int
    period: int
    bits: float
    """The score of the alignment that it comes from."""
    tandem: bool
    """Whether the copies follow one another, so that it holds all of them."""

    @property
    def simple(self) -> bool:
        """Whether it is a run of a few kinds of residue, and no repeat of a motif."""
        return abs(self.period) < 5


class _Alignment(NamedTuple):
    """The positions `[start, stop)` against those `period` further on."""

    start: int
    stop: int
    period: int
    bits: float

    def parts(self, rounded: bool = True) -> list[Repeat]:
        """If `rounded`, half a period is enough for a tandem, which takes in what lies between."""
        start, stop, period, bits = self
        if (1 + rounded) * (stop - start) >= period:
            return [Repeat(start, stop + period, period, bits, True)]
        return [
            Repeat(start, stop, period, bits, False),
            Repeat(start + period, stop + period, -period, bits, False),
        ]


def find_repeats(codes: Codes) -> list[Repeat]:
    """Stretches that do not overlap, in order. The cost is the length times the periods tried.

    >>> unit = np.array([18, 1, 6, 19, 12, 10, 4], np.int32)
    >>> [repeat[:3] for repeat in find_repeats(np.tile(unit, 6))]
    [(0, 42, 7)]
    """
    periods = range(1, min(LONGEST_PERIOD, len(codes) - _SHORTEST_SHOWN) + 1)
    if not periods or len(codes) > LONGEST_PROTEIN:
        return []
    trials = math.log2(len(codes) * len(periods))
    found = list(_alignments(codes, periods, trials - math.log2(_CHANCE_NEARBY)))
    sure = np.zeros(len(codes), bool)
    for part in (part for alignment in found for part in alignment.parts()):
        if part.bits >= trials - math.log2(_CHANCE):
            sure[max(0, part.start - _NEARBY) : part.stop + _NEARBY] = True
    kept = [a for a in found if all(sure[part.start : part.stop].any() for part in a.parts())]
    # A repeat also aligns at multiples of its period, about as well, so short periods go first.
    kept.sort(key=lambda a: -a.bits / a.period ** (1 / 3))
    return _share_out(kept, len(codes))


def main_period(repeats: Sequence[Repeat]) -> int | None:
    """The period of the strongest tandem repeat of a motif."""
    motifs = [repeat for repeat in repeats if repeat.tandem and not repeat.simple]
    return max(motifs, key=lambda repeat: repeat.bits).period if motifs else None


def _alignments(codes: Codes, periods: range, least_bits: float) -> Iterator[_Alignment]:
    scores = np.full((21, 21), -1, np.int32)
    scores[:20, :20] = np.rint(2 * np.log2(substitution_odds()))
    residues = np.where(codes < 0, 20, codes).astype(np.intp)
    rows, least = 21 * residues, (least_bits * math.log(2) + math.log(_K)) / _LAMBDA
    for period in periods:
        check_cancelled()
        pairs = scores.take(rows[:-period] + residues[period:])
        for start, stop, score in _best_stretches(pairs, least, period + _BREAK):
            yield _Alignment(start, stop, period, (_LAMBDA * score - math.log(_K)) / math.log(2))


def _best_stretches(scores: Int32s, least: float, fall: int) -> Iterator[tuple[int, int, int]]:
    """The best stretch of each excursion of best[i + 1] = max(0, best[i] + scores[i]).

    An excursion also ends where it has dropped by `fall`, and what follows is searched afresh.
    """
    due = [(0, len(scores))]
    while due:
        offset, end = due.pop()
        sums = np.zeros(end - offset + 1, np.int32)
        np.cumsum(scores[offset:end], out=sums[1:])
        best = sums - np.minimum.accumulate(sums)
        if best.max() < least:
            continue
        zeros = np.append(np.flatnonzero(best == 0), len(best))
        for k in np.flatnonzero(np.maximum.reduceat(best, zeros[:-1]) >= least).tolist():
            start, rise = offset + int(zeros[k]), best[zeros[k] : zeros[k + 1]]
            if broken := int(np.argmax(np.maximum.accumulate(rise) - rise >= fall)):
                due.append((start + broken, start + len(rise) - 1))
                rise = rise[:broken]
            rise = rise[: rise.argmax() + 1]
            # Lucky pairs carry an alignment past its true ends, at far less than its own slope.
            excess = rise - np.linspace(0, _LEAST_SLOPE * rise[-1], len(rise))
            last = int(excess.argmax())
            yield start + int(excess[:last].argmin()), start + last, int(rise[-1])


def _share_out(alignments: list[_Alignment], length: int) -> list[Repeat]:
    """Give each position to the first alignment that covers it."""
    free = np.ones(length, bool)
    shown = []
    for alignment in alignments:
        untouched = bool(free[alignment.start : alignment.stop + alignment.period].all())
        for repeat in alignment.parts(rounded=untouched):
            for first, last in runs(free[repeat.start : repeat.stop]):
                start, stop = repeat.start + first, repeat.start + last
                if stop - start >= _SHORTEST_SHOWN:
                    free[start:stop] = False
                    shown.append(_cut(repeat, start, stop))
    return sorted(shown)


def _cut(repeat: Repeat, start: int, stop: int) -> Repeat:
    """What is left of a tandem repeat may be too short to hold its copies."""
    if not repeat.tandem or 2 * (stop - start) >= 3 * repeat.period:
        return repeat._replace(start=start, stop=stop)
    later = start - repeat.start >= repeat.stop - stop
    return Repeat(start, stop, -repeat.period if later else repeat.period, repeat.bits, False)
