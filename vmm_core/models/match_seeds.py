"""Where the bands of `match` begin: at training positions whose context resembles the query's."""

from typing import Final, NamedTuple

import numpy as np

from vmm_core.arrays import Floats, Int64s
from vmm_core.models.jit import step
from vmm_core.models.match_index import SignatureIndex, Signed, count_bits, neighbours

SHORTEST: Final = 3
"""The residues of a run that pass before any seed is sought."""
MOST_SEEDS: Final = 24
LOOK_BACK: Final = 24

NEAR: Final = 40
"""A training position is near if its offset differs from the query's by less than this."""
NEAR_BITS: Final = 22
FAR_BITS: Final = 19
"""The most bits of 64 in which a seed's signature may differ; 32 differ by chance."""

ENTRY: Final = 0.3
"""The prior weight, at each residue, of all the alignments that begin there."""
ANYWHERE: Final = 0.05
"""The part of that which is spread evenly. Related domains begin at about the same residue, so
the rest goes to offsets that differ by about SLACK + DRIFT * offset or less."""
SLACK: Final = 5.0
DRIFT: Final = 0.1


class Seeding(NamedTuple):
    lookup: SignatureIndex
    breadth: int
    """How many neighbours in the index are looked at."""
    odds: Floats
    """`odds[x, y]` multiplies an alignment's weight when it pairs x with the trained y."""
    runs: int
    """The runs in the index."""


@step
def find_seeds(seeding: Seeding, query: Signed, at: int, seeds: Int64s) -> int:
    """List the ranks in the index of up to `MOST_SEEDS` seeds, and count them. No branches."""
    signatures, signature = seeding.lookup.signature, query.signature[at]
    offsets, offset, found = seeding.lookup.offset, query.offset[at], 0
    first, stop = neighbours(signatures, signature, seeding.breadth)
    for rank in range(first, stop):
        allowed = NEAR_BITS if abs(offsets[np.uint64(rank)] - offset) < NEAR else FAR_BITS
        seeds[np.uint64(found)] = rank
        found += int(count_bits(signatures[np.uint64(rank)] ^ signature) <= allowed)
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
    slack = SLACK + DRIFT * offset
    apart = slack + abs(trained_offset - offset)
    aligned_start = slack / (2 * apart * apart * seeding.runs)
    prior = ENTRY * ((1 - ANYWHERE) * aligned_start + ANYWHERE / len(index.place))
    return min(1.0, prior * summed), compared
