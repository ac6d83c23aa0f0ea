"""Simple synthesised tones, made a block at a time so that any length starts at once."""

import functools
import math
import wave
from collections.abc import Iterator
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from vmm_core.errors import LimitError
from vmm_core.export.excerpt import Excerpt
from vmm_core.files import PathLike, atomic_write
from vmm_core.formats.general_midi import DRUM_CHANNEL
from vmm_core.progress import Progress

Samples: TypeAlias = NDArray[np.int16]
Signal: TypeAlias = NDArray[np.float32]

RATE = 44_100
_ATTACK = 0.006
_RELEASE = 0.04
_DRUM_SECONDS = 0.12
_HARMONICS = (1.0, 0.45, 0.2, 0.1, 0.05)
_LONGEST_TONE = 4 * RATE
_MOST_WAV_SAMPLES = 2**31 - 64


class _Tone(NamedTuple):
    """Times are in samples from the start of the excerpt."""

    start: int
    stop: int
    pitch: int
    level: float
    drum: bool


def sample_count(excerpt: Excerpt) -> int:
    return round((excerpt.stop - excerpt.start + _RELEASE) * RATE)


def synthesise(excerpt: Excerpt, block: int = RATE) -> Iterator[Samples]:
    """Yield the excerpt in mono. The size of the blocks does not change the sound."""
    waiting = sorted(_tones(excerpt), reverse=True)
    gain = 0.55 / math.sqrt(_polyphony(waiting))
    sounding: list[_Tone] = []
    total, release = sample_count(excerpt), round(_RELEASE * RATE)
    for first in range(0, total, block):
        last = min(first + block, total)
        while waiting and waiting[-1].start < last:
            sounding.append(waiting.pop())
        sounding = [tone for tone in sounding if tone.stop + release > first]
        mixed = np.zeros(last - first, np.float32)
        for tone in sounding:
            begin, end = max(first, tone.start), min(last, tone.stop + release)
            part = _struck(tone.pitch, tone.drum, begin - tone.start, end - tone.start) * tone.level
            if end > tone.stop:
                fading = max(begin, tone.stop)
                part[fading - begin :] *= 1 - (np.arange(fading, end) - tone.stop) / release
            mixed[begin - first : end - first] += part
        yield (np.tanh(mixed * gain) * 32_000).astype(np.int16)


def write_wav(excerpt: Excerpt, path: PathLike, progress: Progress | None = None) -> None:
    progress = progress or Progress()
    if sample_count(excerpt) > _MOST_WAV_SAMPLES:
        raise LimitError("A WAV file holds 13 hours at most. Select a shorter stretch.")
    progress.expect(sample_count(excerpt), "Making the sound")
    with atomic_write(path) as stream, wave.open(stream, "wb") as file:
        file.setparams((1, 2, RATE, sample_count(excerpt), "NONE", ""))
        for samples in synthesise(excerpt):
            file.writeframesraw(samples.tobytes())
            progress.advance(len(samples))


def _tones(excerpt: Excerpt) -> Iterator[_Tone]:
    for channel, notes in excerpt.voices():
        drum = channel.channel == DRUM_CHANNEL
        begin = np.maximum(notes.start_seconds, excerpt.start)
        end = begin + _DRUM_SECONDS if drum else np.maximum(notes.end_seconds, begin + 0.02)
        start, stop = (
            np.rint((np.minimum(time, excerpt.stop) - excerpt.start) * RATE).astype(int).tolist()
            for time in (begin, end)
        )
        levels = (0.15 + 0.85 * (notes.velocity / 127) ** 1.5).tolist()
        for values in zip(start, stop, notes.pitch.tolist(), levels, strict=True):
            yield _Tone(*values, drum)


def _polyphony(tones: list[_Tone]) -> float:
    """How many tones sound together in the fuller passages."""
    if not tones:
        return 1.0
    starts, stops = np.sort([[tone.start, tone.stop] for tone in tones], axis=0).T
    together = np.arange(1, len(starts) + 1) - np.searchsorted(stops, starts, "right")
    return max(1.0, float(np.percentile(together, 90)))


def _struck(pitch: int, drum: bool, first: int, last: int) -> Signal:
    """The samples `[first, last)` of a tone that is never released."""
    if last <= _LONGEST_TONE:
        return _opening(pitch, drum, min(1 << last.bit_length(), _LONGEST_TONE))[first:last]
    return _tone(pitch, drum, first, last)


@functools.lru_cache(maxsize=256)
def _opening(pitch: int, drum: bool, length: int) -> Signal:
    return _tone(pitch, drum, 0, length)


def _tone(pitch: int, drum: bool, first: int, last: int) -> Signal:
    time = np.arange(first, last) / RATE
    frequency = 440 * 2 ** ((pitch - 69) / 12)
    phase = (2 * np.pi * (frequency * time % 1)).astype(np.float32)
    if drum:
        # Low keys are the bass drum and the toms; the others are mostly noise.
        noise = np.random.default_rng(pitch).uniform(-1, 1, last)[first:]
        body = 1.6 * np.sin(phase) + 0.15 * noise if pitch < 37 else 0.4 * np.sin(phase) + noise
        envelope = np.exp(-time / 0.04)
    else:
        body = np.zeros(len(time))
        for number, weight in enumerate(_HARMONICS, 1):
            if number * frequency < RATE / 2:
                body += weight * np.sin(number * phase)
        envelope = 0.4 + 0.6 * np.exp(-time / 0.35)
    return np.asarray(body * envelope * np.minimum(time / _ATTACK, 1), np.float32)
