"""The options that name and read input files, and the import report."""

import argparse
import os
import re
from collections.abc import Sequence
from typing import get_args

from vmm_core.cli.terminal import WRONG_INPUT, progress_bar, say
from vmm_core.encodings.sequence import CodedSequence, Encoding, EncodingName
from vmm_core.errors import InputError, SettingError
from vmm_core.formats.document import Document, Kind
from vmm_core.formats.load import load

_NUMBERS = re.compile(r"\d{1,9}(-\d{1,9})?(,\d{1,9}(-\d{1,9})?)*", re.ASCII)


def add_input_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("paths", nargs="+", metavar="PATH", help="files, or folders of them")
    group = parser.add_argument_group("input")
    group.add_argument(
        "--format",
        choices=("auto", *get_args(Kind)),
        default="auto",
        help="how to read the files (default: tell from the content)",
    )
    group.add_argument(
        "--encoding",
        choices=get_args(EncodingName),
        help="how MIDI notes become symbols (default: paper)",
    )
    group.add_argument(
        "--melody", action="store_true", help="keep only the highest note at each onset"
    )


def add_select_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--select",
        action="append",
        default=[],
        metavar="[FILE:]WHICH",
        help="use only some channels or records: a name, or numbers as in 1-3,7; repeats",
    )


def chosen_encoding(args: argparse.Namespace) -> Encoding:
    return Encoding(args.encoding or "paper", args.melody)


class Importer:
    """Loads files and prints the import report.

    A bad file never stops the others. `status` turns to 2 if the user named that file, and
    stays 0 if it was only found in a folder.
    """

    def __init__(self, args: argparse.Namespace, kind: Kind | None = None) -> None:
        self.status = 0
        self._format = kind if kind and args.format == "auto" else args.format

    def read(self, paths: Sequence[str]) -> tuple[Document, ...]:
        if not paths:
            return ()
        with progress_bar() as progress:
            loaded = load(paths, self._format, progress)
        for document in loaded.documents:
            for notice in document.notices:
                say(f"{document.path}: {notice.action}: {notice.message}")
        named = set(map(os.path.abspath, paths))
        for failure in loaded.failures:
            say(failure.message)
            if not failure.stray and os.path.abspath(failure.path) in named:
                self.status = WRONG_INPUT
        read, skipped = len(loaded.documents), len(loaded.failures)
        if read + skipped > 1:
            say(f"Files: {read + skipped:,} found, {read:,} read, {skipped:,} skipped.")
        if not read:
            raise InputError("No sequence could be read.")
        return loaded.documents


def select(
    sequences: Sequence[CodedSequence], choices: Sequence[str], option: str = "--select"
) -> tuple[CodedSequence, ...]:
    """Apply `--select`. A choice with a file's path restricts that file alone."""
    files = sorted({sequence.file for sequence in sequences}, key=len, reverse=True)
    restricted: set[str] = set()
    chosen: set[CodedSequence] = set()
    for choice in choices:
        file = next((file for file in files if choice.startswith(f"{file}:")), None)
        which = choice.removeprefix(f"{file}:") if file else choice
        found = _matching([s for s in sequences if file in (None, s.file)], which)
        if not found:
            raise SettingError(f"{option} {choice} matches no sequence; `vmm encode` lists them.")
        restricted.update([file] if file else files)
        chosen.update(found)
    return tuple(s for s in sequences if s in chosen or s.file not in restricted)


def _matching(sequences: Sequence[CodedSequence], which: str) -> list[CodedSequence]:
    if not _NUMBERS.fullmatch(which):
        return [sequence for sequence in sequences if sequence.name == which]
    bounds = [list(map(int, item.split("-"))) for item in which.split(",")]
    return [s for s in sequences if any(ends[0] <= s.index + 1 <= ends[-1] for ends in bounds)]
