"""Where the bands of `match` begin: at training positions whose context resembles the query's."""

from typing import Final, NamedTuple

import numpy as np

from vmm_core.arrays import Floats, Int64s
from vmm_core.models.jit import step
from vmm_core.models.match_index import SignatureIndex, Signatures, Signed, count_bits, neighbours

SHORTEST: Final = 3
"""The residues of a run that pass before any seed is sought."""
STRIDE: Final = 16
MOST_SEEDS: Final = 16
LOOK_BACK: Final = 16

NEAR: Final = 40
"""A training position is near if its offset differs from the query's by less than this."""
NEAR_BITS: Final = 22
FAR_BITS: Final = 19
"""The most bits of 64 in which a seed's signature may differ; 32 differ by chance."""
SMALL_INDEX: Final = 3000
STRICTER: Final = 0.8
"""The bits taken off both for each doubling of the index beyond SMALL_INDEX. The neighbours in a
large index are more alike, and would otherwise yield ever more seeds."""

ANYWHERE: Final = 0.4
"""The prior weight of beginning an alignment at just any place is ANYWHERE / runs. It is large
for a run or two, which are most likely the other parts of a protein with repeats."""
IN_STEP: Final = 0.8
STRANGERS: Final = 30
"""Related domains begin at about the same residue. So each run has a further prior weight of
IN_STEP / (runs + STRANGERS), mostly for offsets within SLACK + DRIFT * offset of the query's."""
SLACK: Final = 5.0
DRIFT: Final = 0.1


class Seeding(NamedTuple):
    lookup: SignatureIndex
    landmarks: Signatures
    """Every `STRIDE`th signature. A search among these stays in the processor's cache."""
    breadth: int
    """How many neighbours in the index are looked at."""
    odds: Floats
    """`odds[x, y]` multiplies an alignment's weight when it pairs x with the trained y."""
    strictness: int
    """Taken off `NEAR_BITS` and `FAR_BITS`."""
    runs: int
    """The runs in the index."""


def make_seeding(index: SignatureIndex, breadth: int, odds: Floats) -> Seeding:
    """`breadth` must be a multiple of `STRIDE`."""
    strictness = int(STRICTER * np.log2(max(1, len(index.place) / SMALL_INDEX)))
    runs = int(np.count_nonzero(index.offset == 1))
    return Seeding(index, index.signature[::STRIDE].copy(), breadth, odds, strictness, runs)


@step
def find_seeds(seeding: Seeding, query: Signed, at: int, seeds: Int64s) -> int:
    """List the ranks in the index of up to `MOST_SEEDS` seeds, and count them."""
    signatures, signature = seeding.lookup.signature, query.signature[at]
    first, stop = neighbours(seeding.landmarks, signature, seeding.breadth // STRIDE)
    first, stop = first * STRIDE, min(stop * STRIDE, len(signatures))
    offsets, offset, found = seeding.lookup.offset, query.offset[at], 0
    for block in range(first, stop, 64):
        alike = np.uint64(0)  # A bit for each rank, so that the loop runs in vector registers.
        for bit in range(min(64, stop - block)):
            rank = np.uint64(block) + np.uint64(bit)
            allowed = NEAR_BITS if abs(offsets[rank] - offset) < NEAR else FAR_BITS
            differing = count_bits(signatures[rank] ^ signature) + seeding.strictness
            alike |= np.uint64(differing <= allowed) << np.uint64(bit)
        while alike:  # Take the lowest bit that is set.
            below = alike - np.uint64(1)
            seeds[found] = block + count_bits(below & ~alike)
            alike &= below
            found += 1
    return min(found, MOST_SEEDS)


@step
def weigh_seed(seeding: Seeding, query: Signed, at: int, rank: int) -> tuple[float, int]:
    """A seed's weight, and the residues that were compared for it.

    The weight is the prior times the odds, summed over the ungapped alignments that end at the
    seed. It is at most 1, the background's, so that one seed cannot undo a good band.
    """
    index, offset = seeding.lookup, query.offset[at]
    place, trained_offset = index.place[np.uint64(rank)], index.offset[np.uint64(rank)]
    odds, summed, compared = 1.0, 0.0, min(LOOK_BACK, offset, trained_offset)
    for back in range(1, compared + 1):
        residue, trained = query.codes[np.uint64(at - back)], index.text[np.uint64(place - back)]
        odds *= seeding.odds[np.uint64(residue), np.uint64(trained)]
        summed += odds
    return min(1.0, seed_prior(seeding, offset, rank) * summed), compared


@step
def seed_prior(seeding: Seeding, offset: int, rank: int) -> float:
    """The prior weight of beginning an alignment of an offset with a rank in the index."""
    slack = SLACK + DRIFT * offset
    apart = slack + abs(seeding.lookup.offset[np.uint64(rank)] - offset)
    in_step = IN_STEP / (seeding.runs + STRANGERS) * slack / (2 * apart * apart)
    return float(in_step + ANYWHERE / (seeding.runs * len(seeding.lookup.place)))
