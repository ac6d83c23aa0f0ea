"""The latest result of the selected sequences, put into words."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from vmm_core.encodings.sequence import CodedSequence
from vmm_core.evaluation.scores import ScoreRun, SequenceScore, average
from vmm_gui.scoring.results import scores_of
from vmm_gui.widgets.text import count
from vmm_gui.widgets.tuning_plot import winner_text
from vmm_gui.wording import PART_NAMES, describe_model, describe_training

_TUNINGS_COMPARED = 200


class Figures(NamedTuple):
    """A text is empty where there is nothing to say."""

    covered: int = 0
    """How many of the selected sequences the run tried to score."""
    skipped: str = ""
    mean: str = ""
    pooled: str = ""
    subject: str = ""
    whole: str = ""
    made_by: str = ""
    tuned: str = ""


def figures_of(run: ScoreRun | None, selection: Sequence[CodedSequence]) -> Figures:
    scores = scores_of(run, selection)
    good = [score for score in scores if score.scored]
    if run is None or not good:
        return Figures(len(scores), _skipped(scores))
    mean = average(good)
    several = f"Mean of {count(len(good), _noun(good))}, SEM {mean.sem:.3f}"
    return Figures(
        len(scores),
        _skipped(scores),
        f"{mean.mean:.3f}",
        f"{mean.pooled:.4f} over all symbols, where long sequences weigh more",
        several if len(good) > 1 else good[0].sequence.name,
        "" if len(scores) > 1 else _whole(run, good[0].sequence),
        f"{_model(good[0])}\n{describe_training(run.request)}",
        _tuned(good),
    )


def _skipped(scores: Sequence[SequenceScore]) -> str:
    errors = [score.error for score in scores if score.error]
    if not errors:
        return ""
    return f"{len(errors):,} of {len(scores):,} not scored. " * (len(scores) > 1) + errors[0]


def _noun(scores: Sequence[SequenceScore]) -> str:
    kinds = {score.sequence.document.kind for score in scores}
    return PART_NAMES[kinds.pop()] if len(kinds) == 1 else "sequence"


def _whole(run: ScoreRun, shown: CodedSequence) -> str:
    """The mean of the piece or file, while a single sequence of it is shown."""
    document = shown.document
    fellows = [score for score in run.scores if score.sequence.document is document]
    mean = average(fellows)
    if math.isnan(mean.sem):
        return ""
    whole = "The piece" if document.kind == "midi" else "The file"
    name = whole if len(fellows) == len(document.parts) else count(mean.sequences, _noun(fellows))
    return f"{name}: {mean.mean:.3f} ± {mean.sem:.3f}"


def _model(score: SequenceScore) -> str:
    """Settings that tuning chose are left to `_tuned`."""
    fit = score.stretches[0].fit
    searched = score.spec.searched("prediction") if fit.tuning else {}
    protein = score.sequence.kind == "fasta"
    left_out = {s.name for s in score.spec.model.settings if s.proteins_only and not protein}
    left_out |= {name for name, values in searched.items() if len(values) > 1}
    fixed = {name: value for name, value in fit.settings.items() if name not in left_out}
    return describe_model(fit.algorithm, fixed)


def _tuned(scores: Sequence[SequenceScore]) -> str:
    fits = (stretch.fit for score in scores[:_TUNINGS_COMPARED] for stretch in score.stretches)
    tunings = [fit.tuning for fit in fits if fit.tuning]
    if not tunings:
        return ""
    first = tunings[0]
    if len(scores) > _TUNINGS_COMPARED or any(t.chosen != first.chosen for t in tunings):
        return "Tuning chose for each model separately."
    return f"Tuning chose {winner_text(first.candidates, first.best, scores[0].spec.algorithm)}."
