"""From MIDI ticks to exact time, beats and bars."""

from itertools import pairwise

import numpy as np

from vmm_core.arrays import Floats, Int32s, Int64s
from vmm_core.errors import InputError
from vmm_core.formats import limits
from vmm_core.formats.music import Timeline

_MICROSECONDS = 1_000_000
_DEFAULT_TEMPO = 500_000
_SMPTE_TICKS_PER_BEAT = 960


class Clock:
    """The time of one piece, up to the tick `last`.

    `tempos` maps ticks to microseconds a beat. Under SMPTE division a tick is a fixed time, and
    the tempos decide only where the beats fall.
    """

    def __init__(self, division: int, tempos: dict[int, int], last: int) -> None:
        changes = sorted(({0: _DEFAULT_TEMPO} | tempos).items())
        changes = [change for change in changes if change[0] <= last]
        ticks = [tick for tick, _ in changes] + [last + 1]
        beat_lengths = [tempo for _, tempo in changes]
        self._smpte = division >= 0x8000
        if self._smpte:
            self.units_per_second, tick_length = _smpte_units(division)
            self.ticks_per_beat = _SMPTE_TICKS_PER_BEAT
            rates = [tick_length] * len(changes)
        elif division:
            self.units_per_second = division * _MICROSECONDS
            self.ticks_per_beat = division
            rates = beat_lengths
        else:
            raise InputError("its MIDI header gives 0 ticks a beat")
        # Python's integers cannot overflow, so the limit is checked before numpy sees any time.
        spans = [rate * (b - a) for rate, (a, b) in zip(rates, pairwise(ticks), strict=True)]
        hours = sum(spans) / self.units_per_second / 3600
        limits.check_count(hours, limits.MAX_HOURS, "hours, which suggests a damaged delta time")
        self._ticks = np.array(ticks, np.int64)
        self._rates = np.array(rates, np.int64)
        self._units = np.cumsum([0, *spans], dtype=np.int64)
        if self._smpte:
            beats = np.array(spans) / self.units_per_second * _MICROSECONDS / beat_lengths
            self._beats: Floats = np.concatenate(([0.0], np.cumsum(beats)))
        else:
            self._beats = self._ticks / division
        self._last = last

    def exact(self, ticks: Int64s) -> Int64s:
        """Times in units of 1 / `units_per_second`."""
        knot = np.searchsorted(self._ticks, ticks, side="right") - 1
        times: Int64s = self._units[knot] + (ticks - self._ticks[knot]) * self._rates[knot]
        return times

    def metrical(self, ticks: Int64s) -> Int64s:
        """Times in units of 1 / `ticks_per_beat`."""
        if not self._smpte:
            return ticks
        beats = np.interp(ticks, self._ticks, self._beats)
        return np.asarray(np.rint(beats * self.ticks_per_beat), np.int64)

    def timeline(self, meters: dict[int, tuple[int, int]]) -> Timeline:
        """`meters` maps ticks to time signatures."""
        changes = sorted(item for item in ({0: (4, 4)} | meters).items() if item[0] <= self._last)
        edges = self.metrical(np.array([tick for tick, _ in changes] + [self._last], np.int64))
        starts, counts, units = _bars(edges / self.ticks_per_beat, [meter for _, meter in changes])
        beats, seconds = self._beats, self._units / self.units_per_second
        if starts[-1] > beats[-1]:
            pace = (seconds[-1] - seconds[-2]) / max(beats[-1] - beats[-2], 1e-12)
            seconds = np.append(seconds, seconds[-1] + (starts[-1] - beats[-1]) * pace)
            beats = np.append(beats, starts[-1])
        return Timeline(beats, seconds, starts, counts, units)


def _smpte_units(division: int) -> tuple[int, int]:
    """The units in a second and in a tick."""
    frames, ticks_per_frame = 256 - (division >> 8), division & 0xFF
    if not ticks_per_frame:
        raise InputError("its MIDI header gives 0 ticks a frame")
    if frames == 29:  # Drop-frame: 30000 / 1001 frames a second.
        return 30_000 * ticks_per_frame, 1001
    return frames * ticks_per_frame, 1


def _bars(edges: Floats, meters: list[tuple[int, int]]) -> tuple[Floats, Int32s, Floats]:
    """Each meter holds from its edge, where it starts a bar, to the next edge."""
    numerators = np.array([numerator for numerator, _ in meters], np.int32)
    lengths = np.array([4 * numerator / denominator for numerator, denominator in meters])
    bars = np.ceil(np.diff(edges) / lengths - 1e-9)
    limits.check_count(bars.sum(), limits.MAX_BARS, "bars, which suggests a damaged delta time")
    bars[-1] = max(bars[-1], 1) + 1
    meter = np.repeat(np.arange(len(bars)), bars.astype(np.int64))
    within = np.arange(len(meter)) - (np.cumsum(bars) - bars)[meter]
    return edges[meter] + within * lengths[meter], numerators[meter], (lengths / numerators)[meter]
