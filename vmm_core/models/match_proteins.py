"""The predictor of `match` for proteins."""

from typing import Final

import numpy as np

from vmm_core.arrays import Codes
from vmm_core.models.match_bands import Chemistry, follow_bands, no_bands
from vmm_core.models.match_index import Signed, sign
from vmm_core.models.match_predictor import PointerPredictor, Report
from vmm_core.models.match_profiles import build_profiles
from vmm_core.models.match_residues import COMPOSITION, MARKS, remote_odds
from vmm_core.models.match_seeds import make_seeding
from vmm_core.progress import cancel_flag

NEIGHBOURS_PER_BAND: Final = 32
PRIOR_RESIDUES: Final = 15_000
"""The weight of the usual composition beside the training data's. Trusting a small class's own
composition costs more in noise than it brings."""
UNRELATED: Final = 0.1
"""The share of the background in what a pointer predicts."""
SURVIVAL: Final = 0.97
"""What an alignment is taken to keep of its weight at each residue before it is found."""


class ProteinPredictor(PointerPredictor):
    def __init__(self, training: Codes, bands: int, gaps: float) -> None:
        super().__init__(training, MARKS)
        counts = np.bincount(training[training >= 0], minlength=20)
        background = (counts + PRIOR_RESIDUES * COMPOSITION) / (counts.sum() + PRIOR_RESIDUES)
        related = remote_odds() * background
        related /= related.sum(axis=1, keepdims=True)
        substitutes = (1 - UNRELATED) * related + UNRELATED * background
        odds = np.ascontiguousarray((SURVIVAL * substitutes / background).T)
        self._seeding = make_seeding(self._index, NEIGHBOURS_PER_BAND * bands, odds)
        text = sign(self._index.text, MARKS)
        profiles = build_profiles(self._seeding, text, substitutes, background)
        self._chemistry = Chemistry(background, profiles, gaps)
        self._bands = bands

    def _follow(self, query: Signed, first: int, report: Report) -> None:
        bands, seeds = no_bands(self._bands), np.zeros(self._seeding.breadth, np.int64)
        follow_bands(self._seeding, self._chemistry, query, bands, seeds, report, cancel_flag())
