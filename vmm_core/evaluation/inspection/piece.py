"""All that is drawn of several sequences: a piece's channels by time, or a list of records."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from vmm_core.arrays import Floats, Int64s
from vmm_core.encodings.sequence import CodedSequence
from vmm_core.evaluation.inspection.axes import Axis, Spans, piece_ruler, timeline_of
from vmm_core.evaluation.inspection.notes import Bins, bin_notes, note_losses
from vmm_core.evaluation.inspection.results import find_score
from vmm_core.evaluation.inspection.rulers import beat_edges
from vmm_core.evaluation.inspection.scales import ColourScale
from vmm_core.evaluation.inspection.sequence import USUAL, Choices, usable
from vmm_core.evaluation.inspection.series import Series, binned_means
from vmm_core.evaluation.scores import Average, ScoreRun, SequenceScore, average

STRIP_BINS = 120
_SAMPLED_STRIPS = 100


def is_piece(sequences: Sequence[CodedSequence]) -> bool:
    """Whether these are channels that sound together."""
    first = sequences[0]
    return first.kind == "midi" and all(
        s.document is first.document and timeline_of(s) is timeline_of(first) for s in sequences
    )


class Listing(NamedTuple):
    """Sequences with their scores, which may be missing or failed."""

    sequences: tuple[CodedSequence, ...]
    scores: tuple[SequenceScore | None, ...]
    lengths: Floats
    means: Floats
    average: Average
    scale: ColourScale
    """Fits the strips."""
    names: tuple[str, ...]
    """With the name of the file, where that is what tells them apart."""

    def strip(self, row: int) -> Floats:
        return _strip(self.scores[row])

    def order(self, by: str | None, descending: bool = False) -> Int64s:
        """The rows by "name", "length" or "mean", with those that have no mean last."""
        rows = np.arange(len(self.names))
        if by == "name":
            folded = [name.casefold() for name in self.names]
            return np.array(sorted(rows.tolist(), key=folded.__getitem__, reverse=descending), int)
        keys = {"length": self.lengths, "mean": self.means}.get(by or "")
        return rows if keys is None else np.argsort(-keys if descending else keys, kind="stable")


def list_scores(sequences: Sequence[CodedSequence], run: ScoreRun | None) -> Listing:
    scores = tuple(find_score(run, sequence) for sequence in sequences)
    good = [score for score in scores if score is not None and score.error is None]
    sampled = good[:: 1 + len(good) // _SAMPLED_STRIPS]
    several_files = any(s.document is not sequences[0].document for s in sequences)
    if sequences and all(sequence.kind == "fasta" for sequence in sequences):
        scale = ColourScale.of_proteins(1.5)
    else:
        scale = ColourScale.fitting(np.concatenate([np.empty(0), *map(_strip, sampled)]))
    return Listing(
        tuple(sequences),
        scores,
        np.array([len(sequence) for sequence in sequences], np.float64),
        np.array([math.nan if score is None else score.log_loss for score in scores]),
        average(good),
        scale,
        tuple(_name(sequence, several_files) for sequence in sequences),
    )


def _name(sequence: CodedSequence, several_files: bool) -> str:
    if several_files and sequence.kind in ("midi", "tokens"):
        return f"{sequence.document.name} · {sequence.name}"
    return sequence.name


def _short_name(name: str) -> str:
    """A channel's name for a narrow column.

    >>> _short_name("Port 2, channel 5: Oboe"), _short_name("Channel 3: 30 (Sitar)")
    ('2.5: Oboe', '3: Sitar')
    """
    name = re.sub(r"^Port (\d+), channel ", r"\1.", name).removeprefix("Channel ")
    return re.sub(r"^([\d.]+): \d+ \((.+)\)$", r"\1: \2", name)


def _strip(score: SequenceScore | None) -> Floats:
    """Mean losses from start to end, each over a few symbols at least."""
    if score is None or score.error is not None:
        return np.full(1, np.nan)
    return binned_means(score.losses, min(STRIP_BINS, 1 + len(score.losses) // 6))


@dataclass(frozen=True, eq=False)
class PieceInspection:
    """The first row of `names`, `bars` and `beats` pools the channels, which follow in order."""

    listing: Listing
    choices: Choices
    names: tuple[str, ...]
    axis: Axis
    """Its symbols are the bars."""
    bars: Bins
    beats: Bins
    pooled: Series
    """Bits a note in each bar, over all channels."""
    scale: ColourScale


def inspect_piece(
    sequences: Sequence[CodedSequence],
    run: ScoreRun | None = None,
    choices: Choices = USUAL,
) -> PieceInspection:
    listing = list_scores(sequences, run)
    channels = []
    for sequence, found in zip(sequences, listing.scores, strict=True):
        score = usable(found)
        shown = score.sequence if score else sequence
        assert shown.notes is not None
        losses = note_losses(shown, score.losses if score else np.full(len(shown), np.nan))
        channels.append((shown.notes.start_beats, losses.of(choices.field)))
    ruler, timeline = piece_ruler(sequences[0], choices.ruler), timeline_of(sequences[0])
    count = max(1, int(np.searchsorted(timeline.bar_starts, ruler.beats(ruler.high) - 1e-6)))
    bars = bin_notes(channels, timeline.bar_starts[: count + 1]).with_total()
    beats = bin_notes(channels, beat_edges(timeline, 0, count)).with_total()
    edges = ruler.at_beats(bars.edges)
    axis = Axis(ruler, count, Spans(edges[:-1], edges[1:]))
    means = bars.means()
    names = ("All channels", *(_short_name(sequence.name) for sequence in sequences))
    scale = ColourScale.fitting(means[1:].ravel())
    return PieceInspection(listing, choices, names, axis, bars, beats, Series(means[0]), scale)
