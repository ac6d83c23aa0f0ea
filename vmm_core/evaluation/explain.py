"""What the model expected at one position of a result."""

import functools
from typing import NamedTuple

from vmm_core.arrays import Floats
from vmm_core.encodings.sequence import CodedSequence
from vmm_core.evaluation.scores import SequenceScore
from vmm_core.evaluation.training import Fit, StoredSequence
from vmm_core.models.predictor import Predictor


class Resemblance(NamedTuple):
    """The place in the training data that a prediction leans on, and its share of it."""

    sequence: CodedSequence | StoredSequence
    position: int
    weight: float


class Explanation(NamedTuple):
    """The context is the `context_length` symbols before `position`, which counts from 0."""

    position: int
    probabilities: Floats
    context_length: int
    resemblance: Resemblance | None


def explain(score: SequenceScore, position: int) -> Explanation | None:
    """The prediction at a position, or None where it was not scored.

    Results keep no model, so the first call for each one trains it again: call this off the
    window's thread.
    """
    for start, stop, fit in score.stretches:
        if start <= position < stop and score.sequence.codes[position] >= 0:
            prediction = _trained(fit).predict(score.sequence.codes[start:position].copy())
            resemblance = None
            if source := prediction.source:
                span = fit.training[source.sequence]
                resemblance = Resemblance(
                    span.sequence, span.start + source.position, source.weight
                )
            return Explanation(
                position, prediction.probabilities, prediction.context_length, resemblance
            )
    return None


@functools.lru_cache(maxsize=2)
def _trained(fit: Fit) -> Predictor:
    return fit.train()
