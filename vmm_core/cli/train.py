"""`vmm train`: save a model of whole files, for `vmm score --model`."""

import argparse

from vmm_core.cli import inputs, options
from vmm_core.cli.terminal import progress_bar, say
from vmm_core.encodings.encode import encode
from vmm_core.errors import SettingError
from vmm_core.evaluation.training import train_on
from vmm_core.files import check_writable
from vmm_core.models.settings import format_settings
from vmm_core.storage.model_file import write_model


def add_parser(subparsers: options.Subparsers) -> None:
    summary = "train one model on whole files and save it, for `vmm score --model`"
    parser = subparsers.add_parser("train", help=summary, description=summary)
    inputs.add_input_options(parser)
    inputs.add_select_option(parser)
    options.add_model_options(parser)
    parser.add_argument("--out", required=True, metavar="MODEL.vmmm", help="the file to write")


def run(args: argparse.Namespace) -> int:
    specs = options.model_specs(args)
    if len(specs) > 1:
        raise SettingError("A model file holds one algorithm; give --algorithm one name.")
    importer = inputs.Importer(args)
    documents = importer.read(args.paths)
    check_writable(args.out, [document.path for document in documents])
    sequences = inputs.select(encode(documents, inputs.chosen_encoding(args)), args.select)
    with progress_bar() as progress:
        saved = train_on(sequences, specs[0], args.jobs, progress)
    write_model(saved, args.out)
    model = f"{saved.fit.algorithm} {format_settings(saved.fit.settings)}".strip()
    say(f"Saved {model}, trained on {sum(map(len, sequences)):,} symbols, to {args.out}.")
    return importer.status
