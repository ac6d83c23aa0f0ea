"""Naming what in the training data a stretch resembles."""

from vmm_core.evaluation.explain import explain
from vmm_core.evaluation.inspection.readout import source_name
from vmm_core.evaluation.inspection.repeats import Likeness
from vmm_core.evaluation.inspection.sequence import Inspection
from vmm_core.progress import check_cancelled

_NAMED = 40


def name_sources(shown: Inspection) -> dict[Likeness, str]:
    """Words for the strongest likenesses, if the model says what its predictions lean on."""
    assert shown.score is not None
    names = {}
    strongest = sorted(shown.likenesses, key=lambda likeness: -likeness.gain)[:_NAMED]
    # In order of position, so that each segment's model is trained only once.
    for likeness in sorted(strongest):
        check_cancelled()
        explanation = explain(shown.score, likeness.best)
        if explanation is None or (source := explanation.resemblance) is None:
            break
        name = source_name(shown.sequence, source)
        names[likeness] = f"Like {name} at {source.position + 1:,}"
    return names
