"""Who votes in `match`, and what kind of vote each has.

The voters are the neighbours of the context in the index, and some followers. A follower was the
best neighbour at an earlier symbol, and has been moved along since, through any mismatches.

A kind has four traits: the run of symbols just before the voter that match, the other matches
among the last WINDOW, how far its run falls short of the longest, and how many vote as it does.
"""

from typing import Final, NamedTuple

import numpy as np

from vmm_core.arrays import Codes, Int64s
from vmm_core.models.jit import step
from vmm_core.models.match_index import MARGIN, SignatureIndex, Signed, count_bits, neighbours

WINDOW: Final = MARGIN
NEIGHBOURS_PER_FOLLOWER: Final = 4

GRADES: Final = (
    (0, 1, 2, 3, 4, 5, 6, 7, 8, 10, 12, 16, 24),
    (0, 2, 4, 7, 10, 13, 16, 20, 24),
    (0, 1, 2, 3, 5),
    (1, 2, 3, 5, 9, 17, 28),
)
"""For each trait, the values at which a new grade begins."""
KINDS: Final = tuple(len(grades) for grades in GRADES)
_PART_OF_KIND = np.array(
    [
        np.searchsorted(grades[1:], range(WINDOW + 1), "right") * np.prod(KINDS[trait + 1 :])
        for trait, grades in enumerate(GRADES)
    ],
    np.int64,
)


class Voters(NamedTuple):
    """One entry a voter, the followers first."""

    place: Int64s
    symbol: Int64s
    run: Int64s
    matches: Int64s
    """Among the last WINDOW symbols, the run included."""
    kind: Int64s
    tally: Int64s
    """One entry a symbol. It is all zero between steps."""
    seats: int
    """The most followers."""


def no_voters(seats: int, size: int) -> Voters:
    place, symbol, run, matches, kind = np.zeros(
        (5, seats * (1 + NEIGHBOURS_PER_FOLLOWER)), np.int64
    )
    return Voters(place, symbol, run, matches, kind, np.zeros(size, np.int64), seats)


@step
def summon(index: SignatureIndex, signature: np.uint64, voters: Voters, followers: int) -> int:
    """Add the neighbours that are not followers already, and count all voters."""
    first, stop = neighbours(index.signature, signature, len(voters.place) - voters.seats)
    count = followers
    for rank in range(first, stop):
        place, known = index.place[np.uint64(rank)], False
        for follower in range(followers):
            known |= voters.place[np.uint64(follower)] == place
        voters.place[count] = place
        count += 1 - known
    return count


@step
def grade(text: Codes, query: Signed, at: int, voters: Voters, count: int) -> None:
    """Compare each voter's context with the query's, and find its kind."""
    span, longest = min(WINDOW, query.offset[at]), 0
    for voter in range(count):
        place = voters.place[voter]
        ours, theirs = np.uint64(at - span), np.uint64(place - span)
        same = np.uint64(0)  # Bit k is set if the symbols k + 1 back match.
        for ahead in range(span):
            k = np.uint64(ahead)
            same |= np.uint64(query.codes[ours + k] == text[theirs + k]) << np.uint64(
                span - 1 - ahead
            )
        voters.run[voter] = count_bits(same & ~(same + np.uint64(1)))
        voters.matches[voter] = count_bits(same)
        voters.symbol[voter] = text[place]
        voters.tally[text[place]] += 1
        longest = max(longest, voters.run[voter])
    for voter in range(count):
        run, allies = voters.run[voter], min(WINDOW, voters.tally[voters.symbol[voter]])
        voters.kind[voter] = (
            _PART_OF_KIND[0, run]
            + _PART_OF_KIND[1, voters.matches[voter] - run]
            + _PART_OF_KIND[2, longest - run]
            + _PART_OF_KIND[3, allies]
        )
    for voter in range(count):
        voters.tally[voters.symbol[voter]] = 0


@step
def advance(text: Codes, voters: Voters, followers: int, count: int) -> int:
    """Seat the neighbour with the most matches, move the followers on, and count them.

    If no seat is free, it must have more matches than the follower with the fewest.
    """
    if count > followers:
        best, seat = followers, 0
        for voter in range(followers, count):
            best = voter if voters.matches[voter] > voters.matches[best] else best
        for voter in range(followers):
            seat = voter if voters.matches[voter] < voters.matches[seat] else seat
        if followers < voters.seats:
            voters.place[followers] = voters.place[best]
            followers += 1
        elif voters.matches[best] > voters.matches[seat]:
            voters.place[seat] = voters.place[best]
    kept = 0
    for voter in range(followers):
        voters.place[kept] = voters.place[voter] + 1
        kept += int(text[voters.place[kept]] >= 0)
    return kept
