"""The inputs and settings that the speed benchmarks share."""

import math
from collections.abc import Iterator

import numpy as np

from benchmarks.common import corpus
from vmm_core import ALGORITHMS, Alphabet, make_model
from vmm_core.arrays import Codes
from vmm_core.models.registry import model_class
from vmm_core.models.settings import ADAPTIVE, Settings, Value, format_settings

BYTES = Alphabet(range(256))
MUSIC = Alphabet("0123456789:-")

_DEARER_WHEN_LOWER = {"p_min", "gamma", "min_hits", "min_sequences"}


def book1() -> Codes:
    return BYTES.encode(corpus("calgary", "book1").read_bytes())


def drum_loop(length: int) -> Codes:
    """One simulated bar of hi-hat, kick and snare in the paper's encoding, over and over."""
    bar = "".join(
        f"42:{90 - 20 * (beat % 2)}:60:-60:{drum}:100:60:180:" if drum else "42:70:60:180:"
        for beat, drum in enumerate((36, 0, 38, 0, 36, 36, 38, 0))
    )
    return np.resize(MUSIC.encode(bar), length)


def half_split(name: str, settings: Settings, codes: Codes, alphabet: Alphabet = BYTES) -> float:
    """The standard job: fit on the first half and score the second, through the public API."""
    half = len(codes) // 2
    return make_model(name, **settings).fit([codes[:half]], alphabet).log_loss(codes[half:])


def dearest(name: str) -> dict[str, Value]:
    """The corner of an algorithm's grid that makes the largest model."""
    return {
        setting.name: (min if setting.name in _DEARER_WHEN_LOWER else max)(setting.prediction_grid)
        for setting in model_class(name).settings
        if setting.prediction_grid
    }


def largest_models() -> Iterator[tuple[str, dict[str, Value]]]:
    """Each algorithm at that corner, and again learning as it scores if it can."""
    for name in ALGORITHMS:
        yield name, dearest(name)
        if ADAPTIVE in model_class(name).settings:
            yield name, dearest(name) | {ADAPTIVE.name: True}


def highest_order(name: str) -> dict[str, Value]:
    """The highest order that an algorithm accepts, if it has that setting."""
    return {
        setting.name: int(setting.high)
        for setting in model_class(name).settings
        if setting.name == "order" and math.isfinite(setting.high)
    }


def label(name: str, settings: Settings) -> str:
    return f"`{name}` {format_settings(settings)}".strip()
