"""Finding the header and the tracks of a MIDI file, whatever surrounds them."""

import re
import struct
from typing import NamedTuple

from vmm_core.errors import InputError
from vmm_core.formats import limits
from vmm_core.formats.report import Report, counted

END_OF_TRACK = b"\xff\x2f\x00"
_TRACK = b"MTrk"
_HEADER = struct.Struct(">4sLHHH")
_MAX_TRACKS = 65_535


class Chunks(NamedTuple):
    format: int
    division: int
    tracks: list[bytes]


def split_chunks(data: bytes, report: Report) -> Chunks:
    """The header's fields and the body of each track."""
    data = _unwrapped(data, report)
    if len(data) < _HEADER.size:
        raise InputError(f"it is cut off in its MIDI header, after {counted(len(data), 'byte')}")
    _, size, format, announced, division = _HEADER.unpack_from(data)
    at = 8 + size if size > 6 and data.startswith(_TRACK, 8 + size) else _HEADER.size
    tracks: list[bytes] = []
    while (start := _next_track(data, at, report)) is not None:
        at = _track_end(data, start, len(tracks) + 1, report)
        tracks.append(data[start:at])
        limits.check_count(len(tracks), _MAX_TRACKS, "tracks")
    if not tracks:
        raise InputError("it has a MIDI header but no tracks, so it is cut off or damaged")
    if len(tracks) != announced:
        report.add(
            "skipped" if len(tracks) < announced else "repaired",
            f"The header announces {counted(announced, 'track')}, "
            f"and the file holds {len(tracks):,}",
        )
    if format > 2 or (format == 0 and len(tracks) > 1):
        report.add("repaired", f"The header says format {format}, and was read as format 1")
    return Chunks(format, division, tracks)


def _unwrapped(data: bytes, report: Report) -> bytes:
    start = data.find(b"MThd", 0, 4096)
    if start < 0:
        raise InputError("it is not a MIDI file, or its header (MThd) is damaged")
    if data.startswith(b"RIFF") and data.endswith(b"data", 0, start - 4):
        report.add("repaired", "The MIDI data was taken out of its RIFF wrapper")
        end = start + int.from_bytes(data[start - 4 : start], "little")
        return data[start:end] if data.endswith(END_OF_TRACK, 0, end) else data[start:]
    if start:
        report.add("skipped", f"{counted(start, 'byte')} before the MIDI header went unread")
    return data[start:]


def _next_track(data: bytes, at: int, report: Report) -> int | None:
    """Where the body of the next track starts."""
    while not data.startswith(_TRACK, at) and re.fullmatch(rb"[ -~]{4}", data[at : at + 4]):
        if data.startswith(b"MThd", at):
            report.add("skipped", f"A second MIDI file, joined on at byte {at + 1:,}")
            return None
        end = at + 8 + int.from_bytes(data[at + 4 : at + 8])
        if end > len(data):
            break
        report.add(
            "skipped",
            "Chunks that are not tracks were passed over",
            f'"{data[at : at + 4].decode()}"',
        )
        at = end
    found = data.find(_TRACK, at)
    if found < 0 or found + 8 > len(data):
        if at < len(data):
            report.add(
                "skipped", f"{counted(len(data) - at, 'byte')} after the last track went unread"
            )
        return None
    if found > at:
        report.add("skipped", "Stray data between tracks", counted(found - at, "byte"))
    return found + 8


def _track_end(data: bytes, start: int, number: int, report: Report) -> int:
    """Where a track ends: where its length says, unless the data shows that to be wrong."""
    stated = start + int.from_bytes(data[start - 4 : start])
    closed = stated <= len(data) and data.endswith(END_OF_TRACK, start, stated)
    following = data.find(_TRACK, start)
    bound = len(data) if following < 0 else following
    if data.endswith(END_OF_TRACK, start, bound) and not (closed and stated <= bound):
        end = bound
    elif closed or stated == len(data) or data.startswith(_TRACK, stated):
        end = stated
    elif (mark := data.rfind(END_OF_TRACK, start, bound)) >= 0:
        end = mark + len(END_OF_TRACK)
    else:
        end = min(stated, bound)
    if stated > end == len(data) and not data.endswith(END_OF_TRACK):
        lost = counted(stated - end, "byte")
        report.add("skipped", f"The file is cut off, and track {number} lacks {lost}")
    elif end != stated:
        report.add("repaired", "Wrong track lengths were corrected", f"track {number}")
    return end
