"""Notes, channels and musical time."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from numpy.typing import NDArray

from vmm_core.arrays import Floats, Int32s, Int64s


@dataclass(frozen=True, eq=False)
class Notes:
    """Parallel arrays of shape (n,), ordered by onset and then from the highest pitch down."""

    pitch: Int32s
    velocity: Int32s
    start: Int64s
    """Exact time, in units of 1 / `units_per_second`."""
    end: Int64s
    units_per_second: int
    start_tick: Int64s
    end_tick: Int64s
    ticks_per_beat: int
    """A beat is a quarter note."""

    def __len__(self) -> int:
        return len(self.pitch)

    @cached_property
    def start_seconds(self) -> Floats:
        return self.start / self.units_per_second

    @cached_property
    def end_seconds(self) -> Floats:
        return self.end / self.units_per_second

    @cached_property
    def start_beats(self) -> Floats:
        return self.start_tick / self.ticks_per_beat

    @cached_property
    def end_beats(self) -> Floats:
        return self.end_tick / self.ticks_per_beat

    def take(self, chosen: NDArray[Any]) -> "Notes":
        """The notes at some indices, or under a mask."""
        names = ("pitch", "velocity", "start", "end", "start_tick", "end_tick")
        return replace(self, **{name: getattr(self, name)[chosen] for name in names})


@dataclass(frozen=True, eq=False)
class Channel:
    """The notes of one (port, channel) of a piece."""

    name: str
    notes: Notes
    channel: int
    """From 1 to 16. Channel 10 is drums."""
    port: int
    program: int
    """The General MIDI program, from 0."""
    instrument: str
    piece: int = 0
    """An index into the document's timelines."""


@dataclass(frozen=True, eq=False)
class Timeline:
    """How seconds, beats and bars relate in a piece.

    Time is linear between the knots `beats[i]`, `seconds[i]`, which start at 0 and reach past
    the last note, so `numpy.interp` converts either way.
    """

    beats: Floats
    seconds: Floats
    bar_starts: Floats
    """The beat at which each bar starts. The last entry lies at or past the end of the piece."""
    bar_counts: Int32s
    """The numerator of the time signature at each of those bars."""
    bar_units: Floats | None = None
    """The beats in one count of each bar: 0.5 in 6/8. Without it, the counts fill the bar."""
