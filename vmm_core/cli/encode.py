"""`vmm encode`: the sequences that files become."""

import argparse

from vmm_core.cli import inputs
from vmm_core.cli.options import Subparsers
from vmm_core.encodings.encode import encode
from vmm_core.export.csv_file import print_csv
from vmm_core.export.scores import encoding_table


def add_parser(subparsers: Subparsers) -> None:
    summary = "print each sequence as the models see it"
    parser = subparsers.add_parser("encode", help=summary, description=summary)
    inputs.add_input_options(parser)
    inputs.add_select_option(parser)


def run(args: argparse.Namespace) -> int:
    importer = inputs.Importer(args)
    sequences = encode(importer.read(args.paths), inputs.chosen_encoding(args))
    print_csv(encoding_table(inputs.select(sequences, args.select)))
    return importer.status
