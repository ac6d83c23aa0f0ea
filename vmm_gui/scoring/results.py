"""Getting at the scores of a run."""

from vmm_core.evaluation.scores import ScoreRequest, ScoreRun, SequenceScore
from vmm_core.evaluation.scoring import score
from vmm_core.progress import Progress
from vmm_gui.state import AppState


def score_in_detail(request: ScoreRequest, progress: Progress) -> ScoreRun:
    return with_means(score(request, detail=True, progress=progress), progress)


def with_means(run: ScoreRun, progress: Progress) -> ScoreRun:
    """Have each score work out and keep its mean now, and not later on the window's thread."""
    for item in run.scores:
        progress.check()
        _ = item.log_loss, item.scored
    return run


def selected_scores(state: AppState) -> list[SequenceScore]:
    """The latest run's scores of the selected sequences, however these are encoded by now."""
    if state.run is None or not state.selection:
        return []
    wanted: dict[object, set[int]] = {}
    for sequence in state.selection:
        wanted.setdefault(sequence.document, set()).add(sequence.index)
    return [s for s in state.run.scores if s.sequence.index in wanted.get(s.sequence.document, ())]
