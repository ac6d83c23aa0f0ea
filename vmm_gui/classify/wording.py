"""Datasets and groups in words."""

from pathlib import PurePath

from vmm_core.evaluation.classification.dataset import Dataset
from vmm_core.evaluation.classification.items import noun
from vmm_core.evaluation.classification.metrics import WEIGHTED
from vmm_gui.widgets.text import count

MARGIN = "The bits by which the best class beat the runner-up. A small margin is a close call."

_GROUPS = {
    "a": "all alpha",
    "b": "all beta",
    "c": "alpha/beta",
    "d": "alpha+beta",
    "e": "multi-domain",
    "f": "membrane",
    "g": "small",
    "h": "coiled coil",
    "i": "low resolution",
    "j": "peptides",
    "k": "designed",
    "l": "artifacts",
}
_PLURALS = {
    "class": "classes",
    "fold": "folds",
    "superfamily": "superfamilies",
    "family": "families",
}


def group_title(group: str) -> str:
    if group in _GROUPS:
        return f"{group} ({_GROUPS[group]})"
    return "Weighted average" if group == WEIGHTED else group.capitalize()


def plural(level: str) -> str:
    return _PLURALS[level]


def classes_noun(dataset: Dataset) -> str:
    """What the classes are: folds, say, or just classes."""
    return plural(dataset.design.level if dataset.design.labels == "scop" else "class")


def describe_dataset(dataset: Dataset) -> str:
    """What is classified into what, and how."""
    design = dataset.design
    tested = sum(len(problem.tested) for problem in dataset.problems)
    what = count(tested, ("new " if dataset.mode == "new" else "") + noun(dataset.kind, 1))
    classes = f"{dataset.class_count:,} {classes_noun(dataset)}"
    if dataset.classifier_path:
        return f"{what} against the {classes} of {PurePath(dataset.classifier_path).name}"
    if dataset.mode == "new":
        return f"{what} against {classes}"
    if dataset.mode == "test":
        return f"{what} in {classes}, as a separate test set"
    how = "at random" if design.split == "random" else f"by {design.split}"
    return f"{what} in {classes}, split {design.folds} ways {how} (seed {design.seed})"


def describe_files(dataset: Dataset) -> str:
    documents = (*dataset.documents, *dataset.test_documents)
    if len(documents) > 2:
        return count(len(documents), "file")
    return ", ".join(document.name for document in documents)
