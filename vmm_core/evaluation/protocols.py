"""The ways to divide sequences into what a model learns and what it is scored on."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal, NamedTuple, TypeAlias, get_args

import numpy as np

from vmm_core.alphabet import Alphabet
from vmm_core.encodings.sequence import CodedSequence
from vmm_core.errors import SettingError
from vmm_core.evaluation.training import Span

ProtocolName: TypeAlias = Literal["half", "segments", "sequences", "train", "none"]


@dataclass(frozen=True)
class Protocol:
    """What to train on.

    - `half`: the first `fraction` of each sequence; the rest is scored.
    - `segments`: for each of `folds` contiguous segments, the rest of its sequence.
    - `sequences`: for each of `folds` groups of whole sequences, the other groups.
    - `train`: other sequences.
    - `none`: nothing, for a model that learns as it scores.
    """

    name: ProtocolName = "half"
    fraction: float = 0.5
    folds: int = 5
    seed: int = 0

    def __post_init__(self) -> None:
        if self.name not in get_args(ProtocolName):
            raise SettingError(f"There is no protocol {self.name!r}.")
        if not 0 < self.fraction < 1:
            raise SettingError(
                f"The share to train on must lie between 0 and 1, not {self.fraction}."
            )
        if self.folds < 2:
            raise SettingError(f"The number of folds must be at least 2, not {self.folds}.")
        if self.seed < 0:
            raise SettingError(f"The seed must be 0 or more, not {self.seed}.")


class Target(NamedTuple):
    """The positions `[start, stop)` of the sequence with this index."""

    sequence: int
    start: int
    stop: int


class Split(NamedTuple):
    """One model's training data, and all that it scores."""

    alphabet: Alphabet
    training: tuple[Span, ...]
    targets: tuple[Target, ...]


class Refusal(NamedTuple):
    """Why the sequence with this index cannot be scored."""

    sequence: int
    reason: str


def plan_splits(
    sequences: Sequence[CodedSequence], protocol: Protocol, training: Sequence[Span] = ()
) -> Iterator[Split | Refusal]:
    """Cover each sequence with splits, or refuse it. `training` serves `train` alone."""
    groups: dict[Alphabet, list[Target]] = defaultdict(list)
    for index, sequence in enumerate(sequences):
        if not (sequence.codes >= 0).any():
            yield Refusal(index, "It holds no symbol that can be scored.")
        elif protocol.name == "half":
            yield _first_part(index, sequence, protocol.fraction)
        elif protocol.name == "segments":
            yield from _segments(index, sequence, protocol.folds)
        else:
            groups[sequence.alphabet].append(Target(index, 0, len(sequence)))
    for alphabet, targets in groups.items():
        if protocol.name == "sequences":
            yield from _whole_sequences(sequences, alphabet, targets, protocol)
        elif protocol.name == "none":
            yield Split(alphabet, (), tuple(targets))
        elif spans := tuple(span for span in training if _learnable(span, alphabet)):
            yield Split(alphabet, spans, tuple(targets))
        else:
            reason = "The training data holds no sequence of the same kind."
            yield from (Refusal(target.sequence, reason) for target in targets)


def _learnable(span: Span, alphabet: Alphabet) -> bool:
    return not isinstance(span.sequence, CodedSequence) or span.sequence.alphabet == alphabet


def _first_part(index: int, sequence: CodedSequence, fraction: float) -> Split | Refusal:
    # Through its decimal form, so that 0.29 of 100 symbols is 29.
    cut = int(len(sequence) * Fraction(str(fraction)))
    if not ((sequence.codes[:cut] >= 0).any() and (sequence.codes[cut:] >= 0).any()):
        return Refusal(index, "It is too short to split into a part to learn and a part to score.")
    return Split(sequence.alphabet, (Span(sequence, 0, cut),), (Target(index, cut, len(sequence)),))


def _segments(index: int, sequence: CodedSequence, folds: int) -> Iterator[Split | Refusal]:
    length = len(sequence)
    if length < folds:
        yield Refusal(index, f"It is too short to split into {folds} segments.")
        return
    for fold in range(folds):
        start, stop = length * fold // folds, length * (fold + 1) // folds
        rest = (Span(sequence, 0, start), Span(sequence, stop, length))
        training = tuple(span for span in rest if span.stop > span.start)
        yield Split(sequence.alphabet, training, (Target(index, start, stop),))


def _whole_sequences(
    sequences: Sequence[CodedSequence],
    alphabet: Alphabet,
    targets: list[Target],
    protocol: Protocol,
) -> Iterator[Split | Refusal]:
    """With fewer sequences than folds, each sequence is a fold."""
    if len(targets) < 2:
        yield Refusal(targets[0].sequence, "Cross-validation needs another sequence of its kind.")
        return
    folds = min(protocol.folds, len(targets))
    fold_of = (np.random.default_rng(protocol.seed).permutation(len(targets)) % folds).tolist()
    spans = [Span.whole(sequences[target.sequence]) for target in targets]
    for fold in range(folds):
        yield Split(
            alphabet,
            tuple(span for span, at in zip(spans, fold_of, strict=True) if at != fold),
            tuple(target for target, at in zip(targets, fold_of, strict=True) if at == fold),
        )
