"""Classifying a dataset: tune within each fold's training items, then test the fold."""

import time
from collections.abc import Sequence

import numpy as np

from vmm_core.errors import SettingError, VMMError
from vmm_core.evaluation.classification.dataset import UNKNOWN, Dataset, Problem
from vmm_core.evaluation.classification.engine import Engine, Examples, Scores, work
from vmm_core.evaluation.classification.result import TOP, Classification, Outcome, Run
from vmm_core.evaluation.classification.search import search, search_work
from vmm_core.evaluation.spec import ModelSpec
from vmm_core.memory import require_memory
from vmm_core.models.settings import Settings
from vmm_core.progress import Progress


def classify(
    dataset: Dataset,
    specs: Sequence[ModelSpec],
    jobs: int | None = None,
    progress: Progress | None = None,
) -> Classification:
    """Run each algorithm. One that fails is marked in its `Run`, and the others go on."""
    progress = progress or Progress()
    if jobs is not None and jobs < 1:
        raise SettingError(f"The number of jobs must be at least 1, not {jobs}.")
    budgets = [_budget(dataset, spec) for spec in specs]
    progress.expect(sum(budgets))
    runs = []
    for spec, budget in zip(specs, budgets, strict=True):
        end = progress.done + budget
        runs.append(_run(dataset, spec, jobs, progress))
        progress.advance(max(end - progress.done, 0))
    return Classification(dataset, tuple(runs))


def examples_of(problem: Problem) -> Examples:
    codes = [item.codes for item in problem.items]
    return Examples(codes, problem.labels, len(problem.classes), problem.relatives)


def _budget(dataset: Dataset, spec: ModelSpec) -> int:
    try:
        entries = len(spec.candidates("classification", dataset.alphabet))
    except SettingError:
        return 0
    units = 0
    for problem in dataset.problems:
        lengths, classes = examples_of(problem).lengths(), len(problem.classes)
        for fold in problem.fold_numbers:
            tested = int(lengths[problem.folds == fold].sum())
            trained = int(lengths.sum()) - tested
            units += work(classes, trained, tested)
            units += search_work(classes, trained, entries) if entries > 1 else 0
    return units


def _run(dataset: Dataset, spec: ModelSpec, jobs: int | None, progress: Progress) -> Run:
    engine = Engine(spec.model, dataset.alphabet, jobs, progress)
    try:
        grid = tuple(spec.candidates("classification", dataset.alphabet))
        outcomes = [_solve(engine, p, grid, dataset.design.seed) for p in dataset.problems]
    except VMMError as error:
        return Run(spec, failure=str(error))
    except MemoryError:
        return Run(spec, failure="There is not enough memory. Use less data or a lower order.")
    return Run(spec, grid, tuple(outcomes))


def _solve(engine: Engine, problem: Problem, grid: Sequence[Settings], seed: int) -> Outcome:
    started = time.perf_counter()
    examples = examples_of(problem)
    subject = engine.model.title + ("" if problem.group == "all" else f", class {problem.group}")
    searches = {}
    if len(grid) > 1:
        for fold in problem.fold_numbers:
            engine.progress.advance(0, f"Tuning {subject}")
            training = examples.take(np.flatnonzero(problem.folds != fold))
            searches[fold] = search(engine, training, grid, seed)

    engine.progress.advance(0, f"Classifying with {subject}")
    shape = (len(problem.tested), len(problem.classes))
    require_memory(16 * shape[0] * shape[1], f"Classifying into {shape[1]:,} classes")
    bits = np.full(shape, np.inf)
    rows = np.zeros(len(problem.items), np.int64)
    rows[problem.tested] = np.arange(len(bits))

    def receive(scores: Scores) -> None:
        bits[rows[scores.items], scores.label] = scores.bits

    chosen = {f: [grid[searches[f].best if searches else 0]] for f in problem.fold_numbers}
    engine.score_folds(examples, problem.folds, chosen, receive)
    ranked = np.argsort(bits, axis=1, kind="stable")[:, :TOP].astype(np.int32)
    own = np.where(problem.truth == UNKNOWN, np.nan, bits[np.arange(len(bits)), problem.truth])
    best = np.take_along_axis(bits, ranked, axis=1)
    return Outcome(ranked, best, own, searches, time.perf_counter() - started)
