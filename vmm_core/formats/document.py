"""What reading a file yields, whatever its format."""

from dataclasses import dataclass
from pathlib import PurePath
from typing import Literal, TypeAlias

from vmm_core.formats.music import Channel, Timeline

Kind: TypeAlias = Literal["midi", "fasta", "bytes", "tokens"]
Action: TypeAlias = Literal["repaired", "skipped", "guessed", "noted"]


@dataclass(frozen=True)
class Notice:
    """One line of an import report. The message does not repeat the file's name."""

    action: Action
    message: str


@dataclass(frozen=True)
class Record:
    """A FASTA record."""

    name: str
    """The id, made unique within its file."""
    header: str
    residues: str
    """Upper-case letters and any inner `*`."""
    section: str = ""
    """The `FOLD(n)` or `TYPE(n)` line in force, if any."""


@dataclass(frozen=True)
class RawBytes:
    """A whole file as bytes."""

    name: str
    data: bytes


@dataclass(frozen=True)
class TokenLine:
    """One line of a token file."""

    name: str
    tokens: tuple[str, ...]


Part: TypeAlias = Channel | Record | RawBytes | TokenLine


@dataclass(frozen=True, eq=False)
class Document:
    """One file. Each part becomes one sequence, and part names are unique within the file."""

    path: str
    """As the user gave it, or as found under the folder that they gave."""
    kind: Kind
    parts: tuple[Part, ...]
    notices: tuple[Notice, ...] = ()
    skipped: int = 0
    """Parts that were found but are not in `parts`. A notice gives the reason."""
    timelines: tuple[Timeline, ...] = ()
    """For MIDI, one for each piece: one in all, or one a track in format 2."""

    @property
    def name(self) -> str:
        return PurePath(self.path).name


@dataclass(frozen=True)
class Failure:
    """A file that gave no sequence. The message is one sentence that names the file."""

    path: str
    message: str
    stray: bool = False
    """Passed over and not at fault: a README in a folder of MIDI files, or a file given twice."""


@dataclass(frozen=True)
class Loaded:
    """Every file that was found, as either a document or a failure."""

    documents: tuple[Document, ...] = ()
    failures: tuple[Failure, ...] = ()
