"""The horizontal scales: position, seconds, and bars and beats."""

import math
from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np

from vmm_core.arrays import Floats, Int64s
from vmm_core.formats.music import Timeline

RulerName: TypeAlias = Literal["bars", "seconds", "position"]
Tick: TypeAlias = tuple[float, str]


def round_up(value: float) -> float:
    """The least of 1, 2 or 5 times a power of ten that reaches a positive `value`.

    >>> round_up(3), round_up(0.11), round_up(100)
    (5.0, 0.2, 100.0)
    """
    power = 10.0 ** math.floor(math.log10(value))
    return next(step * power for step in (1, 2, 5, 10) if step * power >= value)


def even_ticks(low: float, high: float, most: float, least_step: float = 0.0) -> list[Tick]:
    """At most about `most` round numbers from `low` to `high`."""
    step = round_up(max((high - low) / max(most, 1), least_step, 1e-6))
    digits = max(0, -math.floor(math.log10(step)))
    multiples = range(math.ceil(low / step), math.floor(high / step) + 1)
    return [(k * step, f"{k * step:,.{digits}f}") for k in multiples]


def bar_at(timeline: Timeline, beats: Floats | float) -> Int64s:
    """The bar, from 0, in which each moment lies."""
    found = np.searchsorted(timeline.bar_starts, np.add(beats, 1e-9), "right") - 1
    return np.asarray(np.clip(found, 0, max(0, len(timeline.bar_starts) - 2)))


def beat_edges(timeline: Timeline, first: int = 0, stop: int | None = None) -> Floats:
    """Where each counted beat of the bars `[first, stop)` starts, and where the last one ends."""
    starts = timeline.bar_starts[first : None if stop is None else stop + 1]
    bars = slice(first, first + len(starts) - 1)
    lengths, units = np.diff(starts), timeline.bar_units
    unit = lengths / timeline.bar_counts[bars] if units is None else units[bars]
    counts = np.ceil(lengths / unit - 1e-9).astype(np.int64)
    beat = np.arange(counts.sum()) - np.repeat(np.cumsum(counts) - counts, counts)
    return np.append(np.repeat(starts[:-1], counts) + beat * np.repeat(unit, counts), starts[-1])


@dataclass(frozen=True, eq=False)
class Ruler:
    """A scale from `low` to `high`. Bars are measured in quarter notes, and positions from 1."""

    name: RulerName
    title: str
    low: float
    high: float
    timeline: Timeline | None = None
    knots: tuple[Floats, Floats] | None = None
    """For music, places on the scale and their times in seconds. Time is linear between them."""

    @classmethod
    def of_time(cls, name: RulerName, timeline: Timeline, end_seconds: float) -> "Ruler":
        """Seconds, or else bars, up to the end of the bar that holds `end_seconds`."""
        beats = float(np.interp(end_seconds, timeline.seconds, timeline.beats))
        last = int(bar_at(timeline, beats - 1e-6))
        end = max(float(timeline.bar_starts[min(last + 1, len(timeline.bar_starts) - 1)]), 1.0)
        if name == "seconds":
            end = max(float(np.interp(end, timeline.beats, timeline.seconds)), 0.01)
            knots = (timeline.seconds, timeline.seconds)
            return cls(name, "Time (seconds)", 0.0, end, timeline, knots)
        return cls("bars", "Bar", 0.0, end, timeline, (timeline.beats, timeline.seconds))

    @property
    def short_title(self) -> str:
        return {"bars": "Bar", "seconds": "Seconds", "position": "Position"}[self.name]

    @property
    def least_span(self) -> float:
        """The narrowest range worth zooming to."""
        return min({"bars": 0.25, "seconds": 0.1, "position": 8}[self.name], self.high - self.low)

    def seconds(self, x: float) -> float:
        assert self.knots is not None
        return float(np.interp(x, *self.knots))

    def at_seconds(self, seconds: float) -> float:
        assert self.knots is not None
        return float(np.interp(seconds, self.knots[1], self.knots[0]))

    def beats(self, x: float) -> float:
        assert self.timeline is not None
        return float(np.interp(self.seconds(x), self.timeline.seconds, self.timeline.beats))

    def at_beats(self, beats: Floats) -> Floats:
        assert self.timeline is not None and self.knots is not None
        if self.name == "bars":
            return beats
        seconds = np.interp(beats, self.timeline.beats, self.timeline.seconds)
        return np.asarray(np.interp(seconds, self.knots[1], self.knots[0]))

    def ticks(self, low: float, high: float, most: float) -> list[Tick]:
        if self.name == "bars" and self.timeline is not None:
            return _bar_ticks(self.timeline, low, high, most)
        return even_ticks(low, high, most, 1.0 if self.name == "position" else 0.0)

    def bar_lines(self, low: float, high: float, most: float) -> Floats:
        """Where bars start between `low` and `high`; nowhere if there are more than `most`."""
        if self.timeline is None:
            return np.empty(0)
        first, last = bar_at(self.timeline, np.array([self.beats(low), self.beats(high)]))
        if last - first > most:
            return np.empty(0)
        return self.at_beats(self.timeline.bar_starts[first : last + 1])


def _bar_ticks(timeline: Timeline, low: float, high: float, most: float) -> list[Tick]:
    first, last = bar_at(timeline, np.array([low, high])).tolist()
    if (last - first - 1) * int(timeline.bar_counts[first]) < most:
        ticks = [
            (x, f"{bar + 1}" if beat == 0 else f"{bar + 1}:{beat + 1}")
            for bar in range(first, last + 1)
            for beat, x in enumerate(beat_edges(timeline, bar, bar + 1)[:-1].tolist())
            if low <= x <= high
        ]
        if len(ticks) <= most * 1.5:
            return ticks
    step = int(round_up(max(1.0, (last - first) / max(most, 1))))
    bars = [*range(first + (-first - 1) % step, last + 1, step)]
    if first == 0 and step > 2:
        bars.insert(0, 0)
    starts = timeline.bar_starts
    return [(float(starts[bar]), f"{bar + 1}") for bar in bars if low <= starts[bar] <= high]
