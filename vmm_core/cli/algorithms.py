"""`vmm algorithms`: every algorithm's settings."""

import argparse
from collections.abc import Iterator

from vmm_core.cli.options import Subparsers
from vmm_core.export.csv_file import Table, print_csv
from vmm_core.models.registry import ALGORITHMS, model_class
from vmm_core.models.settings import format_value


def add_parser(subparsers: Subparsers) -> None:
    summary = "list the algorithms and their settings"
    subparsers.add_parser("algorithms", help=summary, description=summary)


def run(args: argparse.Namespace) -> int:
    columns = ("algorithm", "setting", "default", "prediction_grid", "classification_grid", "help")
    print_csv(Table(columns, _rows()))
    return 0


def _rows() -> Iterator[tuple[str, ...]]:
    for model in map(model_class, ALGORITHMS):
        yield model.name, "", "", "", "", model.summary
        for setting in model.settings:
            grids = (setting.prediction_grid, setting.classification_grid)
            spelled = (" ".join(map(format_value, grid)) for grid in grids)
            yield model.name, setting.name, format_value(setting.default), *spelled, setting.help
