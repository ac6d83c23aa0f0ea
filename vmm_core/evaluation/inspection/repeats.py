"""Signs of repetition: a sequence's period, and where it resembles its training data."""

import math
from typing import NamedTuple

import numpy as np

from vmm_core.arrays import Codes
from vmm_core.evaluation.inspection.series import Series, runs

PROTEIN_BACKGROUND = 4.19
"""The entropy in bits of amino-acid frequencies in a large database (the paper's section 5)."""

_LAGS = range(5, 151)
_SAMPLE = 50_000
_LEAST_Z = 6.0

_WINDOW = 21
_MARGIN = 0.5
_LEAST_GAIN = 20.0


def repeat_period(codes: Codes) -> int | None:
    """The distance at which symbols recur far more often than at other distances, if any.

    Where multiples of a distance do about as well as the best, it is the shortest of them.

    >>> repeat_period(np.tile(np.arange(7, dtype=np.int32), 30))
    7
    """
    codes = codes[:_SAMPLE]
    lags = np.array([lag for lag in _LAGS if 2 * lag < len(codes)])
    if len(lags) < 10:
        return None
    known = codes >= 0
    same = [np.count_nonzero((codes[lag:] == codes[:-lag]) & known[lag:]) for lag in lags]
    pairs = len(codes) - lags
    share = np.array(same) / pairs
    usual = max(float(np.median(share)), 0.01)
    z = (share - usual) * np.sqrt(pairs / (usual * max(1 - usual, 0.01)))
    best = int(z.argmax())
    if z[best] < _LEAST_Z:
        return None
    return int(lags[(lags[best] % lags == 0) & (z >= 0.6 * z[best])][0])


class Likeness(NamedTuple):
    """The positions `[start, stop)`, which cost `gain` bits less than at the baseline."""

    start: int
    stop: int
    gain: float
    best: int
    """The position in it around which the loss is least."""


def likenesses(losses: Series, baseline: float) -> list[Likeness]:
    """Where the moving average stays well below `baseline` for long enough to save many bits."""
    if math.isnan(baseline):
        return []
    average = losses.moving_average(_WINDOW)
    found = []
    for start, stop in runs(average < baseline - _MARGIN):
        if stop - start >= _WINDOW // 2:
            gain = float((baseline - losses.values[start:stop]).sum())
            if gain >= _LEAST_GAIN:
                found.append(Likeness(start, stop, gain, start + int(average[start:stop].argmin())))
    return found
