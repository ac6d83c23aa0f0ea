"""What each training residue predicts in `match`, given its relatives in the training data.

The training data is searched against itself. Each seed is extended without gaps, and the
residues of a convincing stretch are counted in the columns that they stand opposite. With counts
c, in which a column's own residue has 1, and n = sum(c) - 1:

    P(x) = (n * c[x] + CAUTION * sum over y of c[y] * substitutes[y, x]) / (n + 1) / (n + CAUTION)

So a residue with no relatives predicts its substitutes, and a well-filled column its own counts.
"""

from typing import Final, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from vmm_core.arrays import Bytes, Codes, Floats, Int32s, Int64s
from vmm_core.models.jit import lean_kernel, step
from vmm_core.models.match_index import Signed
from vmm_core.models.match_seeds import SHORTEST, Seeding, find_seeds, seed_prior
from vmm_core.progress import cancel_flag

Singles: TypeAlias = NDArray[np.float32]

CAUTION: Final = 25.0
REACH: Final = 64
"""The most residues by which a seed is extended each way."""
GIVE_UP: Final = 6.0
"""The fall in bits from the best score that ends an extension."""
DOUBT: Final = 12.0
"""The odds at which a stretch counts half. Under a third of them, it does not count."""
DIVERGED: Final = 0.7
"""A stretch that differs in a smaller share of its residues brings less news, and counts less."""
GRAIN: Final = 2.0**-24
"""Probabilities are multiples of this, so that they sum to exactly 1 in single precision."""


class _Work(NamedTuple):
    seeds: Int64s
    reached: Int32s
    """For each diagonal, where its last extension ended."""
    counts: Singles
    column: Floats


def build_profiles(
    seeding: Seeding, text: Signed, substitutes: Floats, background: Floats
) -> Singles:
    """The probability of each residue at each place of the text, with shape (20, places)."""
    size, places = len(background), len(text.codes)
    work = _Work(
        np.zeros(seeding.breadth, np.int64),
        np.zeros(2 * places, np.int32),
        np.zeros((places, size), np.float32),
        np.zeros(size),
    )
    profiles, scores = np.empty((size, places), np.float32), np.log2(substitutes / background)
    _count_relatives(seeding, text, scores, work, cancel_flag())
    _smooth(text.codes, substitutes, background, work, profiles, cancel_flag())
    return profiles


@lean_kernel
def _count_relatives(
    seeding: Seeding, text: Signed, scores: Floats, work: _Work, cancel: Bytes
) -> None:
    codes = text.codes
    for at in range(len(codes)):
        if cancel[0]:
            return
        if text.offset[at] < SHORTEST:
            continue
        for rank in work.seeds[: find_seeds(seeding, text, at, work.seeds)]:
            shift = seeding.lookup.place[rank] - at
            reached = work.reached[len(codes) + shift]
            if shift == 0 or reached > at:
                continue
            bits_before, before = _extend(codes, scores, at - 1, shift, -1)
            bits_after, after = _extend(codes, scores, at, shift, 1)
            work.reached[len(codes) + shift] = at + after
            odds = seed_prior(seeding, text.offset[at], rank) * 2.0 ** (bits_before + bits_after)
            if 3 * odds < DOUBT:
                continue
            differing = 0
            for place in range(at - before, at + after):
                differing += codes[place] != codes[place + shift]
            weight = odds / (odds + DOUBT) * min(1.0, differing / (DIVERGED * (before + after)))
            for place in range(max(reached, at - before), at + after):
                work.counts[place, codes[place + shift]] += weight


@step
def _extend(codes: Codes, scores: Floats, at: int, shift: int, way: int) -> tuple[float, int]:
    """The bits and the length of the best stretch that begins at `at` and runs one way."""
    bits, best, length = 0.0, 0.0, 0
    for steps in range(1, REACH + 1):
        ours, theirs = codes[np.uint64(at)], codes[np.uint64(at + shift)]
        if ours < 0 or theirs < 0 or bits < best - GIVE_UP:
            break
        bits += scores[np.uint64(ours), np.uint64(theirs)]
        length = steps if bits > best else length
        best = max(best, bits)
        at += way
    return best, length


@lean_kernel
def _smooth(
    codes: Codes,
    substitutes: Floats,
    background: Floats,
    work: _Work,
    profiles: Singles,
    cancel: Bytes,
) -> None:
    size, column = len(background), work.column
    for place in range(len(codes)):
        if cancel[0]:
            return
        own, relatives = codes[place], 0.0
        for x in range(size):
            column[x] = CAUTION * substitutes[own, x] if own >= 0 else background[x]
            relatives += work.counts[place, x]
        if relatives:
            column[own] += relatives
            for y in range(size):
                count = work.counts[place, y]
                if count:
                    column[y] += relatives * count
                    for x in range(size):
                        column[x] += CAUTION * count * substitutes[y, x]
        # Each residue gets at least one grain, and the column's own gets what is left over.
        total = (relatives + 1) * (relatives + CAUTION) if own >= 0 else 1.0
        grains, left = (1 / GRAIN - size) / total, 1.0
        for x in range(size):
            profiles[x, place] = (np.floor(column[x] * grains) + 1) * GRAIN
            left -= profiles[x, place]
        profiles[max(own, 0), place] += left
