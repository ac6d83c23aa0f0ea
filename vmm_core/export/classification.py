"""Classification results as tables. The window and the command line both write these."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from vmm_core.errors import OutputError
from vmm_core.evaluation.classification.dataset import Dataset, Problem
from vmm_core.evaluation.classification.metrics import WEIGHTED, class_scores, confusion, summarize
from vmm_core.evaluation.classification.result import TOP, Classification, Outcome, Run
from vmm_core.export.csv_file import PLAIN, Dialect, Table, safe_filename, write_csv
from vmm_core.files import PathLike, check_writable
from vmm_core.models.settings import format_settings
from vmm_core.progress import Progress

_FIGURES = (
    *("classes", "sequences", "error", "sem", "balanced_accuracy", "top5_accuracy"),
    *("baseline_error", "own_loss", "own_loss_sem"),
)
_BEST = ("predicted", "runner_up", "margin")
_ALSO_RAN = ("third", "fourth", "fifth")


def summary_table(result: Classification) -> Table:
    """A row for each group and a row `weighted`, for each algorithm; one row where it failed.

    Times are left out, so that the same run always writes the same bytes.
    """
    columns = ("group", "algorithm", *_FIGURES, "parameters", "failure")
    return Table(columns, (row for run in result.runs for row in _summary(result.dataset, run)))


def prediction_table(result: Classification) -> Table:
    """A row for each tested item and algorithm, with its best classes and its margin in bits."""
    dataset = result.dataset
    truth = () if dataset.mode == "new" else ("group", "fold", "true", "correct", "own_loss")
    columns = ("file", "sequence", "algorithm", *_BEST, *truth, "scored", "log_loss", *_ALSO_RAN)
    rows = (
        row
        for algorithm, problem, outcome in _outcomes(result)
        for row in _predictions(algorithm, problem, outcome, bool(truth))
    )
    return Table(columns, rows, sum(len(p.tested) for _, p, _ in _outcomes(result)))


def class_table(result: Classification) -> Table:
    """Precision, recall and F1 for each class and algorithm."""
    rows = (
        (problem.group, algorithm, *scores)
        for algorithm, problem, outcome in _outcomes(result)
        for scores in zip(problem.classes, *class_scores(problem, outcome), strict=True)
    )
    columns = ("group", "algorithm", "class", "sequences", "predicted", "precision", "recall", "f1")
    return Table(columns, rows)


def confusion_table(problem: Problem, outcome: Outcome) -> Table:
    """Counts, with a row for each true class and a column for each predicted one."""
    counts = confusion(problem, outcome)
    rows = ((label, *row.tolist()) for label, row in zip(problem.classes, counts, strict=True))
    return Table(("true", *problem.classes), rows)


def search_table(result: Classification) -> Table:
    """A row for each setting that tuning tried in each fold, with its inner error and loss."""
    rows = (
        (problem.group, run.spec.algorithm, fold + 1, format_settings(settings), *figures)
        for run in result.finished
        for problem, outcome in zip(result.dataset.problems, run.outcomes, strict=True)
        for fold, found in outcome.searches.items()
        for entry, settings in enumerate(run.grid)
        for figures in [(found.errors[entry], found.losses[entry], int(entry == found.best))]
    )
    return Table(("group", "algorithm", "fold", "parameters", "error", "log_loss", "chosen"), rows)


def census_table(dataset: Dataset) -> Table:
    """What became of the items: kept, or left out and why."""
    rows = [
        (name, *row)
        for name, census in (("main", dataset.census), ("test", dataset.test_census))
        if census is not None
        for row in (
            ("found", census.found),
            ("kept", census.kept),
            *(d[:2] for d in census.dropped),
        )
    ]
    return Table(("set", "what", "sequences"), rows)


def write_tables(
    result: Classification,
    folder: PathLike,
    dialect: Dialect = PLAIN,
    progress: Progress | None = None,
) -> None:
    """Write every table that the result has into a folder."""
    tables = {"predictions": prediction_table(result), "counts": census_table(result.dataset)}
    if result.dataset.mode != "new":
        tables |= {"summary": summary_table(result), "classes": class_table(result)}
        for algorithm, problem, outcome in _outcomes(result):
            tables[f"confusion_{algorithm}_{problem.group}"] = confusion_table(problem, outcome)
    if any(outcome.searches for _, _, outcome in _outcomes(result)):
        tables["tuning"] = search_table(result)
    prepare_folder(folder, result.dataset)
    for name, table in tables.items():
        write_csv(table, Path(folder, f"{safe_filename(name)}.csv"), dialect, progress)


def prepare_folder(folder: PathLike, dataset: Dataset) -> None:
    """Make the folder, and refuse one where a table would replace an input."""
    try:
        Path(folder).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise OutputError(f"Cannot make the folder {folder}: {error.strerror}.") from error
    for name in ("summary", "predictions", "classes", "counts", "tuning"):
        check_writable(Path(folder, f"{name}.csv"), dataset.sources)


def _outcomes(result: Classification) -> Iterator[tuple[str, Problem, Outcome]]:
    for run in result.finished:
        for problem, outcome in zip(result.dataset.problems, run.outcomes, strict=True):
            yield run.spec.algorithm, problem, outcome


def _summary(dataset: Dataset, run: Run) -> list[Sequence[object]]:
    name = run.spec.algorithm
    if run.failure:
        blank = [None] * len(_FIGURES)
        return [(WEIGHTED, name, *blank, format_settings(run.spec.settings), run.failure)]
    return [
        (s.group, name, *(getattr(s, f) for f in _FIGURES), format_settings(s.settings), None)
        for s in summarize(dataset, run)
    ]


def _predictions(
    algorithm: str, problem: Problem, outcome: Outcome, labelled: bool
) -> Iterator[Sequence[object]]:
    margins = outcome.margins
    for row, index in enumerate(problem.tested.tolist()):
        item, scored = problem.items[index], problem.scored[row]
        best = [problem.classes[label] for label in outcome.ranked[row].tolist()]
        best += [""] * (TOP - len(best))
        truth: Sequence[object] = ()
        if labelled:
            true, own = problem.classes[problem.labels[index]], outcome.own_bits[row] / scored
            truth = (problem.group, problem.folds[index] + 1, true, int(true == best[0]), own)
        loss = outcome.bits[row, 0] / scored
        names = (item.file, item.name, algorithm)
        yield (*names, *best[:2], margins[row], *truth, scored, loss, *best[2:])
