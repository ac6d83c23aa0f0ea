"""`kn` and `mixture` beside the paper's best, on the data that chose their constants and apart."""

import sysconfig
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.common import best_time, corpus, print_table, run_sections, verdict
from benchmarks.workloads import BYTES, book1, label
from vmm_core import PROTEIN, Alphabet, make_model
from vmm_core.arrays import Codes
from vmm_core.encodings.encode import encode
from vmm_core.encodings.sequence import CodedSequence, Encoding
from vmm_core.evaluation.protocols import Protocol
from vmm_core.evaluation.scores import Average, ScoreRequest, average
from vmm_core.evaluation.scoring import score
from vmm_core.evaluation.spec import ModelSpec
from vmm_core.formats.load import read_file

NEW = (ModelSpec("kn"), ModelSpec("mixture"))
FROZEN = (ModelSpec("ppm-c", {"update_exclusion": True}), ModelSpec("de-ctw"), *NEW)
ADAPTIVE = tuple(ModelSpec(name, {"adaptive": True}) for name in ("ppm-c", "kn", "mixture"))
HALF = Protocol()

CALGARY_TARGET = 2.78
IDYOM = {"chorales": 2.347, "alsatian": 2.540, "german-children": 2.106}
"""Its pitch-only blend, in bits a note (Pearce 2005)."""
MODULES = "argparse ast calendar difflib doctest inspect pickle tarfile typing pydoc_data/topics"
PROTEINS = 1000


def _read(paths: Iterable[Path], format: str = "auto") -> list[CodedSequence]:
    return encode(read_file(path, format) for path in paths)


def _averages(
    sequences: Sequence[CodedSequence], specs: tuple[ModelSpec, ...], protocol: Protocol = HALF
) -> list[Average]:
    scores = score(ScoreRequest(tuple(sequences), specs, protocol)).scores
    for item in scores:
        if item.error and not item.unsuited:
            raise SystemExit(f"{item.spec.algorithm}: {item.error}")
    return [average(scores[index :: len(specs)]) for index in range(len(specs))]


def _means(sequences: Sequence[CodedSequence], specs: tuple[ModelSpec, ...]) -> list[float]:
    return [summary.mean for summary in _averages(sequences, specs)]


def _labels(specs: Iterable[ModelSpec]) -> list[str]:
    return [label(spec.algorithm, spec.settings) for spec in specs]


def calgary() -> None:
    files = _read(sorted(corpus("calgary").iterdir()), "bytes")
    losses = np.array([_means([file], FROZEN) for file in files])
    print_table(
        "The Calgary Corpus, half split, bits per symbol",
        ("File", *_labels(FROZEN)),
        [
            *([file.name, *row] for file, row in zip(files, losses, strict=True)),
            ["Mean of the 2nd, 4th, ... files, which chose the constants", *losses[1::2].mean(0)],
            ["Mean of the other nine", *losses[::2].mean(0)],
            ["Mean of all", *losses.mean(0)],
        ],
    )
    print(f"\nThe mixture's mean should be at most {verdict(losses[:, -1].mean(), CALGARY_TARGET)}")


def other_text() -> None:
    library = Path(sysconfig.get_path("stdlib"))
    licences = Path("/usr/share/common-licenses").glob("*")
    groups = {
        "Modules of Python's library": [library / f"{name}.py" for name in MODULES.split()],
        "Debian's licence texts": sorted(path for path in licences if not path.is_symlink()),
    }
    print_table(
        "Text that chose nothing, half split, mean over files",
        ("Files", *_labels(FROZEN)),
        (
            [f"{title} ({len(paths)})", *_means(_read(paths, "bytes"), FROZEN)]
            for title, paths in groups.items()
            if paths
        ),
    )


