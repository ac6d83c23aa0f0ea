"""The protein kernel of `match`: the forward algorithm of a pair HMM, kept to a few bands.

A band is WIDTH adjacent pointers into the training text, which advance together, and the weight
of being in a gap near them. Weights are relative to the background's, which is 1. Each residue
first moves weight between the states:

    pointer[d] <- (1 - LEAK) * ((1 - gaps) * pointer[d] + CLOSE * SHAPE[d] * gap)
    gap        <- (1 - LEAK) * ((1 - CLOSE) * gap + gaps * sum(pointer))
    background <- 1 + LEAK * (the weight of all bands)

The prediction is the weighted mean of what the states predict, and Bayes' rule then multiplies
each weight by the probability that it gave the residue. A gap predicts the background. A pointer
predicts the profile of its place, and the central one also copies the residue there as far as
that has been working. A residue costs O(bands * WIDTH).
"""

from typing import Final, NamedTuple

import numpy as np

from vmm_core.arrays import Bytes, Codes, Floats, Int64s
from vmm_core.models.jit import step, summing_kernel
from vmm_core.models.match_index import Signed
from vmm_core.models.match_predictor import Report
from vmm_core.models.match_profiles import Singles
from vmm_core.models.match_seeds import SHORTEST, Seeding, find_seeds, weigh_seed

WIDTH: Final = 32
CENTRE: Final = WIDTH // 2
LEAK: Final = 0.007
CLOSE: Final = 0.3
_LANDING = 0.75 ** np.abs(np.arange(WIDTH) - CENTRE) + 0.04
SHAPE: Final = _LANDING / _LANDING.sum()
"""Where in its band a gap ends."""

FAINT: Final = 1e-9
"""A band lighter than this is dropped."""
RECENTRE_EVERY: Final = 8
MEMORY: Final = 16
"""About how many residues a band's identity is averaged over."""
REMOTE: Final = 0.3
"""The identity that substitution alone explains. Copying begins above it."""
MOST_COPIED: Final = 0.9
CONVINCING: Final = 10.0
"""The odds against the background at which the bands count as a resemblance."""


class Chemistry(NamedTuple):
    background: Floats
    profiles: Singles
    """`profiles[x, place]` is the probability of x opposite that place of the text."""
    gaps: float
    """The probability that a gap opens."""


class Bands(NamedTuple):
    """One entry a band. An unused band has place 0 and no weight."""

    pointers: Floats
    """The weights, with shape (bands, WIDTH)."""
    aligned: Floats
    """Their sum."""
    gap: Floats
    place: Int64s
    """Where the central pointer stands."""
    identity: Floats
    """How often it has lately stood on the very residue that came."""
    age: Int64s
    """The residues that it has been compared with."""


def no_bands(count: int) -> Bands:
    aligned, gap, identity = np.zeros((3, count))
    place, age = np.zeros((2, count), np.int64)
    return Bands(np.zeros((count, WIDTH)), aligned, gap, place, identity, age)


@summing_kernel
def follow_bands(
    seeding: Seeding,
    chemistry: Chemistry,
    query: Signed,
    bands: Bands,
    seeds: Int64s,
    report: Report,
    cancel: Bytes,
) -> None:
    text = seeding.lookup.text
    for at in range(len(query.codes)):
        residue, offset = query.codes[at], query.offset[at]
        if cancel[0]:
            return
        if residue < 0:
            for band in range(len(bands.place)):
                _drop(bands, band)
            continue
        if offset >= SHORTEST:
            weakest, least = _weakest(bands)
            for seed in range(find_seeds(seeding, query, at, seeds)):
                weight, compared = weigh_seed(seeding, query, at, seeds[seed])
                if weight > least:
                    _plant(bands, weakest, seeding.lookup.place[seeds[seed]], weight, compared)
                    weakest, least = _weakest(bands)
        if at >= report.detailed:
            _describe(chemistry, text, bands, report, at - report.detailed)
        report.losses[at] = -np.log2(_predict(chemistry, text, bands, residue, True))
        for band in range(len(bands.place)):
            if bands.place[band] and offset % RECENTRE_EVERY == 0:
                _recentre(text, bands, band)
            if text[bands.place[band]] < 0 or bands.aligned[band] + bands.gap[band] < FAINT:
                _drop(bands, band)


@step
def _drop(bands: Bands, band: int) -> None:
    bands.place[band] = 0
    bands.aligned[band] = bands.gap[band] = 0.0


@step
def _weakest(bands: Bands) -> tuple[int, float]:
    """The lightest band, and the weight that a seed must exceed to take its place."""
    weakest, least = 0, np.inf
    for band in range(len(bands.place)):
        weight = bands.aligned[band] + bands.gap[band]
        if weight < least:
            weakest, least = band, weight
    return weakest, max(least, FAINT)


