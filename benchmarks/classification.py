"""Classifying scop175_95.fa: speed on one core and two, memory, and error rates."""

import functools
import multiprocessing
import threading
import time
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import psutil

from benchmarks.common import best_time, corpus, print_table, run_sections, verdict, yardstick
from vmm_core.evaluation.classification.dataset import Dataset
from vmm_core.evaluation.classification.design import SPLITS, Design, Split
from vmm_core.evaluation.classification.metrics import Summary, summarize
from vmm_core.evaluation.classification.prepare import prepare
from vmm_core.evaluation.classification.run import classify
from vmm_core.evaluation.classification.splits import deal
from vmm_core.evaluation.spec import ModelSpec
from vmm_core.formats.load import load
from vmm_core.models.settings import format_settings

LZ78 = ModelSpec("lz78")
LZMS = ModelSpec("lz-ms", {"m": 6, "s": 8})
PPMC = ModelSpec("ppm-c", {"order": 9})

REFERENCE = (
    (LZ78, (0.656, 0.551, 0.700, 0.692, 0.298, 0.422, 0.488, 0.629)),
    (LZMS, (0.457, 0.373, 0.454, 0.479, 0.167, 0.391, 0.289, 0.424)),
    (PPMC, (0.472, 0.384, 0.455, 0.471, 0.214, 0.359, 0.305, 0.429)),
)
"""Error rates for classes a to g and weighted, from an independent prototype on other splits."""


@functools.cache
def scop(split: Split = "random") -> Dataset:
    documents = load([corpus("protein", "scop", "scop175_95.fa")]).documents
    return prepare(documents, Design(split=split))


def name(spec: ModelSpec) -> str:
    return f"`{spec.algorithm}` {'tuned' if spec.tune else format_settings(spec.settings)}".strip()


def summaries(dataset: Dataset, spec: ModelSpec) -> list[Summary]:
    (run,) = classify(dataset, [spec]).runs
    if run.failure:
        raise SystemExit(run.failure)
    return summarize(dataset, run)


def speed() -> None:
    def rows() -> Iterator[tuple[object, ...]]:
        for spec in (LZMS, PPMC):
            work = [functools.partial(classify, scop(), [spec], jobs) for jobs in (1, 2)]
            # In turn, so that a machine whose speed drifts slows both alike.
            pairs = np.array([[best_time(w, 1, time.perf_counter) for w in work] for _ in range(9)])
            one, two = np.median(pairs, axis=0).tolist()
            sticks, gain = two / yardstick(), float(np.median(pairs[:, 0] / pairs[:, 1]))
            scales = f"1.7, {'met' if gain >= 1.7 else '**missed**'}"
            yield name(spec), one, two, f"{sticks:.1f}", verdict(sticks, 50), f"{gain:.2f}", scales

    columns = ("One core, s", "Two cores, s", "Yardsticks", "At most", "Speed-up", "At least")
    print_table("Five-fold classification, median of nine", ("Model", *columns), rows())


def errors() -> None:
    def rows() -> Iterator[tuple[object, ...]]:
        for spec, reference in REFERENCE:
            measured = [row.error for row in summaries(scop(), spec)]
            yield name(spec), *measured, verdict(abs(measured[-1] - reference[-1]), 0.02)
            yield "the prototype", *reference, ""

    print_table("Error rates", ("Model", *"abcdefg", "Weighted", "Differs by at most"), rows())


def splits() -> None:
    rows = (
        (split, row.classes, row.sequences, row.error, row.baseline_error)
        for split in SPLITS
        for row in summaries(scop(split), LZMS)[-1:]
    )
    columns = ("Split", "Folds", "Sequences", "Weighted error", "Largest class's error")
    print_table(f"Holding out relatives, {name(LZMS)}", columns, rows)


def shuffled() -> None:
    """Chance is the error expected of guesses with the same frequencies, blind to the sequence."""
    random, problems = np.random.default_rng(0), []
    for problem in scop().problems:
        labels = random.permutation(problem.labels)
        problems.append(replace(problem, labels=labels, folds=deal(labels, None, 5, (0,))))
    dataset = replace(scop(), problems=tuple(problems))

    def rows() -> Iterator[tuple[object, ...]]:
        for run in classify(dataset, [PPMC, ModelSpec("ppm-c", tune=True)]).runs:
            row = summarize(dataset, run)[-1]
            lucky = sum(
                (np.bincount(problem.truth) / len(problem.truth))[outcome.predicted].sum()
                for problem, outcome in zip(problems, run.outcomes, strict=True)
            )
            yield name(run.spec), row.error, row.sem, 1 - lucky / row.sequences

    print_table("Shuffled labels", ("Model", "Weighted error", "SEM", "Chance"), rows())


def _peak_megabytes(spec: ModelSpec) -> float:
    process, peak = psutil.Process(), 0
    worker = threading.Thread(target=lambda: summaries(scop(), spec))
    worker.start()
    while worker.is_alive():
        peak = max(peak, process.memory_info().rss)
        worker.join(0.005)
    return peak / 1e6


def memory() -> None:
    specs = [LZMS, PPMC, ModelSpec("ppm-c", tune=True), ModelSpec("de-ctw"), ModelSpec("match")]
    with multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as pool:
        rows = (
            (name(spec), f"{peak:.0f}", verdict(peak, 2000))
            for spec, peak in zip(specs, pool.imap(_peak_megabytes, specs), strict=True)
        )
        print_table("Peak resident memory of a fresh process", ("Model", "MB", "At most"), rows)


if __name__ == "__main__":
    run_sections(__doc__, {f.__name__: f for f in (speed, errors, splits, shuffled, memory)})
