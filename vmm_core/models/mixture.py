"""A learned blend of Kneser-Ney models that look at the past in different ways."""

import numpy as np

from vmm_core.arrays import Codes
from vmm_core.models.base import Model
from vmm_core.models.kn_training import memory, train
from vmm_core.models.mixture_views import choose_views, view_room
from vmm_core.models.predictor import Predictor
from vmm_core.models.settings import ADAPTIVE

_RESIDUES = np.array(
    [86, 15, 60, 58, 40, 80, 22, 53, 61, 80, 20, 49, 46, 38, 43, 62, 64, 72, 15, 36]
)
"""The amino acids in a thousand residues of Ding and Dubchak's training set, from A to Y. Half a
protein is too little to learn them from. They are used only where they win on held-out data."""


class Mixture(Model):
    """`KneserNey` together with models whose contexts skip symbols or whole words.

    >>> model = Mixture().fit(["abracadabra"])
    >>> model.alphabet.symbols[model.predict_proba("ab").argmax()]
    'r'
    """

    name = "mixture"
    title = "Mixture"
    summary = (
        "Blends Kneser-Ney with models that skip symbols, words or a note's fields, and learns "
        "from the training data when to trust which. The most accurate for text and music."
    )
    in_paper = False
    settings = (ADAPTIVE,)
    adaptive: bool

    def _train(self, training: Codes, size: int) -> Predictor:
        backgrounds = [_RESIDUES / _RESIDUES.sum()] if size == len(_RESIDUES) else []
        return train(training, choose_views(training, size), self.adaptive, backgrounds)

    def _memory(self, length: int, size: int) -> int:
        return memory(length, view_room(length, size), self.adaptive)
