"""The `vmm score` line that reproduces a result."""

import os
import shlex
import subprocess
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress

from vmm_core.encodings.sequence import CodedSequence
from vmm_core.evaluation.protocols import Protocol
from vmm_core.evaluation.scores import ScoreRequest
from vmm_core.evaluation.spec import ModelSpec
from vmm_core.formats.walk import holds_just
from vmm_core.models.settings import format_value

_FEW_FILES = 3


def score_command(request: ScoreRequest) -> str:
    """One line; or one for each kind of file, and for tuned and untuned algorithms."""
    groups = [[spec for spec in request.specs if spec.tune == tune] for tune in (False, True)]
    return "\n".join(
        shell_line(["vmm", "score", *_words(request, kind, specs)])
        for kind in dict.fromkeys(sequence.kind for sequence in request.sequences)
        for specs in ([[]] if request.saved else filter(None, groups))
    )


def shell_line(words: Sequence[str]) -> str:
    """Quote words for this system's shell."""
    return subprocess.list2cmdline(words) if os.name == "nt" else shlex.join(words)


def path_word(path: str) -> str:
    """A path that cannot be taken for an option."""
    return os.path.join(os.curdir, path) if path.startswith("-") else path


def path_words(paths: Iterable[str]) -> list[str]:
    """Each file once; or their folder, if they are many and it holds no others."""
    files = list(dict.fromkeys(paths))
    with suppress(ValueError):  # They are on different drives.
        if len(files) > _FEW_FILES and holds_just(folder := os.path.commonpath(files), files):
            return [path_word(folder)]
    return list(map(path_word, files))


def input_words(sequence: CodedSequence) -> Iterator[str]:
    """The options that read and encode a file as this sequence's was."""
    if sequence.kind in ("bytes", "tokens"):
        yield from ("--format", sequence.kind)
    if sequence.encoding and sequence.encoding.name != "paper":
        yield from ("--encoding", sequence.encoding.name)
    if sequence.encoding and sequence.encoding.melody:
        yield "--melody"


def model_words(specs: Sequence[ModelSpec]) -> Iterator[str]:
    """The options for algorithms that are either all tuned or all not."""
    yield from ("--algorithm", ",".join(spec.algorithm for spec in specs))
    for spec in specs:
        prefix = f"{spec.algorithm}." if len(specs) > 1 else ""
        for name, value in spec.settings.items():
            yield from ("--param", f"{prefix}{name}={format_value(value)}")
        for name, values in spec.grid.items() if spec.tune else ():
            yield from ("--grid", f"{prefix}{name}={','.join(map(format_value, values))}")
    if specs[0].tune:
        yield "--tune"


def _words(request: ScoreRequest, kind: str, specs: Sequence[ModelSpec]) -> Iterator[str]:
    sequences = [sequence for sequence in request.sequences if sequence.kind == kind]
    yield from _files(sequences)
    yield from _selection("--select", sequences)
    if request.saved:
        yield from input_words(sequences[0]) if not request.saved.kind else ()
        yield from ("--model", path_word(request.saved.path))
        return
    yield from input_words(sequences[0])
    yield from model_words(specs)
    training = []
    if request.protocol.name == "train":
        training = [sequence for sequence in request.training if sequence.kind == kind]
        yield from _repeated("--train", _files(training))
        yield from _selection("--train-select", training)
    else:
        yield from _protocol_words(request.protocol)
    encoding = sequences[0].encoding
    if kind == "tokens" or (encoding and encoding.name != "paper"):
        named = {sequence.file for sequence in (*sequences, *training)}
        others = (d.path for d in request.loaded if d.kind == kind and d.path not in named)
        yield from _repeated("--alphabet-from", path_words(others))


def _protocol_words(protocol: Protocol) -> Iterator[str]:
    usual = Protocol()
    if protocol.name != usual.name:
        yield from ("--protocol", protocol.name)
    if protocol.name == "half" and protocol.fraction != usual.fraction:
        yield from ("--fraction", str(protocol.fraction))
    if protocol.name in ("segments", "sequences") and protocol.folds != usual.folds:
        yield from ("--folds", str(protocol.folds))
    if protocol.name == "sequences" and protocol.seed != usual.seed:
        yield from ("--seed", str(protocol.seed))


def _files(sequences: Sequence[CodedSequence]) -> list[str]:
    return path_words(sequence.file for sequence in sequences)


def _selection(option: str, sequences: Sequence[CodedSequence]) -> Iterator[str]:
    """Name the chosen sequences of each file that is not chosen whole, by their numbers."""
    counts = Counter(sequence.document for sequence in sequences)
    for document, count in counts.items():
        if count < len(document.parts):
            numbers = sorted(s.index + 1 for s in sequences if s.document is document)
            prefix = f"{path_word(document.path)}:" if len(counts) > 1 else ""
            yield from (option, prefix + _ranges(numbers))


def _ranges(numbers: Sequence[int]) -> str:
    """
    >>> _ranges([1, 2, 3, 7])
    '1-3,7'
    """
    runs: list[list[int]] = []
    for number in numbers:
        if runs and runs[-1][1] == number - 1:
            runs[-1][1] = number
        else:
            runs.append([number, number])
    return ",".join(str(low) if low == high else f"{low}-{high}" for low, high in runs)


def _repeated(option: str, values: Iterable[str]) -> Iterator[str]:
    for value in values:
        yield from (option, value)
