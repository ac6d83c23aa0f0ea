"""`vmm classify`: cross-validate a classifier, test it, or name the classes of new sequences."""

import argparse
import os
from collections.abc import Sequence
from typing import cast, get_args

from vmm_core.cli import inputs, options
from vmm_core.cli.terminal import WRONG_INPUT, progress_bar, say
from vmm_core.errors import SettingError
from vmm_core.evaluation.classification.dataset import Dataset, Mode
from vmm_core.evaluation.classification.design import LEVELS, SPLITS, Design, LabelSource
from vmm_core.evaluation.classification.labels import SOURCE_TITLES
from vmm_core.evaluation.classification.prepare import prepare
from vmm_core.evaluation.classification.result import Classification
from vmm_core.evaluation.classification.run import classify
from vmm_core.evaluation.classification.trained import prepare_new, train
from vmm_core.evaluation.spec import ModelSpec
from vmm_core.export import classification as tables
from vmm_core.export.csv_file import print_csv
from vmm_core.files import check_writable
from vmm_core.models.settings import format_settings
from vmm_core.storage.classifier_file import read_classifier, write_classifier

_DESIGN = ("level", "min_members", "folds", "seed", "split", "keep_identical")
_TRAINING = (
    *("--labels", "--level", "--min-members", "--folds", "--seed", "--split", "--test", "--new"),
    *("--algorithm", "--param", "--tune", "--grid", "--adaptive"),
    *("--save-model", "--keep-identical"),
)


def add_parser(subparsers: options.Subparsers) -> None:
    summary = "learn a model of each class, and print how often the best one is the wrong one"
    parser = subparsers.add_parser("classify", help=summary, description=summary)
    inputs.add_input_options(parser)
    _add_design_options(parser)
    options.add_model_options(parser)
    group = parser.add_argument_group("output and saved classifiers")
    group.add_argument(
        "--out", metavar="DIR", help="write the summary, predictions and confusion matrices here"
    )
    group.add_argument(
        "--save-model", metavar="FILE.vmmc", help="also train on all of PATH, and save that"
    )
    group.add_argument(
        "--model", metavar="FILE.vmmc", help="classify PATH as new, with a saved classifier"
    )


def _add_design_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("classes")
    group.add_argument(
        "--labels",
        metavar="SOURCE",
        help="auto (the default); scop, from the header; section, from FOLD(n) or TYPE(n) lines; "
        "file; folder; regex:PATTERN, on the header; or table:PATH, of ids and labels",
    )
    group.add_argument("--level", choices=LEVELS, help="of SCOP labels (default: fold)")
    group.add_argument(
        "--min-members",
        type=options.at_least(1),
        metavar="N",
        help="leave out classes with fewer members, counting those in --test (default: 10)",
    )
    group.add_argument(
        "--keep-identical",
        action="store_true",
        help="keep copies of a sequence, to score a published set as it stands",
    )
    group = parser.add_argument_group("what to test on")
    group.add_argument(
        "--folds", type=options.at_least(2), help="of the cross-validation (default: 5)"
    )
    group.add_argument("--seed", type=options.at_least(0), help="for the splits (default: 0)")
    group.add_argument(
        "--split",
        choices=SPLITS,
        help="random (the default) flatters, as relatives land on both sides; "
        "the others hold out whole SCOP families or superfamilies",
    )
    for option, text in (
        ("--test", "a labelled test set, in place of cross-validation; repeats"),
        ("--new", "unlabelled sequences: print the best classes of each; repeats"),
    ):
        group.add_argument(option, action="append", default=[], metavar="PATH", help=text)


def run(args: argparse.Namespace) -> int:
    dataset, specs, status = _saved(args) if args.model else _labelled(args)
    for line in dataset.report():
        say(line)
    _check_outputs(args, dataset)
    with progress_bar() as progress:
        result = classify(dataset, specs, args.jobs, progress)
    _report(result)
    if not result.finished:
        return WRONG_INPUT
    new = dataset.mode == "new"
    print_csv(tables.prediction_table(result) if new else tables.summary_table(result))
    if args.out:
        tables.write_tables(result, args.out)
    if args.save_model:
        _save(args, dataset, specs[0])
    return status if result.finished == result.runs else WRONG_INPUT


def _labelled(args: argparse.Namespace) -> tuple[Dataset, Sequence[ModelSpec], int]:
    specs, design = options.model_specs(args), _design(args)
    if args.save_model and len(specs) > 1:
        raise SettingError("A classifier file holds one algorithm; give --algorithm one name.")
    if args.new:
        options.refuse_with("--new", args, "--test")
    mode: Mode = "test" if args.test else "new" if args.new else "cross-validation"
    importer = inputs.Importer(args)
    documents, others = importer.read(args.paths), importer.read(args.test or args.new)
    dataset = prepare(documents, design, mode, others)
    say(f"{dataset.class_count:,} classes, from the {SOURCE_TITLES[dataset.design.labels]}.")
    if args.level and dataset.design.labels != "scop":
        say("--level applies to SCOP labels only, and is ignored.")
    return dataset, specs, importer.status


def _saved(args: argparse.Namespace) -> tuple[Dataset, Sequence[ModelSpec], int]:
    options.refuse_with("--model", args, *_TRAINING)
    trained = read_classifier(args.model)
    if (args.encoding or args.melody) and inputs.chosen_encoding(args) != trained.encoding:
        raise SettingError(
            f"{args.model} sets its own encoding; leave out --encoding and --melody."
        )
    importer = inputs.Importer(args, trained.kind if trained.kind in ("bytes", "tokens") else None)
    dataset = prepare_new(trained, importer.read(args.paths), args.model)
    return dataset, [trained.spec], importer.status


def _design(args: argparse.Namespace) -> Design:
    given = {name: getattr(args, name) for name in _DESIGN if getattr(args, name) is not None}
    source, argument = _label_source("auto" if args.labels is None else args.labels)
    return Design(source, argument, encoding=inputs.chosen_encoding(args), **given)


def _label_source(text: str) -> tuple[LabelSource, str]:
    name, _, argument = text.partition(":")
    if name in ("regex", "table") or text in get_args(LabelSource):
        return cast(LabelSource, name), argument
    if os.path.isfile(text):
        return "table", text
    raise SettingError(
        f"--labels {text} is no file and no source of labels; choose from auto, scop, section, "
        "file, folder, regex:PATTERN and table:PATH."
    )


def _check_outputs(args: argparse.Namespace, dataset: Dataset) -> None:
    """Refuse before the run what could only fail, or overwrite an input, after it."""
    if args.out:
        tables.prepare_folder(args.out, dataset)
    if args.save_model:
        check_writable(args.save_model, dataset.sources)


def _report(result: Classification) -> None:
    for run in result.runs:
        seconds = sum(outcome.seconds for outcome in run.outcomes)
        say(f"{run.spec.algorithm}: {run.failure or f'finished in {seconds:.1f} s.'}")


def _save(args: argparse.Namespace, dataset: Dataset, spec: ModelSpec) -> None:
    with progress_bar() as progress:
        trained = train(dataset, spec, args.jobs, progress)
    write_classifier(trained, args.save_model)
    model = f"{spec.algorithm} {format_settings(trained.spec.settings)}".strip()
    say(f"Saved {model}, with {len(trained.classes):,} classes, to {args.save_model}.")
