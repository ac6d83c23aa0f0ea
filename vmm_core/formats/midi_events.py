"""Reading repaired tracks with mido."""

import io
import struct
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, TypeAlias

from vmm_core.progress import check_cancelled

Address: TypeAlias = tuple[int, int]
"""A port from 0 and a channel from 1."""

_BATCH = 4096
_DELTA_DIGITS = bytes(range(0x80, 0x100))
"""Every byte of a delta time but its last is one of these."""
_PORT = b"\xff\x21"


@dataclass
class Events:
    """What the tracks of one piece say. Times are ticks from its start."""

    keys: dict[Address, list[tuple[int, int, int, int]]] = field(
        default_factory=lambda: defaultdict(list)
    )
    """Tick, pitch, velocity (0 for a release) and track."""
    programs: dict[Address, dict[int, int]] = field(default_factory=lambda: defaultdict(dict))
    tempos: dict[int, int] = field(default_factory=dict)
    meters: dict[int, tuple[int, int]] = field(default_factory=dict)
    names: dict[int, bytes] = field(default_factory=dict)
    """By track, in an unknown code page."""
    last_tick: int = 0

    def add_track(self, track: int, events: list[bytes]) -> None:
        tick, port = 0, _opening_port(events)
        for message in _messages(events):
            tick += message.time
            kind = message.type
            if kind in ("note_on", "note_off"):
                velocity = message.velocity if kind == "note_on" else 0
                self.keys[port, message.channel + 1].append((tick, message.note, velocity, track))
            elif kind == "program_change":
                self.programs[port, message.channel + 1][tick] = message.program
            elif kind == "set_tempo":
                self.tempos[tick] = message.tempo
            elif kind == "time_signature":
                self.meters[tick] = message.numerator, message.denominator
            elif kind == "midi_port":
                port = message.port
            elif kind == "track_name" and message.name.strip("\0 "):
                self.names.setdefault(track, message.name.encode("latin-1"))
        self.last_tick = max(self.last_tick, tick)


def _opening_port(events: list[bytes]) -> int:
    """A port named before the first note also holds for the program changes ahead of it."""
    for event in events:
        message = event.lstrip(_DELTA_DIGITS)[1:]
        if message.startswith(_PORT):
            return message[-1]
        if message[0] & 0xF0 == 0x90:
            break
    return 0


def _messages(events: list[bytes]) -> Iterator[Any]:
    """mido gets a few thousand events at a time, which bounds memory and the wait for Cancel."""
    import mido

    for start in range(0, len(events), _BATCH):
        check_cancelled()
        body = b"".join(events[start : start + _BATCH])
        header = struct.pack(">4sLHHH4sL", b"MThd", 6, 0, 1, 96, b"MTrk", len(body))
        yield from mido.MidiFile(file=io.BytesIO(header + body)).tracks[0]
