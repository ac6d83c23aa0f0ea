"""Interpolated Kneser-Ney of unbounded order, with discounts learned from the training data."""

from vmm_core.arrays import Codes
from vmm_core.models.adaptive_tree import Spare
from vmm_core.models.base import Model
from vmm_core.models.kn_training import memory, train
from vmm_core.models.mixture_views import no_views
from vmm_core.models.predictor import Predictor
from vmm_core.models.settings import ADAPTIVE


class KneserNey(Model):
    """Blends every context that training saw, of any length.

    >>> model = KneserNey().fit(["abracadabra"])
    >>> model.alphabet.symbols[model.predict_proba("ab").argmax()]
    'r'
    """

    name = "kn"
    title = "Kneser-Ney"
    summary = (
        "Blends contexts of every length, and learns from the training data how far to trust "
        "each. It is quick, and has no order to choose."
    )
    in_paper = False
    settings = (ADAPTIVE,)
    adaptive: bool

    def _train(self, training: Codes, size: int) -> Predictor:
        return train(training, no_views(size), self.adaptive)

    def _memory(self, length: int, size: int) -> int:
        return memory(length, Spare(), self.adaptive)
