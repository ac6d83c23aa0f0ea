"""The predictor of `match` for proteins."""

from typing import Final

import numpy as np

from vmm_core.arrays import Codes, Floats
from vmm_core.models.match_bands import Chemistry, follow_bands, no_bands
from vmm_core.models.match_index import Signed
from vmm_core.models.match_predictor import PointerPredictor, Report
from vmm_core.models.match_residues import COMPOSITION, MARKS, remote_odds
from vmm_core.models.match_seeds import Seeding
from vmm_core.progress import cancel_flag

NEIGHBOURS_PER_BAND: Final = 32
PRIOR_RESIDUES: Final = 15_000
"""The weight of the usual composition beside the training data's. Trusting a small class's own
composition costs more in noise than it brings."""
UNRELATED: Final = 0.15
"""The share of the background in what a pointer predicts."""
SURVIVAL: Final = 0.97
"""What an alignment is taken to keep of its weight at each residue before it is found."""


class ProteinPredictor(PointerPredictor):
    def __init__(self, training: Codes, bands: int, gaps: float) -> None:
        super().__init__(training, MARKS)
        counts = np.bincount(training[training >= 0], minlength=20)
        background = _distributions(counts + PRIOR_RESIDUES * COMPOSITION)
        related = _distributions(remote_odds() * background)
        substitutes = _distributions((1 - UNRELATED) * related + UNRELATED * background)
        # The last two rows serve the negative codes.
        by_code = np.vstack((substitutes, background, background)).astype(np.float32)
        self._chemistry = Chemistry(background, by_code.T.take(self._index.text, axis=1), gaps)
        self._seeding = Seeding(
            self._index,
            NEIGHBOURS_PER_BAND * bands,
            np.ascontiguousarray((SURVIVAL * substitutes / background).T),
            int(np.count_nonzero(self._index.offset == 1)),
        )
        self._bands = bands

    def _follow(self, query: Signed, first: int, report: Report) -> None:
        bands, seeds = no_bands(self._bands), np.zeros(self._seeding.breadth, np.int64)
        follow_bands(self._seeding, self._chemistry, query, bands, seeds, report, cancel_flag())


def _distributions(weights: Floats) -> Floats:
    """Rows of multiples of 2^-24, so that they sum to exactly 1 in single precision too."""
    cumulative = np.cumsum(weights, axis=-1)
    steps = np.rint(cumulative / cumulative[..., -1:] * (2**24 - weights.shape[-1]))
    return (np.diff(steps, prepend=0.0).astype(np.float64) + 1) / 2.0**24
