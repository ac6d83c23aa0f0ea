"""Precision, recall and F1 for each class."""

import numpy as np

from vmm_core.evaluation.classification.items import noun
from vmm_core.evaluation.classification.metrics import class_scores
from vmm_gui.classify.shown import Shown
from vmm_gui.classify.table import Column, ColumnTable, class_column, text_column


class ClassScoresView(ColumnTable):
    """An entry is the index of a class."""

    def __init__(self) -> None:
        super().__init__("Precision, recall and F1 of each class")

    def display(self, shown: Shown) -> None:
        classes, scores = shown.problem.classes, class_scores(shown.problem, shown.outcome)
        self.show_columns(
            [
                class_column("Class", classes, np.arange(len(classes))),
                Column(
                    noun(shown.dataset.kind).capitalize(),
                    scores.tested,
                    "{:,}",
                    "Its tested members.",
                ),
                Column("Predicted", scores.predicted, "{:,}", "How often this class was named."),
                Column(
                    "Precision", scores.precision, "{:.3f}", "The share of those that was right."
                ),
                Column(
                    "Recall", scores.recall, "{:.3f}", "The share of its members that was found."
                ),
                Column("F1", scores.f1, "{:.3f}", "The harmonic mean of precision and recall."),
                text_column("", [""] * len(classes)),
            ],
            stretch=[-1],
        )
