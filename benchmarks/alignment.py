"""`match` beside the best hit of MMseqs2, on the same splits and the same cores.

If VMM_SEARCHES names a folder, MMseqs2's answers and times are kept there and used again. Leave
it unset to time both tools in one run. VMM_JOBS limits the cores of both.
"""

import functools
import hashlib
import os
import shutil
import subprocess
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
import psutil

from benchmarks.common import corpus, print_table, run_sections, verdict
from vmm_core.alphabet import PROTEIN
from vmm_core.arrays import END, Int32s, Int64s
from vmm_core.evaluation.classification.dataset import UNKNOWN, Dataset, Problem
from vmm_core.evaluation.classification.design import Design, Split
from vmm_core.evaluation.classification.prepare import prepare
from vmm_core.evaluation.classification.run import classify
from vmm_core.evaluation.spec import ModelSpec
from vmm_core.formats.document import Document
from vmm_core.formats.load import load
from vmm_core.models.match import Match

JOBS = int(os.environ.get("VMM_JOBS") or psutil.cpu_count() or 1)
SEARCH = ("-s", "7.5", "-e", "1000", "--format-output", "query,target,bits,evalue")
CHOSEN_ON = ("a", "d")
"""The SCOP classes on which the defaults of `match` were chosen."""


class Answers(NamedTuple):
    """One tool on one dataset: for each problem, the class that it gave each tested item."""

    predicted: list[Int32s]
    seconds: float
    cpu_seconds: float


def read(name: str) -> list[Document]:
    return list(load([corpus("protein", "scop", name)]).documents)


def clocks() -> tuple[float, float]:
    """The time on the wall, and the CPU time of this process and its finished children."""
    return time.perf_counter(), sum(os.times()[:4])


def run_match(dataset: Dataset) -> Answers:
    Match().fit(["ACDEFGHIK"], PROTEIN).log_loss("ACDEF")  # Compiling is not timed.
    wall, cpu = clocks()
    (run,) = classify(dataset, [ModelSpec("match")], JOBS).runs
    if run.failure:
        raise SystemExit(run.failure)
    now = clocks()
    return Answers([outcome.predicted for outcome in run.outcomes], now[0] - wall, now[1] - cpu)


def run_mmseqs(dataset: Dataset) -> Answers:
    """One search for each fold of each problem. An item with no hit counts as wrong."""
    predicted, times = [], np.zeros(2)
    for problem in dataset.problems:
        guesses = np.full(len(problem.items), UNKNOWN, np.int32)
        for fold in problem.fold_numbers:
            tested = problem.folds == fold
            queries, targets = (fasta(problem, np.flatnonzero(m)) for m in (tested, ~tested))
            best, spent = kept_search(queries, targets)
            guesses[best[:, 0]] = problem.labels[best[:, 1]]
            times += spent
        predicted.append(guesses[problem.tested])
    return Answers(predicted, *times.tolist())


def fasta(problem: Problem, chosen: Int64s) -> str:
    """Some items, each named by its index. An unscored residue, code -1, is written as X."""
    letters = np.array([*PROTEIN.symbols, "X"])
    codes = ((index, problem.items[index].codes) for index in chosen.tolist())
    return "".join(f">{index}\n{''.join(letters[c[c != END]])}\n" for index, c in codes)


def kept_search(queries: str, targets: str) -> tuple[Int64s, tuple[float, float]]:
    folder = os.environ.get("VMM_SEARCHES")
    if not folder:
        return search(queries, targets)
    key = hashlib.sha256(repr((queries, targets, SEARCH, JOBS)).encode()).hexdigest()[:16]
    path = Path(folder, f"{key}.npz")
    if not path.exists():
        best, spent = search(queries, targets)
        path.parent.mkdir(parents=True, exist_ok=True)
        np.savez(path, best=best, spent=spent)
    with np.load(path) as kept:
        return kept["best"], tuple(kept["spent"])


def search(queries: str, targets: str) -> tuple[Int64s, tuple[float, float]]:
    """Rows of a query and its best target, and the wall and CPU seconds that the search took."""
    if not shutil.which("mmseqs"):
        raise SystemExit("MMseqs2 is missing; on Debian, install the package mmseqs2.")
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "queries.fa").write_text(queries)
        Path(folder, "targets.fa").write_text(targets)
        command = ["mmseqs", "easy-search", "queries.fa", "targets.fa", "hits.tsv", "work"]
        wall, cpu = clocks()
        options = [*SEARCH, "--threads", str(JOBS), "-v", "1"]
        subprocess.run(command + options, cwd=folder, check=True, stdout=subprocess.DEVNULL)
        now = clocks()
        hits = [line.split() for line in Path(folder, "hits.tsv").read_text().splitlines()]
    # The best hit has the lowest E-value and then the most bits. It comes last here, and stays.
    hits.sort(key=lambda hit: (-float(hit[3]), float(hit[2])))
    best = {int(query): int(target) for query, target, *_ in hits}
    return np.array(list(best.items()), np.int64).reshape(-1, 2), (now[0] - wall, now[1] - cpu)


def compare(title: str, dataset: Dataset, targets: bool = False) -> None:
    """Print both tools' errors and times, and with `targets` whether `match` reaches its own."""
    groups = [problem.group for problem in dataset.problems]
    parts = {group: [group] for group in groups}
    if len(groups) > 1:
        parts["Not a or d"] = [group for group in groups if group not in CHOSEN_ON]
        parts["Weighted"] = groups
    ours, theirs = run_match(dataset), run_mmseqs(dataset)

    def errors(answers: Answers) -> Iterator[float]:
        pairs = zip(dataset.problems, answers.predicted, strict=True)
        wrong = {problem.group: guesses != problem.truth for problem, guesses in pairs}
        return (float(np.concatenate([wrong[g] for g in part]).mean()) for part in parts.values())

    rows: list[tuple[object, ...]] = [
        (tool, *errors(answers), f"{answers.seconds:.1f}", f"{answers.cpu_seconds:.1f}")
        for tool, answers in (("`match`", ours), ("MMseqs2", theirs))
    ]
    tested = sum(len(problem.tested) for problem in dataset.problems)
    heading = f"{title}: {tested:,} sequences, {dataset.class_count} folds, jobs={JOBS}"
    print_table(heading, ("Error", *parts, "Seconds", "CPU seconds"), rows)
    if targets:
        error, share = [*errors(ours)][-1], ours.seconds / theirs.seconds
        print(f"\nWeighted error {error:.3f}; at most {verdict(error, 0.15)}.")
        print(f"Share of MMseqs2's time {share:.2f}; at most {verdict(share, 0.5)}.")


def scop(split: Split) -> None:
    dataset = prepare(read("scop175_95.fa"), Design(split=split))
    compare(f"scop175_95.fa, {split} split", dataset, targets=split == "random")


def astral() -> None:
    compare("astral_20.fa, random split", prepare(read("astral_20.fa"), Design()))


def ding() -> None:
    """Both tools get the same items: first without the copies of training items, then with."""
    for title, keep in (("copies of training sequences left out", False), ("as published", True)):
        design = Design(min_members=1, keep_identical=keep)
        dataset = prepare(read("RDDtrain.fasta"), design, "test", read("RDDtest.fasta"))
        compare(f"Ding and Dubchak, {title}", dataset)


if __name__ == "__main__":
    splits: tuple[Split, ...] = ("random", "family", "superfamily")
    sections = {str(split): functools.partial(scop, split) for split in splits}
    run_sections(__doc__, {**sections, "astral": astral, "ding": ding})
