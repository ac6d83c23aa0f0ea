"""Getting at the scores of a run."""

from collections.abc import Sequence

from vmm_core.encodings.sequence import CodedSequence
from vmm_core.evaluation.scores import ScoreRequest, ScoreRun, SequenceScore
from vmm_core.evaluation.scoring import score
from vmm_core.progress import Progress
from vmm_gui.state import origin


def score_in_detail(request: ScoreRequest, progress: Progress) -> ScoreRun:
    return with_means(score(request, detail=True, progress=progress), progress)


def with_means(run: ScoreRun, progress: Progress) -> ScoreRun:
    """Have each score work out and keep its mean now, and not later on the window's thread."""
    for item in run.scores:
        progress.check()
        _ = item.log_loss, item.scored
    return run


def scores_of(run: ScoreRun | None, sequences: Sequence[CodedSequence]) -> list[SequenceScore]:
    """A run's scores of these sequences, however they are encoded by now."""
    if run is None or not sequences:
        return []
    wanted = set(map(origin, sequences))
    return [score for score in run.scores if origin(score.sequence) in wanted]
