"""A stretch of a piece, to be heard or saved."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from vmm_core.formats.music import Channel, Notes, Timeline

_ROUNDING = 1e-6


class Excerpt(NamedTuple):
    """What some channels play from `start` to `stop`, in seconds."""

    channels: tuple[Channel, ...]
    timeline: Timeline
    start: float
    stop: float

    def voices(self) -> Iterator[tuple[Channel, Notes]]:
        """Each channel with the notes that begin in the excerpt or sound on into it."""
        for channel in self.channels:
            begin, end = channel.notes.start_seconds, channel.notes.end_seconds
            inside = (begin >= self.start - _ROUNDING) | (end > self.start + _ROUNDING)
            yield channel, channel.notes.take(inside & (begin < self.stop - _ROUNDING))

    def beats(self) -> tuple[float, float]:
        timeline = self.timeline
        start, stop = np.interp((self.start, self.stop), timeline.seconds, timeline.beats).tolist()
        return start, stop