def music() -> None:
    specs = (ModelSpec("ppm-c", tune=True), ModelSpec("de-ctw", tune=True), *NEW)
    pieces = sorted(corpus("midi", "pieces").iterdir())
    losses = np.array([_means(_read([piece]), specs) for piece in pieces])
    wins = np.bincount(losses.argmin(axis=1), minlength=len(specs))
    print_table(
        "MIDI pieces in the paper's encoding, half split, mean over channels",
        ("Piece", "`ppm-c`, tuned", "`de-ctw`, tuned", *_labels(NEW)),
        [
            *([piece.stem, *row] for piece, row in zip(pieces, losses, strict=True)),
            ["Mean", *losses.mean(axis=0)],
            ["Pieces won", *wins],
        ],
    )


def melodies() -> None:
    def rows() -> Iterator[list[object]]:
        for name, idyom in IDYOM.items():
            files = map(read_file, sorted(corpus("midi", "melodies", name).iterdir()))
            tunes = encode(files, Encoding("pitch"))
            folds = _averages(tunes, (NEW[0], *ADAPTIVE), Protocol("sequences", folds=10))
            yield [name, idyom, *(summary.pooled for summary in folds)]

    print_table(
        "Melodies' pitches, ten folds of whole melodies, bits per note",
        ("Set", "IDyOM", *_labels((NEW[0], *ADAPTIVE))),
        rows(),
    )


def proteins() -> None:
    long = [p for p in _read([corpus("protein", "scop", "scop175_95.fa")]) if len(p) > 100]
    drawn = [long[index] for index in np.random.default_rng(0).permutation(len(long))[:PROTEINS]]
    counts = np.bincount(np.concatenate([p.codes[p.codes >= 0] for p in long]))
    bits = np.log2(counts.sum() / counts)

    def background(parts: Iterable[Codes]) -> float:
        return float(np.mean([bits[codes[codes >= 0]].mean() for codes in parts]))

    specs = (ModelSpec("de-ctw"), *NEW)
    folds = _averages(drawn, specs, Protocol("sequences"))
    print_table(
        f"{PROTEINS} domains of scop175_95.fa with over 100 residues, mean over domains",
        ("Trained on", "The set's own frequencies", *_labels(specs)),
        [
            [
                "its first half",
                background(p.codes[len(p) // 2 :] for p in drawn),
                *_means(drawn, specs),
            ],
            ["other domains", background(p.codes for p in drawn), *(s.mean for s in folds)],
        ],
    )


def _milliseconds(spec: ModelSpec, codes: Codes, alphabet: Alphabet) -> list[str]:
    model = make_model(spec.algorithm, **spec.settings)
    training, test = np.array_split(codes, 2)
    jobs = [partial(work, test) for work in (model.symbol_losses, model.trace, model.explain)]
    times = [best_time(job, 2) for job in (partial(model.fit, [training], alphabet), *jobs)]
    return [f"{1000 * seconds:.1f}" for seconds in times]


def speed() -> None:
    quartet = _read([corpus("midi", "pieces", "beethoven_quartet_op18no4_mvt1.mid")])[0]
    words = corpus("calgary", "book1").read_bytes().split()[:50_000]
    vocabulary, ranks = np.unique(np.array(words), return_inverse=True)
    tokens = ranks.astype(np.int32)
    titin = _read([corpus("protein", "repeats", "titin_human.fa")])[0]
    inputs: list[tuple[str, Codes, Alphabet]] = [
        ("book1", book1(), BYTES),
        ("a quartet's violin", quartet.codes, quartet.alphabet),
        (f"{len(vocabulary):,} kinds of word", tokens, Alphabet(range(len(vocabulary)))),
        ("the start of titin", titin.codes[:400], PROTEIN),
    ]
    print_table(
        "Milliseconds on one core, half split",
        ("Input", "Symbols", "Model", "Fit", "Losses", "With entropy", "Cursor at the end"),
        (
            [title, f"{len(codes):,}", *_labels([spec]), *_milliseconds(spec, codes, alphabet)]
            for title, codes, alphabet in inputs
            for spec in (*NEW, *ADAPTIVE)
        ),
    )


if __name__ == "__main__":
    sections = {
        "calgary": calgary,
        "text": other_text,
        "music": music,
        "melodies": melodies,
        "proteins": proteins,
        "speed": speed,
    }
    run_sections(__doc__, sections)
