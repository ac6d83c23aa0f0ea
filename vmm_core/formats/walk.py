"""Finding the files in a folder."""

import itertools
import os
import re
from collections.abc import Iterator, Sequence

from vmm_core.errors import InputError
from vmm_core.formats import limits
from vmm_core.formats.document import Failure
from vmm_core.formats.report import naming, shown_path
from vmm_core.progress import check_cancelled

_SYSTEM_NAMES = frozenset(("thumbs.db", "desktop.ini", "__macosx", "icon\r"))


def stray(path: str, reason: str) -> Failure:
    """The entry for a file that was passed over."""
    return Failure(shown_path(path), f"Skipped {shown_path(path)}: {reason}.", stray=True)


def walk(folder: str) -> list[str | Failure]:
    """Each file under a folder, in natural order, or else the reason to pass it over."""
    found: list[str | Failure] = []
    with naming(folder):
        for entry in _entries(folder):
            found.append(entry)
            limits.check_count(len(found), limits.MAX_FILES, "files in a folder")
        if not found:
            raise InputError("the folder holds no files")
    return found


def holds_just(folder: str, paths: Sequence[str]) -> bool:
    """Whether a walk would read these files in this order. It stops at the first that differs."""
    try:
        files = (entry for entry in _entries(folder) if isinstance(entry, str))
        return all(found == wanted for found, wanted in itertools.zip_longest(files, paths))
    except OSError:
        return False


def _entries(root: str) -> Iterator[str | Failure]:
    visited = {os.path.realpath(root)}
    pending = _children(root)
    while pending:
        check_cancelled()
        path = pending.pop()
        name = os.path.basename(path)
        if name.startswith(".") or name.lower() in _SYSTEM_NAMES:
            yield stray(path, "it is hidden or belongs to the system")
        elif not os.path.isdir(path):
            special = os.path.exists(path) and not os.path.isfile(path)
            yield stray(path, "it is not an ordinary file") if special else path
        elif (real := os.path.realpath(path)) in visited:
            yield stray(path, "it leads to a folder that was read already")
        else:
            visited.add(real)
            try:
                with naming(path):
                    pending += _children(path)
            except InputError as error:
                yield Failure(shown_path(path), str(error))


def _children(folder: str) -> list[str]:
    """A folder's entries, last first."""
    names = sorted(os.listdir(folder), key=_natural_order, reverse=True)
    return [os.path.join(folder, name) for name in names]


def _natural_order(name: str) -> tuple[str, str]:
    return re.sub(r"[0-9]+", lambda digits: digits[0].zfill(20), name.casefold()), name
