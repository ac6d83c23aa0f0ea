"""What training yields: an object that predicts over packed arrays of codes."""

from abc import ABC, abstractmethod
from typing import NamedTuple

from vmm_core.arrays import Codes, Floats, Int32s


class Trace(NamedTuple):
    """Per-position values, each of shape (n,). Unscored positions hold NaN, NaN and 0."""

    losses: Floats
    entropy: Floats
    """The entropy in bits of the distribution that was predicted for the position."""
    context_length: Int32s
    """Symbols of context used. For a mixture, the longest trained context that took part."""


class Source(NamedTuple):
    """A place in the training data that a prediction leans on."""

    sequence: int
    """The index of the training sequence."""
    position: int
    """The index in it of the symbol that stands where the predicted one does."""
    weight: float
    """Its share of the prediction, from 0 to 1."""


class Prediction(NamedTuple):
    """The distribution of the next symbol, and where it came from."""

    probabilities: Floats
    context_length: int
    source: Source | None = None


class Predictor(ABC):
    """A trained model. It never changes, so threads may share it.

    Arguments are writable, contiguous int32 arrays. A negative code (`UNSCORED` or `END`) gets
    no loss and empties the context. `END` also drops whatever was learned while scoring.
    """

    @abstractmethod
    def losses(self, codes: Codes) -> Floats:
        """The bits spent on each code, NaN for negative ones. This is the fast path."""

    @abstractmethod
    def trace(self, codes: Codes) -> Trace:
        """The same losses to the last bit, with the entropy and the length of each context."""

    @abstractmethod
    def predict(self, context: Codes) -> Prediction:
        """What follows `context`, which may be empty."""
