"""All that is drawn of one sequence, worked out once so that each frame is cheap."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Final, NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from vmm_core.encodings.sequence import CodedSequence, Field
from vmm_core.evaluation.inspection.axes import Axis, make_axis, timeline_of
from vmm_core.evaluation.inspection.likeness import PROTEIN_BACKGROUND, Likeness, likenesses
from vmm_core.evaluation.inspection.notes import (
    Bins,
    NoteLosses,
    bin_notes,
    note_losses,
    telling_symbol,
)
from vmm_core.evaluation.inspection.repeats import Repeat, find_repeats
from vmm_core.evaluation.inspection.results import Result, find_score, run_names
from vmm_core.evaluation.inspection.rulers import RulerName
from vmm_core.evaluation.inspection.scales import ColourScale
from vmm_core.evaluation.inspection.series import Series
from vmm_core.evaluation.scores import ScoreRun, SequenceScore


class Choices(NamedTuple):
    ruler: RulerName = "bars"
    field: Field | None = None
    """The part of each note's loss that colours and ranks it, or None for all of it."""
    window: int | None = None
    """Of the moving average, or None for one that suits the zoom."""


USUAL: Final = Choices()
_found: WeakKeyDictionary[CodedSequence, tuple[Repeat, ...]] = WeakKeyDictionary()


class Curve(NamedTuple):
    """One run's losses. The latest run has number 0, and kept ones count from 1."""

    number: int
    name: str
    losses: Series
    mean: float


class Baseline(NamedTuple):
    name: str
    bits: float


@dataclass(frozen=True, eq=False)
class Inspection:
    sequence: CodedSequence
    score: SequenceScore | None
    """None if there is none, or if it failed."""
    choices: Choices
    axis: Axis
    losses: Series
    curves: tuple[Curve, ...]
    baselines: tuple[Baseline, ...]
    entropy: Series | None
    context_length: Series | None
    notes: NoteLosses | None
    coloured: Series
    """The losses of the notes of music, and of the symbols of anything else."""
    scale: ColourScale
    bars: Bins | None
    repeats: tuple[Repeat, ...]
    likenesses: tuple[Likeness, ...]

    @property
    def highlight(self) -> int | None:
        """Where to look first: the strongest likeness, or else the most surprising symbol."""
        if self.likenesses:
            return max(self.likenesses, key=lambda likeness: likeness.gain).best
        return self.losses.peak()

    @property
    def training(self) -> int:
        """How many symbols at the start were learned from and not scored."""
        return min(stretch.start for stretch in self.score.stretches) if self.score else 0

    def telling_symbol(self, note: int) -> int:
        """The most surprising symbol of a note, in the field that colours it."""
        return telling_symbol(self.sequence, self.losses.values, note, self.choices.field)

    @property
    def top(self) -> float:
        """The most bits that the plot has to reach."""
        return max([1, *(c.losses.top for c in self.curves), *(b.bits for b in self.baselines)])


def inspect(
    sequence: CodedSequence,
    run: ScoreRun | None = None,
    overlays: Sequence[ScoreRun] = (),
    choices: Choices = USUAL,
) -> Inspection:
    score = usable(find_score(run, sequence))
    sequence = score.sequence if score else sequence
    values = score.losses if score else np.full(len(sequence), np.nan)
    losses = Series(values, choices.window, _least_window(sequence))
    notes, bars, coloured = None, None, losses
    if sequence.notes is not None:
        notes = note_losses(sequence, losses.values)
        coloured = Series(notes.of(choices.field))
        bar_starts = timeline_of(sequence).bar_starts
        bars = bin_notes([(sequence.notes.start_beats, coloured.values)], bar_starts)
    return Inspection(
        sequence,
        score,
        choices,
        make_axis(sequence, choices.ruler),
        losses,
        _curves(sequence, [run, *(None if kept is run else kept for kept in overlays)], losses),
        _baselines(sequence, score),
        *_detail(score, losses),
        notes,
        coloured,
        ColourScale.fitting(coloured.values),
        bars,
        _repeats(sequence),
        tuple(likenesses(sequence.codes, values)) if sequence.kind == "fasta" else (),
    )


def usable(score: SequenceScore | None) -> SequenceScore | None:
    return score if score is not None and score.error is None else None


def _least_window(sequence: CodedSequence) -> int:
    """A spelled note takes about 20 symbols, and single residues are noisy."""
    return 20 if sequence.fields is not None else 10 if sequence.kind == "fasta" else 5


def _repeats(sequence: CodedSequence) -> tuple[Repeat, ...]:
    if sequence.kind == "fasta" and sequence not in _found:
        _found[sequence] = tuple(find_repeats(sequence.codes))
    return _found.get(sequence, ())


def _curves(
    sequence: CodedSequence, runs: Sequence[ScoreRun | None], latest: Series
) -> tuple[Curve, ...]:
    results = {
        number: Result(run, score)
        for number, run in enumerate(runs)
        if run is not None
        and (score := usable(find_score(run, sequence)))
        and score.sequence.encoding == sequence.encoding
    }
    names = run_names(list(results.values()))
    return tuple(
        Curve(number, name, latest.like(s.losses) if number else latest, s.log_loss)
        for name, (number, (_, s)) in zip(names, results.items(), strict=True)
    )


def _baselines(sequence: CodedSequence, score: SequenceScore | None) -> tuple[Baseline, ...]:
    baselines = [Baseline("Uniform", float(np.log2(len(sequence.alphabet))))]
    if score is not None and np.isfinite(score.zero_order):
        baselines.append(Baseline("Zero-order", score.zero_order))
    if sequence.kind == "fasta":
        baselines.append(Baseline("Background", PROTEIN_BACKGROUND))
    return tuple(baselines)


def _detail(score: SequenceScore | None, losses: Series) -> tuple[Series | None, Series | None]:
    if score is None or score.entropy is None or score.context_length is None:
        return None, None
    lengths = np.where(np.isnan(score.losses), np.nan, score.context_length)
    return losses.like(score.entropy), losses.like(lengths)