@step
def _plant(bands: Bands, weakest: int, place: int, weight: float, age: int) -> None:
    """Raise the pointer at `place` to `weight`. If no band has it, one replaces the weakest."""
    band = -1
    for other in range(len(bands.place)):
        if -CENTRE <= place - bands.place[other] < CENTRE:
            band = other
    if band < 0:
        band = weakest
        for d in range(bands.pointers.shape[1]):
            bands.pointers[band, d] = 0.0
        bands.aligned[band] = bands.gap[band] = 0.0
        bands.place[band], bands.identity[band], bands.age[band] = place, REMOTE, age
    d = place - bands.place[band] + CENTRE
    gain = max(0.0, weight - bands.pointers[band, d])
    bands.pointers[band, d] += gain
    bands.aligned[band] += gain


@step
def _predict(chemistry: Chemistry, text: Codes, bands: Bands, residue: int, seen: bool) -> float:
    """The probability of `residue`. If it is `seen`, the bands learn from it and advance."""
    total = 1.0
    for band in range(len(bands.place)):
        total += bands.aligned[band] + bands.gap[band]
    idle = 1 + LEAK * (total - 1)
    # Scaled so, the background's new weight is 1 again, and `mass` is the new total.
    usual = chemistry.background[residue]
    scale, mass = (1 - LEAK) / (idle * usual), 1.0
    for band in range(len(bands.place)):
        place = bands.place[band]
        if place == 0:
            continue
        stay, land = scale * (1 - chemistry.gaps), scale * CLOSE * bands.gap[band]
        same = 1.0 if text[place] == residue else 0.0
        copying = MOST_COPIED * max(0.0, bands.identity[band] - REMOTE) / (1 - REMOTE)
        central = stay * bands.pointers[band, CENTRE] + land * SHAPE[CENTRE]
        copied = central * copying * (same - chemistry.profiles[residue, place])
        aligned, first = copied, np.uint64(place - CENTRE)
        for d in range(bands.pointers.shape[1]):
            lane = np.uint64(d)
            weight = stay * bands.pointers[band, lane] + land * SHAPE[lane]
            weight *= chemistry.profiles[residue, first + lane]
            aligned += weight
            if seen:
                bands.pointers[band, lane] = weight
        gap = (1 - CLOSE) * bands.gap[band] + chemistry.gaps * bands.aligned[band]
        gap *= scale * usual
        mass += aligned + gap
        if seen:
            bands.pointers[band, CENTRE] += copied
            bands.aligned[band], bands.gap[band] = aligned, gap
            bands.identity[band] += (same - bands.identity[band]) / MEMORY
            bands.place[band] += 1
            bands.age[band] += 1
    return float(usual * idle * mass / total)


@step
def _recentre(text: Codes, bands: Bands, band: int) -> None:
    """Slide a band whose centre has faded to its heaviest pointer, if that outweighs the gap."""
    pointers = bands.pointers[band]
    if 4 * pointers[CENTRE] >= bands.aligned[band]:
        return
    shift, heaviest = 0, pointers[CENTRE]
    for d in range(WIDTH):
        if pointers[d] > heaviest:
            shift, heaviest = d - CENTRE, pointers[d]
    if shift == 0 or 2 * heaviest <= bands.gap[band] or text[bands.place[band] + shift] < 0:
        return
    aligned = 0.0
    for count in range(WIDTH):
        d = count if shift > 0 else WIDTH - 1 - count  # Never read what was just written.
        pointers[d] = pointers[d + shift] if 0 <= d + shift < WIDTH else 0.0
        aligned += pointers[d]
    bands.aligned[band] = aligned
    bands.place[band] += shift


@step
def _describe(chemistry: Chemistry, text: Codes, bands: Bands, report: Report, row: int) -> None:
    entropy = 0.0
    for residue in range(len(report.last)):
        probability = _predict(chemistry, text, bands, residue, False)
        report.last[residue] = probability
        entropy -= probability * np.log2(probability)
    report.entropy[row] = entropy
    lead, heaviest, total = 0, 0.0, 0.0
    for band in range(len(bands.place)):
        weight = bands.aligned[band] + bands.gap[band]
        total += weight
        if weight > heaviest:
            lead, heaviest = band, weight
    if total >= CONVINCING:
        report.context_length[row] = bands.age[lead]
        report.lead[0] = bands.place[lead] + np.argmax(bands.pointers[lead]) - CENTRE
        if text[int(report.lead[0])] < 0:
            report.lead[0] = bands.place[lead]
        report.lead[1] = heaviest / (1 + total)
