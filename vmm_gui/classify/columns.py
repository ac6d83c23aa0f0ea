"""What a table's columns hold, and how each value is shown."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from vmm_core.arrays import Int64s
from vmm_core.evaluation.classification.dataset import UNKNOWN


class Column(NamedTuple):
    """`values` holds what a column sorts by, and `show` turns one of them into text."""

    title: str
    values: Sequence[Any] | NDArray[Any]
    show: str | Callable[[Any], str] = "{}"
    help: str = ""
    numeric: bool = True
    full_bar: float = 0
    """If not 0, each value is drawn as a bar, which is longest at this value."""

    def text(self, entry: int) -> str:
        value = self.values[entry]
        if value != value:
            return "" if self.full_bar else "–"
        return self.show.format(value) if isinstance(self.show, str) else self.show(value)

    def ordered(self, entries: Int64s, descending: bool) -> Int64s:
        """Equal values keep their order, and missing ones come last."""
        if isinstance(self.values, np.ndarray):
            values = self.values[entries]
            return entries[np.argsort(-values if descending else values, kind="stable")]
        ordered = sorted(entries.tolist(), key=self.values.__getitem__, reverse=descending)
        return np.array(ordered, np.int64)


def text_column(title: str, values: Sequence[str], help: str = "") -> Column:
    return Column(title, values, help=help, numeric=False)


def class_column(title: str, classes: Sequence[str], labels: NDArray[Any]) -> Column:
    """It sorts in the classes' own order, in which a.2 comes before a.10."""
    return Column(title, labels, lambda n: "" if n == UNKNOWN else classes[n], numeric=False)


def bar_column(values: NDArray[Any], full: float) -> Column:
    return Column("", values, "", numeric=False, full_bar=full)
