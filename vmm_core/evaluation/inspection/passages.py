"""The most surprising and the most predictable passages and bars."""

from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from vmm_core.arrays import Floats
from vmm_core.evaluation.inspection.notes import Bins
from vmm_core.evaluation.inspection.series import Series

Unit: TypeAlias = Literal["passages", "bars", "bar totals", "repeats"]

LISTED = 50


class Ranking(NamedTuple):
    """What to rank. Passages are `length` notes of music, or `length` symbols of anything else."""

    unit: Unit = "passages"
    surprising: bool = True
    length: int = 12


class Passage(NamedTuple):
    """The symbols, notes or bars `[start, stop)`, and the bits of the `scored` symbols or notes."""

    start: int
    stop: int
    scored: int
    bits: float

    @property
    def mean(self) -> float:
        return self.bits / self.scored


def rank_passages(series: Series, ranking: Ranking, most: int = LISTED) -> list[Passage]:
    """Wholly scored stretches that do not overlap, the most extreme first.

    >>> series = Series(np.array([1.0, 5, 4, 3, 0, 1]))
    >>> [passage.start for passage in rank_passages(series, Ranking(length=2))]
    [1, 3]
    """
    length = ranking.length
    sums = series.full_sums(length)
    # Each choice rules out fewer than 2 * length others, so this many candidates are enough.
    starts = _extremes(sums, ranking.surprising, 2 * length * most)
    passages: list[Passage] = []
    while starts.size and len(passages) < most:
        start = int(starts[0])
        passages.append(Passage(start, start + length, length, float(sums[start])))
        starts = starts[np.abs(starts - start) >= length]
    return passages


def rank_bars(bars: Bins, ranking: Ranking, most: int = LISTED) -> list[Passage]:
    """The bars of the first row that hold a scored note, by bits a note or by bits in all."""
    bits, scored = bars.bits[0], bars.scored[0]
    values = bars.means()[0] if ranking.unit == "bars" else np.where(scored > 0, bits, np.nan)
    chosen = _extremes(values, ranking.surprising, most).tolist()
    return [Passage(bar, bar + 1, int(scored[bar]), float(bits[bar])) for bar in chosen]


def _extremes(values: Floats, greatest: bool, most: int) -> np.typing.NDArray[np.intp]:
    """The indices of the most extreme values in order, and the earlier of two equal ones first."""
    known = np.flatnonzero(~np.isnan(values))
    keys = np.round(-values[known] if greatest else values[known], 6)
    if len(keys) > most:
        limit = np.partition(keys, most - 1)[most - 1]
        kept = np.append(np.flatnonzero(keys < limit), np.flatnonzero(keys == limit)[:most])
        known, keys = known[kept], keys[kept]
    return known[np.argsort(keys, kind="stable")[:most]]
