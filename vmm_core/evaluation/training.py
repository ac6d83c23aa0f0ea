"""Descriptions of trained models. They hold no kernel arrays: training again gives those."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from vmm_core.alphabet import Alphabet
from vmm_core.arrays import Codes, pack
from vmm_core.encodings.sequence import CodedSequence, Encoding
from vmm_core.errors import SequenceError
from vmm_core.evaluation.spec import ModelSpec
from vmm_core.evaluation.tuning import Tuning, tune
from vmm_core.formats.document import Kind
from vmm_core.models.predictor import Predictor
from vmm_core.models.registry import make_model
from vmm_core.models.settings import Settings
from vmm_core.progress import Progress


@dataclass(frozen=True, eq=False)
class StoredSequence:
    """A training sequence that came from a model file, where only its name and codes remain."""

    name: str
    codes: Codes


class Span(NamedTuple):
    """The positions `[start, stop)` of a sequence."""

    sequence: CodedSequence | StoredSequence
    start: int
    stop: int

    @classmethod
    def whole(cls, sequence: CodedSequence | StoredSequence) -> "Span":
        return cls(sequence, 0, len(sequence.codes))

    @property
    def codes(self) -> Codes:
        return self.sequence.codes[self.start : self.stop]


@dataclass(frozen=True, eq=False)
class Fit:
    """One model: an algorithm, all of its settings, and what it is trained on."""

    algorithm: str
    settings: Settings
    alphabet: Alphabet
    training: tuple[Span, ...]
    tuning: Tuning | None = None

    def train(self) -> Predictor:
        packed = pack(span.codes for span in self.training)
        return make_model(self.algorithm, **self.settings)._predictor(packed, len(self.alphabet))


@dataclass(frozen=True, eq=False)
class SavedModel:
    """What a model file holds. A model saved from Python has no `kind` or `encoding`."""

    fit: Fit
    kind: Kind | None = None
    encoding: Encoding | None = None
    path: str = ""

    @property
    def spec(self) -> ModelSpec:
        return ModelSpec(self.fit.algorithm, self.fit.settings)


def train_on(
    sequences: Sequence[CodedSequence],
    spec: ModelSpec,
    jobs: int | None = None,
    progress: Progress | None = None,
) -> SavedModel:
    """A model of the whole of `sequences`, tuned if `spec` asks for it, and ready to save."""
    progress = progress or Progress()
    if not sequences:
        raise SequenceError("There is no sequence to train on.")
    first = sequences[0]
    for other in sequences:
        if other.alphabet != first.alphabet:
            raise SequenceError(
                f"{first.file} and {other.file} hold different kinds of data, "
                "and one model cannot learn both."
            )
    candidates = spec.candidates("prediction", first.alphabet)
    tuning = None
    if len(candidates) > 1:
        codes = [sequence.codes for sequence in sequences]
        tuning = tune(spec, first.alphabet, codes, jobs, progress)
    settings = tuning.chosen if tuning else candidates[0]
    fit = Fit(spec.algorithm, settings, first.alphabet, tuple(map(Span.whole, sequences)), tuning)
    with progress.watching():
        fit.train()  # A model that cannot be trained is refused now, and not when it is opened.
    return SavedModel(fit, first.kind, first.encoding)
