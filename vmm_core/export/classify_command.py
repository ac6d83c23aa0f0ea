"""The `vmm classify` line that reproduces a result."""

from collections.abc import Iterator, Sequence

from vmm_core.evaluation.classification.dataset import Dataset
from vmm_core.evaluation.classification.design import Design
from vmm_core.evaluation.classification.result import Classification
from vmm_core.evaluation.spec import ModelSpec
from vmm_core.export.command import input_words, model_words, path_word, path_words, shell_line


def classify_command(result: Classification) -> str:
    """One line; or two, for tuned and untuned algorithms."""
    specs = [run.spec for run in result.runs]
    groups = [[spec for spec in specs if spec.tune == tune] for tune in (False, True)]
    return "\n".join(
        shell_line(["vmm", "classify", *_words(result.dataset, group)]) for group in groups if group
    )


def _words(dataset: Dataset, specs: Sequence[ModelSpec]) -> Iterator[str]:
    others = path_words(document.path for document in dataset.test_documents)
    if dataset.classifier_path:
        yield from (*others, "--model", path_word(dataset.classifier_path))
        yield from ("--format", dataset.kind) if dataset.kind in ("bytes", "tokens") else ()
        return
    yield from path_words(document.path for document in dataset.documents)
    yield from input_words(dataset.problems[0].items[0].sequences[0])
    yield from _design_words(dataset.design)
    for path in others:
        yield from ("--test" if dataset.mode == "test" else "--new", path)
    yield from model_words(specs)


def _design_words(design: Design) -> Iterator[str]:
    takes_argument = design.labels in ("regex", "table")
    yield from ("--labels", design.labels + f":{design.argument}" * takes_argument)
    yield from ["--keep-identical"] * design.keep_identical
    usual = Design()
    for name in ("level", "min_members", "folds", "seed", "split"):
        if (value := getattr(design, name)) != getattr(usual, name):
            yield from (f"--{name.replace('_', '-')}", str(value))
