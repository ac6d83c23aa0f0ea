"""What is asked of scoring, and what it returns."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from vmm_core.arrays import Floats, Int32s, mean_loss
from vmm_core.encodings.sequence import CodedSequence
from vmm_core.evaluation.protocols import Protocol
from vmm_core.evaluation.spec import ModelSpec
from vmm_core.evaluation.training import Fit, SavedModel
from vmm_core.formats.document import Document
from vmm_core.models.settings import format_settings


@dataclass(frozen=True)
class ScoreRequest:
    """Score each of `sequences` with each of `specs`. Equal requests give equal results."""

    sequences: tuple[CodedSequence, ...]
    specs: tuple[ModelSpec, ...] = ()
    protocol: Protocol = field(default_factory=Protocol)
    training: tuple[CodedSequence, ...] = ()
    """What the `train` protocol learns."""
    saved: SavedModel | None = None
    """A model that scores all of each sequence, in place of `specs`, `protocol` and `training`."""
    loaded: tuple[Document, ...] = field(default=(), compare=False)
    """All that was encoded together, since an alphabet of tokens or pitches depends on it."""


class Stretch(NamedTuple):
    """The positions `[start, stop)` that one model scored, starting from an empty context."""

    start: int
    stop: int
    fit: Fit


@dataclass(frozen=True, eq=False)
class SequenceScore:
    """One sequence under one algorithm. Arrays are as long as the sequence."""

    sequence: CodedSequence
    spec: ModelSpec
    losses: Floats
    """Bits, and NaN where a position was not scored: in the training part, or at an X."""
    entropy: Floats | None = None
    context_length: Int32s | None = None
    """With `entropy`, present only if detail was asked for."""
    stretches: tuple[Stretch, ...] = ()
    zero_order: float = math.nan
    """The mean loss under the training data's symbol frequencies, each count raised by 1/2."""
    error: str | None = None
    """Why nothing was scored, in a sentence that does not name the sequence."""
    unsuited: bool = False
    """Whether the error lies with the sequence, such as its length, and not with the model."""

    @cached_property
    def scored(self) -> int:
        return int(np.count_nonzero(~np.isnan(self.losses)))

    @cached_property
    def log_loss(self) -> float:
        return mean_loss(self.losses)

    @property
    def uniform(self) -> float:
        """The loss of guessing blindly."""
        return math.log2(len(self.sequence.alphabet))

    @property
    def parameters(self) -> str:
        """The settings used. Where tuning chose differently by segment, each choice in turn."""
        choices = [format_settings(stretch.fit.settings) for stretch in self.stretches]
        return choices[0] if len(set(choices)) == 1 else " | ".join(choices)


@dataclass(frozen=True, eq=False)
class ScoreRun:
    """The scores by sequence, and within each sequence by algorithm."""

    request: ScoreRequest
    scores: tuple[SequenceScore, ...]
    seconds: float


class Average(NamedTuple):
    """A summary of the scores that did not fail."""

    mean: float
    """Of the sequences' means, as the paper averages a piece's channels."""
    sem: float
    pooled: float
    """The mean over all scored symbols, so that long sequences weigh more."""
    sequences: int


def average(scores: Iterable[SequenceScore]) -> Average:
    good = [score for score in scores if score.scored]
    if not good:
        return Average(math.nan, math.nan, math.nan, 0)
    means = np.array([score.log_loss for score in good])
    sem = float(means.std(ddof=1)) / math.sqrt(len(good)) if len(good) > 1 else math.nan
    pooled = float(np.average(means, weights=[score.scored for score in good]))
    return Average(float(means.mean()), sem, pooled, len(good))
