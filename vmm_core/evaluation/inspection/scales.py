"""Scales that turn a loss into a shade or a height."""

import math
from typing import NamedTuple

import numpy as np

from vmm_core.arrays import Floats, Int64s
from vmm_core.evaluation.inspection.likeness import PROTEIN_BACKGROUND
from vmm_core.evaluation.inspection.rulers import Tick, even_ticks, round_up

SHADES = 32
"""Shade 0 is for no value. The others run from predictable to surprising."""

_SAMPLE = 200_000


class ColourScale(NamedTuple):
    """Values beyond either end take the shade of that end."""

    low: float = 0.0
    high: float = 1.0
    diverging: bool = False
    """Whether the middle is neutral, with a hue to either side."""

    @classmethod
    def of_proteins(cls, reach: float) -> "ColourScale":
        """With the background in the middle, so that noise stays calm and likenesses stand out."""
        return cls(PROTEIN_BACKGROUND - reach, PROTEIN_BACKGROUND + reach, diverging=True)

    @classmethod
    def fitting(cls, values: Floats) -> "ColourScale":
        """Round ends that take in all but the rarest values, so that those do not dim the rest."""
        known = values[~np.isnan(values)]
        if not known.size:
            return cls()
        low, high = np.percentile(known[:: 1 + known.size // _SAMPLE], (1, 99)).tolist()
        step = round_up(max(high - low, 0.5) / 12)
        low = math.floor(low / step) * step
        return cls(low, max(math.ceil(high / step) * step, low + step))

    def shades(self, values: Floats) -> Int64s:
        """The shade of each value.

        >>> ColourScale(0, 4).shades(np.array([np.nan, 0, 2, 9])).tolist()
        [0, 1, 16, 31]
        """
        share = np.clip((values - self.low) / (self.high - self.low), 0, 1)
        return np.nan_to_num(1.5 + share * (SHADES - 2), nan=0).astype(np.int64)


class HeightScale(NamedTuple):
    """From 0 at a value of 0 to 1 a little above `top`, evenly or by the square root."""

    top: float
    root: bool = False

    def heights(self, values: Floats) -> Floats:
        share = np.maximum(values, 0) / (1.04 * max(self.top, 1e-9))
        return np.asarray(np.sqrt(share) if self.root else share)

    def ticks(self, most: float) -> list[Tick]:
        """Round values with their heights, no closer together than 1 / `most`."""
        if not self.root:
            values = [value for value, _ in even_ticks(0, self.top, most)]
        else:
            values = [0.0, *(k * 10.0**e for e in range(5) for k in (1, 2, 5))]
        ticks: list[Tick] = []
        for value, height in zip(values, self.heights(np.array(values)).tolist(), strict=True):
            if height <= 1 and (not ticks or not self.root or height - ticks[-1][0] >= 1 / most):
                ticks.append((height, f"{value:,.6g}"))
        return ticks
