"""Reading files and folders."""

import os
import re
from collections.abc import Iterable
from pathlib import PurePath
from typing import Final, Literal, TypeAlias, get_args

from vmm_core.errors import InputError, LimitError, SettingError
from vmm_core.files import PathLike
from vmm_core.formats import limits
from vmm_core.formats.detect import WrongKind, detect, foreign_kind, kind_by_name
from vmm_core.formats.document import Document, Failure, Kind, Loaded, RawBytes
from vmm_core.formats.fasta import read_fasta
from vmm_core.formats.midi import read_midi
from vmm_core.formats.report import Report, naming, shown_path
from vmm_core.formats.source import read_content
from vmm_core.formats.tokens import read_tokens
from vmm_core.formats.walk import stray, walk
from vmm_core.progress import Progress

Format: TypeAlias = Literal["auto"] | Kind
FORMATS: Final[tuple[Format, ...]] = ("auto", *get_args(Kind))

_PAPERWORK = re.compile(r"(readme|licen[cs]e|copying|changelog)\b", re.IGNORECASE)
_Found: TypeAlias = list[str | Failure]


def read_file(path: PathLike, format: str = "auto") -> Document:
    """Read one file, or raise `InputError` or `LimitError` with a sentence that names it."""
    chosen = _checked(format)
    with naming(path):
        return _read(path, chosen, in_folder=False)


def load(
    paths: Iterable[PathLike], format: str = "auto", progress: Progress | None = None
) -> Loaded:
    """Read files, and folders with all that is under them. A bad file never stops the rest."""
    chosen = _checked(format)
    progress = progress or Progress()
    given = [paths] if isinstance(paths, str | os.PathLike) else list(paths)
    results: list[Document | Failure] = []
    with progress.watching():
        groups = [_find(os.fspath(path)) for path in given]
        progress.expect(sum(len(found) for found, _ in groups), "Reading files")
        seen: set[str] = set()
        for found, in_folder in groups:
            results += _read_group(found, chosen, in_folder, seen, progress)
    return Loaded(
        tuple(result for result in results if isinstance(result, Document)),
        tuple(result for result in results if isinstance(result, Failure)),
    )


def _checked(format: str) -> Format:
    for known in FORMATS:
        if format == known:
            return known
    raise SettingError(f"The format {format!r} is unknown. Choose from {', '.join(FORMATS)}.")


def _find(path: str) -> tuple[_Found, bool]:
    """The files that a path stands for, and whether it is a folder."""
    if not os.path.isdir(path):
        return [path], False
    try:
        return walk(path), True
    except (InputError, LimitError) as error:
        return [Failure(shown_path(path), str(error))], True


def _read_group(
    found: _Found, format: Format, in_folder: bool, seen: set[str], progress: Progress
) -> list[Document | Failure]:
    """Read what one path stands for. `seen` gathers the files that were dealt with."""
    results: list[Document | Failure] = []
    for entry in found:
        if isinstance(entry, Failure):
            results.append(entry)
        else:
            progress.advance(0, f"Reading {PurePath(shown_path(entry)).name}")
            results.append(_attempt(entry, format, in_folder, seen))
        progress.advance()
    if in_folder and format == "auto" and any(map(_is_structured, results)):
        for at, (entry, result) in enumerate(zip(found, results, strict=True)):
            if isinstance(entry, str) and isinstance(result, Document) and result.kind == "bytes":
                results[at] = stray(entry, "it is not MIDI, FASTA or tokens, as the others are")
                seen.discard(os.path.realpath(entry))
    return results


def _is_structured(result: Document | Failure) -> bool:
    if isinstance(result, Document):
        return result.kind != "bytes"
    return not result.stray and kind_by_name(result.path) is not None


def _attempt(path: str, format: Format, in_folder: bool, seen: set[str]) -> Document | Failure:
    real = path if "\0" in path else os.path.realpath(path)
    if real in seen:
        return stray(path, "the same file was given already")
    try:
        with naming(path):
            result = _read_found(path, format) if in_folder else _read(path, format, False)
    except (InputError, LimitError) as error:
        result = Failure(shown_path(path), str(error))
    if not (isinstance(result, Failure) and result.stray):
        seen.add(real)
    return result


def _read_found(path: str, format: Format) -> Document | Failure:
    """A file that was only found in a folder is not at fault for being something else."""
    if kind_by_name(path) is None and os.path.getsize(path) == 0:
        return stray(path, "it is empty")
    try:
        return _read(path, format, in_folder=True)
    except WrongKind as error:
        return stray(path, str(error))


def _read(path: PathLike, format: Format, in_folder: bool) -> Document:
    shown = shown_path(path)
    report = Report()
    data = read_content(path, report)
    kind = _kind(shown, data, format, in_folder)
    limits.check_size(len(data), kind)
    if format == "auto" and kind_by_name(shown) not in (kind, None):
        report.add("noted", f"Despite its name, the file holds {kind.upper()}")
    if kind != "bytes":
        reader = {"midi": read_midi, "fasta": read_fasta, "tokens": read_tokens}[kind]
        return reader(shown, data, report)
    if format == "auto":
        report.add("guessed", "The file is neither MIDI nor FASTA, so it was read as bytes")
    return Document(shown, kind, (RawBytes(PurePath(shown).name, data),), report.notices())


def _kind(path: str, data: bytes, format: Format, in_folder: bool) -> Kind:
    """A format that the user chose holds for all but the files that plainly do not belong."""
    if format == "auto":
        return detect(path, data)
    if in_folder and format != "bytes" and kind_by_name(path) != format:
        if format == "tokens":
            belongs = not (_PAPERWORK.match(PurePath(path).name) or foreign_kind(path, data))
        else:
            belongs = detect(path, data) == format
        if not belongs:
            raise WrongKind(f"it is not in the {format} format")
    return format
