"""What a selection is called, and what a run says about it."""

from collections.abc import Sequence
from pathlib import PurePath
from typing import NamedTuple

from vmm_core.encodings.sequence import CodedSequence
from vmm_core.evaluation.inspection.axes import timeline_of
from vmm_core.evaluation.inspection.results import find_score, model_name, training_words
from vmm_core.evaluation.scores import ScoreRun, SequenceScore, average

_NOUNS = {"midi": "channels", "fasta": "records", "bytes": "files", "tokens": "lines"}


class Caption(NamedTuple):
    title: str = ""
    stem: str = ""
    """For the name of an exported picture."""
    details: str = ""
    """The mean and the run that gave it, if any of the selection was scored."""
    hint: str = ""
    """Otherwise, why not."""
    failed: bool = False

    @property
    def covered(self) -> bool:
        return bool(self.details)


def caption_of(selection: Sequence[CodedSequence], run: ScoreRun | None) -> Caption:
    title, stem = _title(selection), file_stem(selection)
    found = [score for sequence in selection if (score := find_score(run, sequence))]
    good = [score for score in found if score.error is None]
    if run is None or not found:
        return Caption(title, stem, hint="No result yet. Press Run to see what is surprising.")
    if not good:
        return Caption(title, stem, hint=f"Not scored. {found[0].error}", failed=True)
    words = [
        _mean_words(good, len(selection)),
        f"{model_name(*good)}, {training_words(run.request)}",
    ]
    return Caption(title, f"{stem}_{good[0].spec.algorithm}", " · ".join(words))


def file_stem(sequences: Sequence[CodedSequence]) -> str:
    first = sequences[0]
    one_of_several = len(sequences) == 1 and len(first.document.parts) > 1
    return PurePath(first.document.name).stem[:32] + f"_{first.index + 1}" * one_of_several


def siblings(sequence: CodedSequence, loaded: Sequence[CodedSequence]) -> tuple[CodedSequence, ...]:
    """The sequences of its piece, if that has several, or else of its file."""
    own = tuple(other for other in loaded if other.document is sequence.document)
    if sequence.kind != "midi":
        return own
    piece = tuple(other for other in own if timeline_of(other) is timeline_of(sequence))
    return piece if len(piece) > 1 else own


def _title(selection: Sequence[CodedSequence]) -> str:
    first = selection[0]
    if len(selection) == 1:
        return " · ".join(dict.fromkeys((first.name, first.document.name)))
    files = len({sequence.document for sequence in selection})
    if files > 1:
        return f"{len(selection):,} sequences from {files:,} files"
    return f"{first.document.name} · {len(selection):,} {_NOUNS[first.kind]}"


def _mean_words(good: Sequence[SequenceScore], selected: int) -> str:
    words = f"{average(good).mean:.3f} bits a symbol"
    if selected == 1:
        return words
    return f"{words} on average" + f" ({len(good):,} of {selected:,} scored)" * (
        len(good) < selected
    )
