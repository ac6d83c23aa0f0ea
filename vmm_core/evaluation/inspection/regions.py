"""Repeats and likenesses as labelled stretches of a protein."""

from collections.abc import Mapping
from typing import NamedTuple

from vmm_core.evaluation.explain import explain
from vmm_core.evaluation.inspection.likeness import Likeness
from vmm_core.evaluation.inspection.readout import THIS_SEQUENCE, source_name, span_text
from vmm_core.evaluation.inspection.repeats import Repeat
from vmm_core.evaluation.inspection.sequence import Inspection
from vmm_core.progress import check_cancelled

_NAMED = 40


class Region(NamedTuple):
    start: int
    stop: int
    labels: tuple[str, ...]
    """The longest first, for whichever fits."""
    words: str
    cursor: int
    period: int = 0
    """The length of its units, if it is made of copies."""
    faint: bool = False


def repeat_region(repeat: Repeat) -> Region:
    start, stop, period, bits, tandem = repeat
    labels: tuple[str, ...]
    if repeat.simple:
        labels = ("Low complexity",)
    elif tandem:
        copies = round((stop - start) / period)
        labels = (f"{copies} copies of {period} residues", f"{copies} × {period}", f"{period} aa")
    else:
        labels = (f"Like {span_text(max(0, start + period), stop + period)}",)
    words = (
        f"Residues {span_text(start, stop)}: {labels[0].lower()}\n"
        f"The protein aligns with itself here, with a score of {bits:.0f} bits"
    )
    motif = tandem and not repeat.simple
    return Region(start, stop, labels, words, start, period if motif else 0, not motif)


def likeness_region(likeness: Likeness, sources: Mapping[Likeness, tuple[str, ...]]) -> Region:
    start, stop, gain, best = likeness
    labels = sources.get(likeness, ())
    lines = (
        f"Residues {span_text(start, stop)} resemble the training data",
        f"The model saves {gain:.0f} bits over the protein’s composition",
        *labels[:1],
    )
    return Region(start, stop, labels, "\n".join(lines), best)


def name_sources(shown: Inspection) -> dict[Likeness, tuple[str, ...]]:
    """Labels for the strongest likenesses, if the model says what its predictions lean on."""
    assert shown.score is not None
    names: dict[Likeness, tuple[str, ...]] = {}
    strongest = sorted(shown.likenesses, key=lambda likeness: -likeness.gain)[:_NAMED]
    # In order of position, so that each segment's model is trained only once.
    for likeness in sorted(strongest):
        check_cancelled()
        explanation = explain(shown.score, likeness.best)
        if explanation is not None and (source := explanation.resemblance):
            name, place = source_name(shown.sequence, source), f"{source.position + 1:,}"
            short = f"near {place}" if name == THIS_SEQUENCE else name
            names[likeness] = (f"Like {name} near {place}", short)
    return names
