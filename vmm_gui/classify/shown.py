"""The part of a result that the detail tabs show."""

from typing import NamedTuple

from vmm_core.evaluation.classification.dataset import Dataset, Problem
from vmm_core.evaluation.classification.result import Outcome, Run


class Shown(NamedTuple):
    """One algorithm on one group."""

    dataset: Dataset
    run: Run
    group: int

    @property
    def problem(self) -> Problem:
        return self.dataset.problems[self.group]

    @property
    def outcome(self) -> Outcome:
        return self.run.outcomes[self.group]
