"""Approximate contexts: weighted pointers into the training sequences."""

from vmm_core.alphabet import PROTEIN, Alphabet
from vmm_core.arrays import Codes
from vmm_core.models.base import Model
from vmm_core.models.match_proteins import ProteinPredictor
from vmm_core.models.match_symbols import train_on_symbols
from vmm_core.models.predictor import Predictor
from vmm_core.models.settings import Setting

_SUBSTITUTIONS = Setting(
    "substitutions",
    "Similar residues match",
    True,
    "Count similar amino acids as near matches, and allow gaps. Only proteins use this.",
    proteins_only=True,
)


class Match(Model):
    """Predicts from the training passages that resemble the context."""

    name = "match"
    title = "Approximate match"
    summary = (
        "Follows the training passages that resemble the recent past, even where they differ "
        "in places. The best choice for proteins."
    )
    in_paper = False
    settings = (
        Setting(
            "passages",
            "Passages followed",
            8,
            "How many training passages are followed at once. More find fainter resemblances, "
            "and take longer.",
            low=1,
            high=64,
            prediction_grid=(4, 8, 16),
            classification_grid=(8, 16),
        ),
        _SUBSTITUTIONS,
        Setting(
            "gaps",
            "Chance of a gap",
            0.1,
            "The chance at each residue that a stretch is inserted, left out or changed beyond "
            "recognition. Lower it for close relatives. Only proteins use this.",
            high=0.5,
            prediction_grid=(0.02, 0.1),
            classification_grid=(0.05, 0.1),
            proteins_only=True,
        ),
    )
    passages: int
    substitutions: bool
    gaps: float

    def _adapt_to(self, alphabet: Alphabet) -> None:
        wanted = bool(_SUBSTITUTIONS.check(self.substitutions))
        self.substitutions = wanted and alphabet.symbols == PROTEIN.symbols

    def _train(self, training: Codes, size: int) -> Predictor:
        if self.substitutions and size == len(PROTEIN):
            return ProteinPredictor(training, self.passages, self.gaps)
        return train_on_symbols(training, size, self.passages)

    def _memory(self, length: int, size: int) -> int:
        return (220 if self.substitutions and size == len(PROTEIN) else 120) * length + 64 * size
