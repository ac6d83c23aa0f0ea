"""An excerpt as a standard MIDI file, with its tempos, time signatures and instruments."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any, TypeAlias

import mido
import numpy as np

from vmm_core.export.excerpt import Excerpt
from vmm_core.files import PathLike, atomic_write
from vmm_core.formats.music import Channel, Notes

_Event: TypeAlias = tuple[int, Any]
_ToTick: TypeAlias = Callable[[float], int]


def write_midi(excerpt: Excerpt, path: PathLike) -> None:
    """Notes that cross either end of the excerpt are cut there."""
    start, stop = excerpt.beats()
    resolution = excerpt.channels[0].notes.ticks_per_beat

    def tick(beats: float) -> int:
        return round(min(max(beats, start), stop) * resolution) - round(start * resolution)

    file = mido.MidiFile(type=1, ticks_per_beat=resolution, charset="utf-8")
    file.tracks.append(_track([*_tempos(excerpt, tick), *_meters(excerpt, tick)]))
    file.tracks.extend(_track(_voice(channel, notes, tick)) for channel, notes in excerpt.voices())
    with atomic_write(path) as stream:
        file.save(file=stream)


def _track(events: Iterable[_Event]) -> Any:
    """Events of one tick keep their order."""
    track, now = mido.MidiTrack(), 0
    for at, message in sorted(events, key=lambda event: event[0]):
        message.time, now = at - now, at
        track.append(message)
    return track


def _in_force(starts: np.typing.NDArray[np.float64], excerpt: Excerpt) -> range:
    """The spans between `starts` that overlap the excerpt."""
    start, stop = excerpt.beats()
    first, last = np.searchsorted(starts, (start + 1e-9, stop - 1e-9), "right").tolist()
    return range(max(first - 1, 0), min(max(last, first), len(starts) - 1))


def _tempos(excerpt: Excerpt, tick: _ToTick) -> Iterator[_Event]:
    beats, seconds = excerpt.timeline.beats, excerpt.timeline.seconds
    previous = None
    for knot in _in_force(beats, excerpt):
        pace = (seconds[knot + 1] - seconds[knot]) / max(beats[knot + 1] - beats[knot], 1e-12)
        tempo = min(max(round(pace * 1e6), 1), 0xFFFFFF)
        if tempo != previous:
            yield tick(beats[knot]), mido.MetaMessage("set_tempo", tempo=tempo)
        previous = tempo


def _meters(excerpt: Excerpt, tick: _ToTick) -> Iterator[_Event]:
    """An excerpt that starts within a bar opens with a short one, so that bar lines stay put."""
    timeline, (start, _) = excerpt.timeline, excerpt.beats()
    previous = None
    for bar in _in_force(timeline.bar_starts, excerpt):
        begin, end = timeline.bar_starts[bar : bar + 2].tolist()
        count = int(timeline.bar_counts[bar])
        unit = (end - begin) / count if timeline.bar_units is None else timeline.bar_units[bar]
        meter = (count, 2 ** max(0, round(np.log2(4 / unit))))
        if begin < start - 1e-6:
            left = (end - start) / unit
            shorter = (int(np.ceil(left - 1e-6)), meter[1])
            meter = shorter if shorter != meter else (min(2 * count, 255), 2 * meter[1])
        if meter != previous:
            message = mido.MetaMessage("time_signature", numerator=meter[0], denominator=meter[1])
            yield tick(begin), message
        previous = meter


def _voice(channel: Channel, notes: Notes, tick: _ToTick) -> Iterator[_Event]:
    number = channel.channel - 1
    yield 0, mido.MetaMessage("track_name", name=channel.instrument)
    if channel.port:
        yield 0, mido.MetaMessage("midi_port", port=channel.port)
    yield 0, mido.Message("program_change", channel=number, program=channel.program)
    # In the order of their onsets, a note ends before a later one of its pitch starts.
    columns = (notes.start_beats, notes.end_beats, notes.pitch, notes.velocity)
    for begin, end, pitch, velocity in zip(*(column.tolist() for column in columns), strict=True):
        yield tick(begin), mido.Message("note_on", channel=number, note=pitch, velocity=velocity)
        yield tick(end), mido.Message("note_off", channel=number, note=pitch)
