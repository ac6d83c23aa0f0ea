"""Rewriting the events of a MIDI track so that mido reads them as a player would.

Every track passes through here, since mido misreads some that it does not refuse: it loses the
time before an unknown meta event, and takes a note under running status for more of the
system-exclusive message before it. Events that bear on no note are left out, and keep their time.
"""

from collections.abc import Iterator

from vmm_core.formats import limits
from vmm_core.formats.midi_chunks import END_OF_TRACK
from vmm_core.formats.report import Report, counted
from vmm_core.progress import check_cancelled

_NOTE_OFF, _NOTE_ON, _PROGRAM, _PRESSURE = 0x80, 0x90, 0xC0, 0xD0
_SYSEX, _ESCAPE, _META = 0xF0, 0xF7, 0xFF
_NAME, _PORT, _END, _TEMPO, _METER, _KEY = 0x03, 0x21, 0x2F, 0x51, 0x58, 0x59
_SYSTEM_DATA_BYTES = {0xF1: 1, 0xF2: 2, 0xF3: 1}
_LONGEST_NAME = 200


class _Damaged(Exception):
    """The rest of the track cannot be told apart into events."""


def repair_tracks(bodies: list[bytes], report: Report) -> list[list[bytes]]:
    """For each track, sound events that each have a delta time and a status byte."""
    tracks = []
    notes = events = 0
    for number, body in enumerate(bodies, 1):
        track = _Track(body, number, report)
        kept = []
        delta = 0
        for wait, event in track.events():
            delta += wait
            if event:
                kept.append(variable_length(delta) + event)
                delta = 0
                notes += event[0] & 0xF0 == _NOTE_ON and event[2] > 0
            events += 1
            if events % 4096 == 0:
                check_cancelled()
                limits.check_count(notes, limits.MAX_NOTES, "notes")
                limits.check_count(events, limits.MAX_EVENTS, "MIDI events")
        tracks.append([*kept, variable_length(delta) + END_OF_TRACK])
    limits.check_count(notes, limits.MAX_NOTES, "notes")
    return tracks


def variable_length(value: int) -> bytes:
    """A number as MIDI writes it, seven bits a byte.

    >>> variable_length(480).hex(" ")
    '83 60'
    """
    digits = [value & 0x7F]
    while value := value >> 7:
        digits.insert(0, value & 0x7F | 0x80)
    return bytes(digits)


class _Track:
    """A cursor over the body of one track."""

    def __init__(self, body: bytes, number: int, report: Report) -> None:
        self._body = body
        self._name = f"track {number}"
        self._report = report
        self._at = 0
        self._running = 0
        self._interrupted = False
        self._ended = False
        self._faults: set[str] = set()

    def events(self) -> Iterator[tuple[int, bytes]]:
        """The delta time and the bytes of each event. Those to leave out have no bytes."""
        start = 0
        try:
            while not self._ended:
                start = self._at
                yield self._number(), self._event()
        except IndexError:
            rest = self._body[start:]
            if not rest or rest.endswith(END_OF_TRACK[:2]):
                self._repaired("A missing or cut-off end of track was supplied")
            else:
                self._lost("An unfinished event at the end of a track", start)
        except _Damaged:
            self._lost("The rest of a track, from a damaged event on", start)
        else:
            if self._at < len(self._body):
                self._lost("Data after the end of a track", self._at)

    def _event(self) -> bytes:
        status = self._body[self._at]
        if status >= 0x80:
            self._at += 1
        elif not self._running:
            raise _Damaged
        else:
            status = self._running
            if self._interrupted:
                self._repaired("Running status was carried across a meta or system event")
        self._interrupted = status >= _SYSEX
        if status < _SYSEX:
            return self._channel_event(status)
        if status == _META:
            return self._meta_event()
        if status in (_SYSEX, _ESCAPE):
            self._take(self._number())
        else:
            self._take(_SYSTEM_DATA_BYTES.get(status, 0))
            self._repaired("Status bytes that have no place in a file were left out")
        return b""

    def _channel_event(self, status: int) -> bytes:
        self._running = status
        kind = status & 0xF0
        data = self._take(1 if kind in (_PROGRAM, _PRESSURE) else 2)
        if not data.isascii():
            self._repaired("Data bytes over 127 were read as 127")
            data = bytes(min(byte, 127) for byte in data)
        return bytes((status,)) + data if kind in (_NOTE_OFF, _NOTE_ON, _PROGRAM) else b""

    def _meta_event(self) -> bytes:
        kind = self._take(1)[0]
        data = self._take(self._number())
        if kind == _END:
            self._ended = not self._body.endswith(END_OF_TRACK, self._at)
            if not self._ended:
                self._repaired("An end of track that came too early was passed over")
        if kind == _NAME:
            data = data[:_LONGEST_NAME]
        elif kind == _PORT and data:
            data = data[:1]
        elif kind == _TEMPO and len(data) >= 3 and any(data[:3]):
            data = data[:3]
        elif kind == _METER and len(data) >= 2 and data[0] and data[1] <= 7:
            data = data[:2] + b"\x18\x08"
        else:
            if kind in (_TEMPO, _METER):
                self._repaired("Impossible tempos or time signatures were left out")
            elif kind == _KEY and (len(data) < 2 or 7 < data[0] < 249 or data[1] > 1):
                self._repaired("Impossible key signatures were left out")
            return b""
        return bytes((_META, kind)) + variable_length(len(data)) + data

    def _number(self) -> int:
        value = 0
        for _ in range(4):
            byte = self._body[self._at]
            self._at += 1
            value = value << 7 | byte & 0x7F
            if byte < 0x80:
                return value
        raise _Damaged

    def _take(self, count: int) -> bytes:
        self._at += count
        if self._at > len(self._body):
            raise IndexError
        return self._body[self._at - count : self._at]

    def _repaired(self, message: str) -> None:
        if message not in self._faults:
            self._faults.add(message)
            self._report.add("repaired", message, self._name)

    def _lost(self, message: str, start: int) -> None:
        lost = counted(len(self._body) - start, "byte")
        self._report.add("skipped", message, f"the last {lost} of {self._name}")
