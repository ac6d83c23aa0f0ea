"""The counterparts of the paper's Tables 3 to 7 and 10, every algorithm tuned as it describes."""

import time
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from benchmarks.common import corpus, print_table, run_sections
from vmm_core.encodings.encode import encode
from vmm_core.encodings.sequence import CodedSequence
from vmm_core.evaluation.classification.design import Design
from vmm_core.evaluation.classification.metrics import summarize
from vmm_core.evaluation.classification.prepare import prepare
from vmm_core.evaluation.classification.run import classify
from vmm_core.evaluation.scores import ScoreRequest, SequenceScore, average
from vmm_core.evaluation.scoring import score
from vmm_core.evaluation.spec import ModelSpec
from vmm_core.formats.document import Record
from vmm_core.formats.load import read_file

PREDICTORS = ("bi-ctw", "de-ctw", "lz78", "lz-ms", "ppm-c", "pst")
CLASSIFIERS = (*PREDICTORS[:-1], "pst-star")
TUNED = tuple(ModelSpec(name, tune=True) for name in PREDICTORS)

PIECES = {
    "Toccata and Fugue": "bach_toccata*",
    "Für Elise": "elise*",
    "Beethoven, Symphony 6": "beethoven_symphony6*",
    "Chopin, Étude op. 10 no. 1": "chpn_op10_e01*",
    "Chopin, Étude op. 10 no. 12": "chpn_op10_e12*",
    "Children's Corner 1": "debussy_cc_1*",
    "Children's Corner 6": "debussy_cc_6*",
    "Mozart, K. 183": "mozart_k183*",
    "Band pieces": "malandro*",
}
"""The compositions that the paper also used, in other MIDI files; and a stand-in for its rock."""

PROTEINS_PER_CLASS = 200


def _sequences(paths: Sequence[Path], format: str = "auto") -> list[CodedSequence]:
    return encode(read_file(path, format) for path in paths)


def _columns(
    sequences: Sequence[CodedSequence], specs: tuple[ModelSpec, ...]
) -> list[Sequence[SequenceScore]]:
    """The scores of each algorithm under the half split."""
    scores = score(ScoreRequest(tuple(sequences), specs)).scores
    for item in scores:
        if item.error and not item.unsuited:
            raise SystemExit(f"{item.spec.algorithm}: {item.error}")
    return [scores[index :: len(specs)] for index in range(len(specs))]


def _mean_and_sem(scores: Sequence[SequenceScore]) -> str:
    mean = average(scores)
    return f"{mean.mean:.3f} ± {mean.sem:.3f}"


def _calgary() -> list[CodedSequence]:
    return _sequences(sorted(corpus("calgary").iterdir()), "bytes")


def table_3() -> None:
    files = _calgary()
    columns = _columns(files, (*TUNED, ModelSpec("ppm-c", {"update_exclusion": True}, tune=True)))
    rows = [[file.name, *(c[i].log_loss for c in columns)] for i, file in enumerate(files)]
    print_table(
        "Table 3: the Calgary Corpus, bits per symbol",
        ("File", *PREDICTORS, "ppm-c, update exclusion"),
        [*rows, ["Mean", *map(_mean_and_sem, columns)]],
    )


def table_4() -> None:
    def rows() -> Iterator[list[object]]:
        means = []
        for title, pattern in PIECES.items():
            channels = _sequences(sorted(corpus("midi", "pieces").glob(pattern)))
            means.append([average(column).mean for column in _columns(channels, TUNED)])
            yield [title, *means[-1]]
        yield ["Mean of the eight classical pieces", *np.mean(means[:-1], axis=0)]

    print_table("Table 4: music, mean over channels", ("Piece", *PREDICTORS), rows())


def table_5() -> None:
    by_class: dict[str, list[CodedSequence]] = {name: [] for name in "abcdefg"}
    for protein in _sequences([corpus("protein", "scop", "scop175_95.fa")]):
        if len(protein) > 100 and isinstance(protein.part, Record):
            by_class[protein.part.header.split()[1][0]].append(protein)

    def rows() -> Iterator[list[object]]:
        means = []
        for name, members in by_class.items():
            drawn = np.random.default_rng(0).permutation(len(members))[:PROTEINS_PER_CLASS]
            columns = _columns([members[index] for index in drawn], TUNED)
            means.append([average(column).mean for column in columns])
            yield [f"{name} ({len(drawn)} of {len(members)})", *map(_mean_and_sem, columns)]
        yield ["Mean", *np.mean(means, axis=0)]

    print_table("Table 5: the second half of a protein", ("Class", *PREDICTORS), rows())


def tables_6_and_7() -> None:
    started = time.perf_counter()
    dataset = prepare([read_file(corpus("protein", "scop", "scop175_95.fa"))], Design())
    result = classify(dataset, [ModelSpec(name, tune=True) for name in CLASSIFIERS])
    for run in result.runs:
        if run.failure:
            raise SystemExit(f"{run.spec.algorithm}: {run.failure}")
    groups = list(zip(*(summarize(dataset, run) for run in result.runs), strict=True))
    errors = [
        [row[0].group, row[0].classes, *(f"{s.error:.3f} ± {s.sem:.3f}" for s in row)]
        for row in groups
    ]
    print_table(
        "Table 6: fold classification, error rate",
        ("Class", "Folds", *CLASSIFIERS),
        [*errors, ["Seconds", "", *(f"{summary.seconds:.0f}" for summary in groups[-1])]],
    )
    print_table(
        "Table 7: a protein under the model of its own fold, bits per residue",
        ("Class", *CLASSIFIERS),
        ([row[0].group, *(summary.own_loss for summary in row)] for row in groups),
    )
    print(f"\nBoth tables took {time.perf_counter() - started:.0f} s.")


def table_10() -> None:
    files = _calgary()
    specs = tuple(ModelSpec("lz-ms", fixed, tune=True) for fixed in ({"s": 0}, {"m": 0}, {}))
    columns = _columns(files, specs)
    rows = [
        [file.name, *(f"{c[i].log_loss:.3f} ({c[i].parameters})" for c in columns)]
        for i, file in enumerate(files)
    ]
    print_table(
        "Table 10: the two settings of LZ-MS",
        ("File", "m alone", "s alone", "Both"),
        [*rows, ["Mean", *map(_mean_and_sem, columns)]],
    )


if __name__ == "__main__":
    sections = {"3": table_3, "4": table_4, "5": table_5, "6": tables_6_and_7, "10": table_10}
    run_sections(__doc__, sections)
