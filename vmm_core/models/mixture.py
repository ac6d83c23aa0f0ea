"""A learned blend of Kneser-Ney models that look at the past in different ways."""

from vmm_core.arrays import Codes
from vmm_core.models.base import Model
from vmm_core.models.kn_predictor import memory, train
from vmm_core.models.mixture_views import choose_views
from vmm_core.models.predictor import Predictor
from vmm_core.models.settings import ADAPTIVE


class Mixture(Model):
    """`KneserNey` together with models whose contexts skip symbols or whole words."""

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
        return train(training, size, choose_views(training, self.adaptive), self.adaptive)

    def _memory(self, length: int, size: int) -> int:
        return memory(length, self.adaptive)
