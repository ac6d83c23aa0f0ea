"""Telling the kind of a file from its content, and from its name where that leaves doubt."""

import re
from pathlib import PurePath

from vmm_core.errors import InputError
from vmm_core.formats.document import Kind
from vmm_core.formats.fasta import looks_like_fasta
from vmm_core.formats.text import peek

_HEAD = 1 << 16
_FASTA_SUFFIXES = ".fa .fasta .faa .fas .fna .ffn .fsa .fst .mfa .afa .a2m .a3m .pep .pir .pro"
_SUFFIXES: dict[Kind, list[str]] = {
    "midi": [".mid", ".midi", ".kar", ".rmi", ".smf"],
    "fasta": _FASTA_SUFFIXES.split(),
    "tokens": [".tokens", ".tok"],
}
_RAW_SUFFIXES = ("", ".bin", ".dat", ".raw")
_TABLE = "a table, which can supply labels but not sequences"
_FOREIGN_SUFFIXES = {
    ".vmmw": "a saved workspace",
    ".vmmm": "a saved model",
    ".vmmc": "a saved classifier",
    ".csv": _TABLE,
    ".tsv": _TABLE,
    **dict.fromkeys((".xlsx", ".xls", ".ods", ".numbers"), "a spreadsheet"),
    **dict.fromkeys((".docx", ".doc", ".odt", ".pages"), "a word-processor document"),
    **dict.fromkeys(
        (".mxl", ".musicxml", ".mscz", ".mscx", ".sib", ".musx"),
        "a score, which a notation program can export as MIDI",
    ),
}
_SIGNATURES = (
    (rb"%PDF-", "a PDF document"),
    (rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\0|MM\0\*|RIFF....WEBP|BM....\0\0\0\0", "a picture"),
    (rb"PK\x03\x04|PK\x05\x06", "a zip archive"),
    (rb"BZh\d1AY|\xfd7zXZ|7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd|.{257}ustar[\0 ]", "an archive"),
    (rb"RIFF....(WAVE|AVI )|ID3[\2-\4]|OggS\0|fLaC|FORM....AIF|\0...ftyp", "a recording"),
    (rb"\xd0\xcf\x11\xe0", "an Office document"),
    (rb"\{\\rtf", "rich text, not plain text"),
    (rb"SMF2CLIP", "a MIDI 2.0 clip, not a standard MIDI file"),
    (rb"\s*(?i:<!doctype html|<html)", "a web page"),
    (rb"<\?xml.{0,400}<score-", "a MusicXML score, not MIDI"),
    (rb"LOCUS {2,}\S+ +\d+ (bp|aa)", "a GenBank entry, not FASTA"),
    (rb"ID {3}\S[^\n]*(AA|BP)\.", "a UniProt or EMBL entry, not FASTA"),
    (rb"@[^\n]+\n[A-Za-z.]+\r?\n\+", "FASTQ, not FASTA"),
    (rb"CLUSTAL[ W]|# STOCKHOLM \d|#NEXUS", "an alignment in a format other than FASTA"),
    (rb"HEADER {4}.{40}\d\d-[A-Z]{3}-\d\d|data_\w+\s+#\s+_entry", "a structure, not FASTA"),
)


class WrongKind(InputError):
    """A file is of a kind that holds no sequences, and its name does not claim otherwise."""


def suffix(path: str) -> str:
    """The extension, in lower case, under any `.gz`."""
    return PurePath(path.lower().removesuffix(".gz")).suffix


def kind_by_name(path: str) -> Kind | None:
    """The kind that a file's extension claims."""
    extension = suffix(path)
    return next((kind for kind, known in _SUFFIXES.items() if extension in known), None)


def foreign_kind(path: str, data: bytes) -> str | None:
    """What a file is, if it is a known kind that no reader takes."""
    by_name = _FOREIGN_SUFFIXES.get(suffix(path))
    head = data[:1024].removeprefix(b"\xef\xbb\xbf")
    return by_name or next((what for sign, what in _SIGNATURES if re.match(sign, head, re.S)), None)


def detect(path: str, data: bytes) -> Kind:
    """The kind of a file. A damaged file keeps the kind of its name, and is never `bytes`."""
    claimed = kind_by_name(path)
    text = peek(data[:_HEAD])
    foreign = foreign_kind(path, data)
    if data.startswith(b"MThd") and text is None:
        return "midi"
    if not foreign and re.search(rb"MThd\0\0\0|MTrk\0", data[:4096]):
        return "midi"
    if claimed != "tokens" and text is not None and looks_like_fasta(text):
        return "fasta"
    if claimed and not foreign:
        return claimed
    if foreign or (text is None and suffix(path) not in _RAW_SUFFIXES):
        what = foreign or "neither MIDI, FASTA nor text"
        error = InputError if claimed else WrongKind
        raise error(f"it is {what} (the bytes format reads any file as it is)")
    return "bytes"
