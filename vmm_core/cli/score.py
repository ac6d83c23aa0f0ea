"""`vmm score`: the log-loss of sequences under one or more algorithms."""

import argparse
import os
from collections import defaultdict

from vmm_core.cli import inputs, options
from vmm_core.cli.terminal import WRONG_INPUT, progress_bar, say
from vmm_core.encodings.encode import encode
from vmm_core.encodings.sequence import CodedSequence
from vmm_core.errors import SettingError
from vmm_core.evaluation.protocols import Protocol
from vmm_core.evaluation.scores import ScoreRequest, ScoreRun, SequenceScore, average
from vmm_core.evaluation.scoring import score
from vmm_core.export.csv_file import print_csv, write_csv
from vmm_core.export.scores import summary_table, symbol_table, tuning_table
from vmm_core.files import check_writable
from vmm_core.storage.model_file import read_model

_TRAINING = ("--protocol", "--fraction", "--train", "--train-select", "--alphabet-from")
_MODEL = ("--algorithm", "--param", "--tune", "--grid", "--adaptive")


def add_parser(subparsers: options.Subparsers) -> None:
    summary = "train, then print the mean log-loss of each sequence in bits per symbol"
    parser = subparsers.add_parser("score", help=summary, description=summary)
    inputs.add_input_options(parser)
    inputs.add_select_option(parser)
    options.add_model_options(parser)
    _add_training_options(parser)
    group = parser.add_argument_group("output")
    group.add_argument("--symbols", metavar="OUT.csv", help="write each scored symbol's values")
    group.add_argument("--tuning", metavar="OUT.csv", help="write the loss of each setting tried")


def _add_training_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("what to train on")
    group.add_argument(
        "--protocol",
        choices=("half", "segments", "sequences", "none"),
        help="half: the first part of each sequence (the default). segments: for each segment, "
        "the rest of its sequence. sequences: the other sequences, by cross-validation. "
        "none: nothing, with --adaptive",
    )
    group.add_argument(
        "--fraction", type=float, help="the share that half trains on (default: 0.5)"
    )
    group.add_argument(
        "--folds",
        type=options.at_least(2),
        default=5,
        help="the number of segments, or of groups of sequences (default: 5)",
    )
    group.add_argument(
        "--seed",
        type=options.at_least(0),
        default=0,
        help="for the groups of sequences (default: 0)",
    )
    for option, metavar, text in (
        ("--train", "PATH", "train on this file or folder, and score all of each input"),
        ("--train-select", "[FILE:]WHICH", "as --select, for --train"),
        ("--alphabet-from", "PATH", "add the tokens or note values of these files to the alphabet"),
    ):
        group.add_argument(
            option, action="append", default=[], metavar=metavar, help=f"{text}; repeats"
        )
    group.add_argument("--model", metavar="MODEL.vmmm", help="use a saved model")


def run(args: argparse.Namespace) -> int:
    if args.tuning and not args.tune:
        raise SettingError("--tuning writes what tuning tried; add --tune.")
    request, status = _saved_request(args) if args.model else _training_request(args)
    sources = [document.path for document in request.loaded]
    for path in filter(None, (args.symbols, args.tuning)):
        check_writable(path, [*sources, *filter(None, [args.model])])
    with progress_bar() as progress:
        result = score(request, detail=bool(args.symbols), jobs=args.jobs, progress=progress)
    scored_any = any(item.error is None for item in result.scores)
    if scored_any:
        print_csv(summary_table(result.scores))
        for path, table in ((args.symbols, symbol_table), (args.tuning, tuning_table)):
            if path:
                with progress_bar() as progress:
                    write_csv(table(result.scores), path, progress=progress)
    _report(result)
    failed = any(item.error and not item.unsuited for item in result.scores)
    return WRONG_INPUT if failed or not scored_any else status


def _saved_request(args: argparse.Namespace) -> tuple[ScoreRequest, int]:
    options.refuse_with("--model", args, *_TRAINING, *_MODEL)
    saved = read_model(args.model)
    asked = inputs.chosen_encoding(args)
    if saved.encoding and (args.encoding or args.melody) and asked != saved.encoding:
        raise SettingError(
            f"{args.model} sets its own encoding; leave out --encoding and --melody."
        )
    importer = inputs.Importer(args, saved.kind if saved.kind in ("bytes", "tokens") else None)
    documents = importer.read(args.paths)
    sequences = inputs.select(encode(documents, saved.encoding or asked), args.select)
    return ScoreRequest(sequences, saved=saved, loaded=documents), importer.status


def _training_request(args: argparse.Namespace) -> tuple[ScoreRequest, int]:
    specs, protocol = options.model_specs(args), _protocol(args)
    importer = inputs.Importer(args)
    tested, taught, extra = map(importer.read, (args.paths, args.train, args.alphabet_from))
    loaded = (*tested, *taught, *extra)
    encoded = encode(loaded, inputs.chosen_encoding(args))
    tested_set, taught_set = set(tested), set(taught)
    sequences = inputs.select([s for s in encoded if s.document in tested_set], args.select)
    training = inputs.select(
        [s for s in encoded if s.document in taught_set], args.train_select, "--train-select"
    )
    real = {document: os.path.realpath(document.path) for document in loaded}
    learned = {(real[sequence.document], sequence.index) for sequence in training}
    if seen := sum((real[sequence.document], sequence.index) in learned for sequence in sequences):
        say(f"Sequences that are also in the training data, which flatters their loss: {seen:,}.")
    return ScoreRequest(sequences, specs, protocol, training, loaded=loaded), importer.status


def _protocol(args: argparse.Namespace) -> Protocol:
    if args.train:
        options.refuse_with("--train", args, "--protocol", "--fraction")
        return Protocol("train")
    if args.protocol not in (None, "half"):
        options.refuse_with(f"--protocol {args.protocol}", args, "--fraction")
    fraction = 0.5 if args.fraction is None else args.fraction
    return Protocol(args.protocol or "half", fraction, args.folds, args.seed)


def _report(result: ScoreRun) -> None:
    """Say what was skipped and why, so that the counts add up, and give each overall mean."""
    by_algorithm: dict[str, list[SequenceScore]] = defaultdict(list)
    for item in result.scores:
        by_algorithm[item.spec.algorithm].append(item)
    said: set[str] = set()
    for algorithm, scores in by_algorithm.items():
        for line in filter(None, map(_remark, scores, result.request.sequences)):
            if line not in said:
                said.add(line)
                say(line)
        mean = average(scores)
        line = (
            f"{algorithm}: sequences: {len(scores):,} found, {mean.sequences:,} scored, "
            f"{len(scores) - mean.sequences:,} skipped."
        )
        if mean.sequences > 1:
            line += f" Mean {mean.mean:.4f} bits over sequences, {mean.pooled:.4f} over symbols."
        if len(scores) > 1:
            say(line)


def _remark(item: SequenceScore, original: CodedSequence) -> str | None:
    where = f"{original.file}: {original.name}"
    if item.error:
        return (
            f"{where}: skipped: {item.error}"
            if item.unsuited
            else f"{item.spec.algorithm}: {item.error}"
        )
    if unknown := int((item.sequence.codes < 0).sum() - (original.codes < 0).sum()):
        return f"{where}: symbols outside the model's alphabet, and not scored: {unknown:,}."
    return None
