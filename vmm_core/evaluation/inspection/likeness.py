"""Where a protein resembles what the model was trained on."""

from typing import Final, NamedTuple

import numpy as np

from vmm_core.arrays import Codes, Floats
from vmm_core.evaluation.inspection.series import Series, runs

PROTEIN_BACKGROUND: Final = 4.19
"""The entropy in bits of amino-acid frequencies in a large database (the paper's section 5)."""

_PSEUDOCOUNT = 5
_WINDOW = 31
_MARGIN = 0.2
_LEAST_GAIN = 15.0


class Likeness(NamedTuple):
    """The positions `[start, stop)`, on which the model saves `gain` bits."""

    start: int
    stop: int
    gain: float
    best: int
    """The position in it around which it saves most."""


def likenesses(codes: Codes, losses: Floats) -> list[Likeness]:
    """Where the model beats the protein's own composition for long enough to save many bits.

    Against a flat baseline, any stretch that is rich in common residues would pass.
    """
    counts = np.bincount(codes[codes >= 0], minlength=20) + _PSEUDOCOUNT
    gains = np.log2(counts.sum() / counts)[codes] - losses
    average = Series(gains).moving_average(_WINDOW)
    found = []
    for start, stop in runs(average > _MARGIN):
        if (gain := float(gains[start:stop].sum())) >= _LEAST_GAIN:
            found.append(Likeness(start, stop, gain, start + int(average[start:stop].argmax())))
    return found
