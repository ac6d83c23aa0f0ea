"""The wording of import reports and of errors.

A reader knows nothing of its file's name. It raises `InputError` or `LimitError` with a clause
("it holds no notes"), and `naming` makes that a sentence.
"""

import os
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager

from vmm_core.errors import InputError, LimitError
from vmm_core.files import PathLike
from vmm_core.formats.document import Action, Notice

_PLACES_SHOWN = 5
_EXCERPT_LENGTH = 40


class Report:
    """Gathers notices, so that a fault that recurs takes one line.

    >>> report = Report()
    >>> report.add("skipped", "Empty records", "a")
    >>> report.add("skipped", "Empty records", "b")
    >>> report.notices()[0].message
    'Empty records (2): a; b.'
    """

    def __init__(self) -> None:
        self._places: dict[tuple[Action, str], list[str]] = {}
        self._counts: Counter[tuple[Action, str]] = Counter()

    def add(self, action: Action, message: str, place: str | None = None) -> None:
        """Record a message, which has no full stop, and one place to which it applies."""
        places = self._places.setdefault((action, message), [])
        if place is not None:
            self._counts[action, message] += 1
            if len(places) < _PLACES_SHOWN:
                places.append(place)

    def notices(self) -> tuple[Notice, ...]:
        return tuple(
            Notice(action, f"{message}{_listed(places, self._counts[action, message])}.")
            for (action, message), places in self._places.items()
        )


def _listed(places: list[str], count: int) -> str:
    if count <= 1:
        return "".join(f": {place}" for place in places)
    more = f"; and {count - len(places):,} more" if count > len(places) else ""
    return f" ({count:,}): {'; '.join(places)}{more}"


def counted(count: int, noun: str) -> str:
    """A number with its noun: "1 byte", "2,048 bytes"."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def printable(text: str) -> str:
    """The text on one line, without control characters."""
    return " ".join("".join(c if c.isprintable() else " " for c in text).split())


def excerpt(text: str) -> str:
    """The start of a user's text, in quotes."""
    cut = "..." if len(text) > _EXCERPT_LENGTH else ""
    return f'"{printable(text[:_EXCERPT_LENGTH])}{cut}"'


def shown_path(path: PathLike) -> str:
    """The path, with any bytes that are not text escaped, so that it can be shown and saved."""
    return os.fsencode(path).decode("utf-8", "backslashreplace")


@contextmanager
def naming(path: PathLike) -> Iterator[None]:
    """Turn whatever stops the reading of a file into an error that names it."""
    opening = f"Cannot read {shown_path(path)}"
    try:
        yield
    except (InputError, LimitError) as error:
        raise type(error)(f"{opening}: {error}.") from None
    except MemoryError:
        raise LimitError(f"{opening}: it does not fit in the free memory.") from None
    except FileNotFoundError:
        cause = "it links to a missing file" if os.path.islink(path) else "there is no such file"
        raise InputError(f"{opening}: {cause}.") from None
    except OSError as error:
        raise InputError(f"{opening}: {(error.strerror or str(error)).lower()}.") from None
