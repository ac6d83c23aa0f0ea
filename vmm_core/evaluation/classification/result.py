"""What a classification run yields."""

from collections.abc import Mapping
from dataclasses import dataclass

from vmm_core.arrays import Floats, Int32s
from vmm_core.evaluation.classification.dataset import Dataset
from vmm_core.evaluation.classification.search import Search
from vmm_core.evaluation.spec import ModelSpec
from vmm_core.models.settings import Settings

TOP = 5
"""How many of an item's best classes are kept."""


@dataclass(frozen=True, eq=False)
class Outcome:
    """One algorithm on one problem. The arrays have a row for each tested item."""

    ranked: Int32s
    """The best classes, best first, with shape (n, at most `TOP`)."""
    bits: Floats
    """The bits that the models of those classes spent on the item. Infinite with no model."""
    own_bits: Floats
    """The bits under the item's true class. NaN for a new item."""
    searches: Mapping[int, Search]
    """What tuning found within each fold's training items. Empty without tuning."""
    seconds: float

    @property
    def predicted(self) -> Int32s:
        return self.ranked[:, 0]

    @property
    def margins(self) -> Floats:
        """The bits by which the best class beat the runner-up."""
        return self.bits[:, 1] - self.bits[:, 0]


@dataclass(frozen=True, eq=False)
class Run:
    """One algorithm on every problem, or the reason why it failed."""

    spec: ModelSpec
    grid: tuple[Settings, ...] = ()
    """The complete settings that were tried: one entry without tuning."""
    outcomes: tuple[Outcome, ...] = ()
    failure: str = ""

    def settings(self, problem: int, fold: int) -> Settings:
        """The settings with which a fold was classified."""
        searches = self.outcomes[problem].searches
        return self.grid[searches[fold].best if searches else 0]


@dataclass(frozen=True, eq=False)
class Classification:
    """Several algorithms on the same items and the same splits."""

    dataset: Dataset
    runs: tuple[Run, ...]

    @property
    def finished(self) -> tuple[Run, ...]:
        return tuple(run for run in self.runs if not run.failure)
