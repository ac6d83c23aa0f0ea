"""The inputs and settings that the speed benchmarks share."""

import math

import numpy as np

from benchmarks.common import corpus
from vmm_core import Alphabet, make_model
from vmm_core.arrays import Codes
from vmm_core.models.registry import model_class
from vmm_core.models.settings import Settings, Value, format_settings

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


def highest_order(name: str) -> dict[str, Value]:
    """That corner, with the highest order that the algorithm accepts."""
    return dearest(name) | {
        setting.name: int(setting.high)
        for setting in model_class(name).settings
        if setting.name == "order" and math.isfinite(setting.high)
    }


def label(name: str, settings: Settings) -> str:
    return f"`{name}` {format_settings(settings)}".strip()
