"""Standard MIDI files: one part for each port and channel that plays."""

from collections import defaultdict, deque
from operator import itemgetter

import numpy as np

from vmm_core.arrays import Int64s
from vmm_core.errors import InputError
from vmm_core.formats import limits
from vmm_core.formats.code_pages import decode_line, guess_code_page
from vmm_core.formats.document import Document
from vmm_core.formats.general_midi import instrument_name
from vmm_core.formats.midi_chunks import split_chunks
from vmm_core.formats.midi_events import Address, Events
from vmm_core.formats.midi_repair import repair_tracks
from vmm_core.formats.midi_time import Clock
from vmm_core.formats.music import Channel, Notes, Timeline
from vmm_core.formats.report import Report, counted, printable
from vmm_core.progress import check_cancelled

_START, _END, _PITCH, _VELOCITY, _TRACK = range(5)
_NAMES_SHOWN = 3


def read_midi(path: str, data: bytes, report: Report) -> Document:
    """Read a MIDI file. In format 2 each track is a piece; otherwise all play together."""
    chunks = split_chunks(data, report)
    tracks = list(enumerate(repair_tracks(chunks.tracks, report), 1))
    separate = chunks.format == 2
    channels: list[Channel] = []
    timelines: list[Timeline] = []
    bars = 0
    for piece in [[track] for track in tracks] if separate else [tracks]:
        events = Events()
        for number, track in piece:
            events.add_track(number, track)
        prefix = f"track {piece[0][0]}, " if separate else ""
        if played := _played(events, prefix, report):
            last = max(int(rows[:, _END].max()) for rows in played.values())
            clock = Clock(chunks.division, events.tempos, last)
            channels += _channels(played, events, clock, len(timelines), report)
            timelines.append(clock.timeline(events.meters))
            bars += len(timelines[-1].bar_starts) - 1
            limits.check_count(bars, limits.MAX_BARS, "bars")
    if not channels:
        damaged = any(notice.action == "skipped" for notice in report.notices())
        raise InputError("it holds no notes" + (", and is cut off or damaged" if damaged else ""))
    if chunks.division >= 0x8000:
        tempo = "follow its tempo, or 120 a minute where it gives none"
        report.add("guessed", f"The file counts time in SMPTE frames, so its beats {tempo}")
    return Document(path, "midi", tuple(channels), report.notices(), timelines=tuple(timelines))


def _played(events: Events, prefix: str, report: Report) -> dict[tuple[Address, str], Int64s]:
    """The notes of each address that has any, keyed also by the address in words."""
    sounding = sorted(at for at, keys in events.keys.items() if any(key[2] for key in keys))
    several_ports = len({port for port, _ in sounding}) > 1
    played = {}
    for port, channel in sounding:
        place = prefix + (f"port {port + 1}, " if several_ports else "") + f"channel {channel}"
        rows, unended = _pair(events.keys[port, channel], events.last_tick)
        played[(port, channel), place] = rows
        if unended:
            where = f"{counted(unended, 'note')} on {place}"
            report.add("repaired", "Notes that never end were held to the last event", where)
    return played


def _pair(keys: list[tuple[int, int, int, int]], last_tick: int) -> tuple[Int64s, int]:
    """A row for each note, in order, and how many were never released."""
    check_cancelled()
    rows: list[list[int]] = []
    held: dict[int, deque[list[int]]] = defaultdict(deque)
    for tick, pitch, velocity, track in sorted(keys, key=itemgetter(0)):
        if velocity:
            rows.append([tick, last_tick, pitch, velocity, track])
            held[pitch].append(rows[-1])
        elif held[pitch]:
            held[pitch].popleft()[_END] = tick
    table = np.array(rows, np.int64)
    order = np.lexsort((-table[:, _PITCH], table[:, _START]))
    return table[order], sum(map(len, held.values()))


def _channels(
    played: dict[tuple[Address, str], Int64s],
    events: Events,
    clock: Clock,
    piece: int,
    report: Report,
) -> list[Channel]:
    heard = {track for rows in played.values() for track in rows[:, _TRACK].tolist()}
    names = _track_names({t: name for t, name in events.names.items() if t in heard}, report)
    channels = []
    for ((port, channel), place), rows in played.items():
        program = _main_program(events.programs[port, channel], rows[:, _START])
        instrument = instrument_name(channel, program)
        titles = [names.get(track, "") for track in sorted(set(rows[:, _TRACK].tolist()))]
        name = _name(place, titles, instrument)
        notes = _notes(rows, clock)
        channels.append(Channel(name, notes, channel, port, program, instrument, piece))
    return channels


def _notes(rows: Int64s, clock: Clock) -> Notes:
    start, end = rows[:, _START].copy(), rows[:, _END].copy()
    return Notes(
        pitch=rows[:, _PITCH].astype(np.int32),
        velocity=rows[:, _VELOCITY].astype(np.int32),
        start=clock.exact(start),
        end=clock.exact(end),
        units_per_second=clock.units_per_second,
        start_tick=clock.metrical(start),
        end_tick=clock.metrical(end),
        ticks_per_beat=clock.ticks_per_beat,
    )


def _main_program(changes: dict[int, int], onsets: Int64s) -> int:
    """The program under which most of the notes start."""
    ticks, programs = np.array(sorted(({0: 0} | changes).items())).T
    return int(np.bincount(programs[np.searchsorted(ticks, onsets, side="right") - 1]).argmax())


def _track_names(names: dict[int, bytes], report: Report) -> dict[int, str]:
    if page := guess_code_page(list(names.values())):
        report.add("guessed", f"Track names were read in the code page {page}")
    texts = {track: decode_line(name, page or "utf-8") for track, name in names.items()}
    return {track: printable(text).strip(": ") for track, text in texts.items()}


def _name(place: str, titles: list[str], instrument: str) -> str:
    """Such as "Channel 2: Violino II (Violin)"."""
    titles = [title for title in dict.fromkeys(titles) if title]
    title = ", ".join(titles[:_NAMES_SHOWN]) + (", ..." if len(titles) > _NAMES_SHOWN else "")
    if title.casefold() in ("", instrument.casefold()):
        return f"{place.capitalize()}: {title or instrument}"
    return f"{place.capitalize()}: {title} ({instrument})"
