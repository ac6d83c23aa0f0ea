"""Why an item went to one class: its loss along the sequence under two classes' models."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from vmm_core.arrays import END, Floats
from vmm_core.evaluation.classification.dataset import UNKNOWN, Dataset
from vmm_core.evaluation.classification.items import Item
from vmm_core.evaluation.classification.result import Run
from vmm_core.evaluation.inspection.series import Series
from vmm_core.models.predictor import Predictor

_PROBES = 25


@dataclass(frozen=True, eq=False)
class Curve:
    """An item under one class's model, as it was trained when the item was tested."""

    label: str
    role: str
    """What the class is to the item: true, predicted, both, or the runner-up."""
    losses: Floats
    """One for each of the item's packed codes; NaN where unscored."""
    item: Item
    predictor: Predictor
    owners: tuple[Item, ...]
    """The item that each training sequence belongs to."""

    @property
    def bits(self) -> float:
        return float(np.nansum(self.losses))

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
        role = "predicted" if true == UNKNOWN else "true and predicted"
        return curve(best, role), curve(second, "runner-up")
    return curve(true, "true"), curve(best, "predicted")
