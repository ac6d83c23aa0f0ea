"""Datasets, groups and results in words."""

from collections.abc import Mapping, Sequence
from pathlib import PurePath

from vmm_core.evaluation.classification.dataset import Dataset
from vmm_core.evaluation.classification.explain import Verdict, describe_stretch
from vmm_core.evaluation.classification.items import noun
from vmm_core.evaluation.classification.metrics import WEIGHTED, Summary
from vmm_core.evaluation.classification.result import Run
from vmm_gui.widgets.text import count
from vmm_gui.wording import describe_settings

_GROUPS = {
    "a": ("all alpha", "all α"),
    "b": ("all beta", "all β"),
    "c": ("alpha/beta", "α/β"),
    "d": ("alpha+beta", "α+β"),
    "e": ("multi-domain", "multi"),
    "f": ("membrane", "memb."),
    "g": ("small", "small"),
    "h": ("coiled coil", "coil"),
    "i": ("low resolution", "low res."),
    "j": ("peptides", "peptides"),
    "k": ("designed", "designed"),
    "l": ("artifacts", "artifacts"),
}
_PLURALS = {
    "class": "classes",
    "fold": "folds",
    "superfamily": "superfamilies",
    "family": "families",
}
_PLACES = {2: "second", 3: "third", 4: "fourth", 5: "fifth"}


def group_title(group: str) -> str:
    if group in _GROUPS:
        return f"Class {group}, {_GROUPS[group][0]}"
    return "The average, weighted by size" if group == WEIGHTED else group.capitalize()


def group_heading(group: str) -> str:
    """Two short lines for the head of a column."""
    return f"{group}\n{_GROUPS[group][1]}" if group in _GROUPS else "Weighted\naverage"


def short(name: str, most: int = 28) -> str:
    """A name of any length, cut to fit in a sentence."""
    return name if len(name) <= most else f"{name[: most - 1].rstrip()}…"


def plural(level: str) -> str:
    return _PLURALS[level]


def class_noun(dataset: Dataset) -> str:
    """What a class is: a fold, say, or just a class."""
    return dataset.design.level if dataset.design.labels == "scop" else "class"


def classes_noun(dataset: Dataset) -> str:
    return plural(class_noun(dataset))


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
    many, encoding = len(documents) > 2, dataset.design.encoding
    names = [count(len(documents), "file")] if many else [document.name for document in documents]
    if dataset.kind == "midi":
        names += [f"{encoding.name} encoding", *["melody only"] * encoding.melody]
    return ", ".join(names)


def describe_outcome(dataset: Dataset, run: Run, total: Summary) -> str:
    name = class_noun(dataset)
    return (
        f"{run.spec.model.title} put {total.accuracy:.1%} of the {noun(dataset.kind)} in the right "
        f"{name}; the baseline gets {total.baseline_accuracy:.1%}."
    )


def describe_models(dataset: Dataset, summaries: Mapping[Run, Sequence[Summary]]) -> str:
    """The settings behind each row of the summary."""
    sentences = []
    for run, rows in summaries.items():
        if settings := describe_settings(run.spec.algorithm, rows[-1].settings):
            tuned = "tuned, most often to " if len(run.grid) > 1 else ""
            sentences.append(f"{run.spec.model.title}: {tuned}{settings}.")
    return " ".join([*sentences, f"The baseline always names the largest {class_noun(dataset)}."])


def describe_caveats(dataset: Dataset) -> str:
    """What a reader must know before quoting the figures."""
    design, sentences = dataset.design, []
    if len(dataset.problems) > 1:
        within = f"{classes_noun(dataset).capitalize()} compete within their own SCOP class only"
        sentences.append(f"{within}, as in the paper.")
    if dataset.mode == "cross-validation" and design.split == "random" and design.labels == "scop":
        sentences.append("A random split flatters, because relatives land on both sides.")
    return " ".join([*sentences, "Double-click a figure to see its confusion matrix."])


def describe_verdict(dataset: Dataset, verdict: Verdict) -> str:
    """Why an item went where it did."""
    winner, loser = verdict.winner, verdict.loser
    stretch = describe_stretch(winner.item, verdict.stretch)
    rival = f"the runner-up, {short(loser.label)}"
    if loser.role == "true":
        place = _PLACES.get(verdict.true_rank or 0, "outside the best five")
        rival = f"its true {class_noun(dataset)}, {short(loser.label)}, which came {place}"
    sentences = [
        f"{short(winner.label)} fits {short(winner.item.name)} better, "
        f"by {verdict.lead:,.1f} bits, than {rival}.",
        f"It gains {verdict.stretch_lead:,.1f} bits in {stretch} (shaded).",
    ]
    if verdict.relatives:
        counts = (f"{n or 'none'} of its {level}" for level, n in verdict.relatives.items())
        sentences.append(f"Training held {' and '.join(counts)}.")
    if verdict.unrecognised:
        sentences.append("Neither model beats a blind guess.")
    return " ".join(sentences)
