"""Why an item went to one class: its loss along the sequence under two classes' models."""

import math
from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from vmm_core.arrays import END, Floats
from vmm_core.encodings.describe import bar_and_beat
from vmm_core.evaluation.classification.dataset import UNKNOWN, Dataset, Problem
from vmm_core.evaluation.classification.design import depth
from vmm_core.evaluation.classification.items import Item
from vmm_core.evaluation.classification.labels import scop_name
from vmm_core.evaluation.classification.result import Run
from vmm_core.evaluation.inspection.series import Series
from vmm_core.formats.music import Channel
from vmm_core.models.predictor import Predictor

_PROBES = 25


@dataclass(frozen=True, eq=False)
class Curve:
    """An item under one class's model, as it was trained when the item was tested."""

    label: str
    role: str
    """What the class is to the item: true, predicted, right if both, or the runner-up."""
    losses: Floats
    """One for each of the item's packed codes; NaN where unscored."""
    item: Item
    predictor: Predictor
    owners: tuple[Item, ...]
    """The item that each training sequence belongs to."""

    @property
    def bits(self) -> float:
        return float(np.nansum(self.losses))

    @property
    def mean(self) -> float:
        """The bits per scored symbol."""
        return self.bits / self.item.scored

    def source(self, position: int) -> tuple[Item, int, float] | None:
        """The training item that a prediction leans on, the index in it, and the weight."""
        start = position - self.item.locate(position)[1]
        found = self.predictor.predict(self.item.codes[start:position].copy()).source
        return None if found is None else (self.owners[found.sequence], *found[1:])

    def main_source(self) -> Item | None:
        """The training item behind the best-predicted symbols, for a model that names one."""
        weights: dict[Item, float] = defaultdict(float)
        for position in np.argsort(self.losses)[: min(_PROBES, self.item.scored)].tolist():
            if source := self.source(position):
                weights[source[0]] += source[2]
            elif not weights:
                break
        return max(weights, key=weights.__getitem__, default=None)


class Verdict(NamedTuple):
    """What stands out when an item's two curves are compared."""

    winner: Curve
    loser: Curve
    lead: float
    true_rank: int | None
    """The place of the true class, from 1. None if it is unknown or not among the best."""
    stretch: range
    """Where the winner gains most: a fifth of the item's codes, within one sequence."""
    stretch_lead: float
    blind: float
    """The bits per symbol of guessing evenly."""
    relatives: dict[str, int]
    """How many training items share the item's SCOP family and superfamily, where known."""

    @property
    def unrecognised(self) -> bool:
        """Whether even the winner does no better than guessing."""
        return self.winner.mean >= self.blind


def smoothed(curve: Curve) -> tuple[Floats, int]:
    """A moving average that suits the curve's length, and its window."""
    window = max(9, len(curve.losses) // 100 | 1)
    return Series(curve.losses).moving_average(window), window


def lead(first: Curve, second: Curve) -> Floats:
    """The bits by which the first class is ahead, after each position."""
    return np.nancumsum(second.losses - first.losses)


def explain(dataset: Dataset, run: Run, index: int, row: int) -> tuple[Curve, Curve]:
    """A row of problem `index` under its true class and the predicted one.

    Where those are the same, or the item is new, the curves are the winner's and the runner-up's.
    """
    problem = dataset.problems[index]
    item, true = problem.item(row), int(problem.truth[row])
    best, second = run.outcomes[index].ranked[row, :2].tolist()
    fold = int(problem.folds[problem.tested[row]])
    model = run.spec.model(**run.settings(index, fold))

    def curve(label: int, role: str) -> Curve:
        chosen = np.flatnonzero((problem.labels == label) & (problem.folds != fold))
        members = [problem.items[i] for i in chosen.tolist()]
        training = np.concatenate([item.codes[:0], *(member.codes for member in members)])
        predictor = model._predictor(training, len(dataset.alphabet))
        owners = tuple(m for m in members for _ in range(int((m.codes == END).sum())))
        losses = predictor.losses(item.codes)
        return Curve(problem.classes[label], role, losses, item, predictor, owners)

    if true in (best, UNKNOWN):
        role = "predicted" if true == UNKNOWN else "right"
        return curve(best, role), curve(second, "runner-up")
    return curve(true, "true"), curve(best, "predicted")


def judge(dataset: Dataset, run: Run, index: int, row: int, curves: tuple[Curve, Curve]) -> Verdict:
    """The verdict on the curves that `explain` gave for the same row."""
    problem = dataset.problems[index]
    winner, loser = curves[::-1] if curves[0].role == "true" else curves
    ranked, true = run.outcomes[index].ranked[row].tolist(), int(problem.truth[row])
    stretch, gain = _decisive(winner, loser)
    return Verdict(
        winner,
        loser,
        loser.bits - winner.bits,
        ranked.index(true) + 1 if true in ranked else None,
        stretch,
        gain,
        math.log2(len(dataset.alphabet)),
        _relatives(problem, row, dataset.design.level) if dataset.design.labels == "scop" else {},
    )


def describe_stretch(item: Item, stretch: range) -> str:
    """Where some of an item's codes lie: "positions 3–20", or "bars 5–12" of music."""
    sequence, first = item.locate(stretch.start)
    part, notes = sequence.part, sequence.notes
    if not isinstance(part, Channel):
        return f"positions {stretch.start + 1:,}–{stretch.stop:,}"
    assert notes is not None and sequence.note_index is not None
    timeline = sequence.document.timelines[part.piece]
    beats = notes.start_beats[sequence.note_index[[first, first + len(stretch) - 1]]].tolist()
    start, stop = (bar_and_beat(timeline, beat)[0] for beat in beats)
    bars = f"bar {start}" if start == stop else f"bars {start}–{stop}"
    return f"{bars} of {sequence.name}" if len(item.sequences) > 1 else bars


def _decisive(winner: Curve, loser: Curve) -> tuple[range, float]:
    codes = winner.item.codes
    width = max(min((len(codes) - 1) // 5, max(map(len, winner.item.sequences))), 1)
    running = np.concatenate(([0.0], lead(winner, loser)))
    ends = np.concatenate(([0], np.cumsum(codes == END)))
    gains = np.where(ends[width:] == ends[:-width], running[width:] - running[:-width], -np.inf)
    start = int(gains.argmax())
    return range(start, start + width), float(gains[start])


def _relatives(problem: Problem, row: int, level: str) -> dict[str, int]:
    index = int(problem.tested[row])
    trained = (problem.labels == problem.labels[index]) & (problem.folds != problem.folds[index])
    members = [problem.items[i] for i in np.flatnonzero(trained).tolist()]
    return {
        finer: sum(scop_name(member, finer) == name for member in members)
        for finer in ("family", "superfamily")
        if members and depth(finer) > depth(level)
        if (name := scop_name(problem.items[index], finer))
    }
