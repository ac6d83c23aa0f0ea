"""The kernel of `match` for any alphabet: training positions vote for the symbol that they hold.

    P(x) = (pairs(x | last symbol) + the weight of the votes for x) / (1 + the weight of all)

A vote's weight depends on its kind. A symbol costs O(voters * WINDOW), and its entropy costs one
step more for each symbol that has followed the last one.
"""

from typing import Final, NamedTuple

import numpy as np

from vmm_core.arrays import Bytes, Floats, Int32s, Int64s
from vmm_core.models.jit import lean_kernel, step
from vmm_core.models.match_index import SignatureIndex, Signed
from vmm_core.models.match_predictor import Report
from vmm_core.models.match_voters import Voters, advance, grade, summon

RESTART: Final = 4096
"""The followers are dismissed at multiples of this offset, so any prediction is quick to redo."""
LONGEST: Final = 256
"""The longest context that is reported."""
_GIVE_UP: Final = 8


class Pairs(NamedTuple):
    """The order-1 model: P(x | a) = escape[a] * single[x], plus `share` if (a, x) is listed.

    The pairs of a are `first[a]` to `first[a + 1] - 1`, by symbol. The last row is for no context.
    """

    single: Floats
    single_entropy: float
    escape: Floats
    first: Int64s
    symbol: Int64s
    share: Floats


class Minutes(NamedTuple):
    """The votes, kept for learning their weights. There is a row for each position, or none."""

    kind: Int32s
    """A column for each voter. Columns without one are left as they were."""
    right: Bytes
    usual: Floats
    """The probability that the pairs gave."""


class Electorate(NamedTuple):
    """The trained model."""

    lookup: SignatureIndex
    pairs: Pairs
    weights: Floats
    """For each kind of vote."""


@lean_kernel
def follow_votes(
    model: Electorate,
    query: Signed,
    start: int,
    voters: Voters,
    extra: Floats,
    report: Report,
    minutes: Minutes,
    cancel: Bytes,
) -> None:
    """Score from `start`, which is 0 or a restart. `extra` holds a zero for each symbol."""
    text, followers = model.lookup.text, 0
    for at in range(start, len(query.codes)):
        symbol, offset = query.codes[at], query.offset[at]
        if cancel[0]:
            return
        if symbol < 0:
            continue
        if offset % RESTART == 0:
            followers = 0
        count = summon(model.lookup, query.signature[at], voters, followers) if offset else 0
        grade(text, query, at, voters, count)
        row = query.codes[at - 1] if offset else len(extra)
        usual = _pair_probability(model.pairs, row, symbol)
        mass, total = usual, 1.0
        for voter in range(count):
            weight = model.weights[voters.kind[voter]]
            mass += weight * (voters.symbol[voter] == symbol)
            total += weight
        report.losses[at] = max(0.0, np.log2(total / mass))
        if len(minutes.usual):
            minutes.usual[at] = usual
            for voter in range(count):
                minutes.kind[at, voter] = voters.kind[voter]
                minutes.right[at, voter] = voters.symbol[voter] == symbol
        if at >= report.detailed:
            _gather(model, row, voters, count, extra)
            if at == len(query.codes) - 1:
                for each in range(len(extra)):
                    shared = model.pairs.escape[row] * model.pairs.single[each]
                    report.last[each] = (shared + extra[each]) / total
            entropy = _entropy(model.pairs, row, voters, count, extra, total)
            report.entropy[at - report.detailed] = entropy
            if count:
                _name_lead(model, query, at, voters, count, total, report)
        followers = advance(text, voters, followers, count)


@step
def _pair_probability(pairs: Pairs, row: int, symbol: int) -> float:
    probability: float = pairs.escape[row] * pairs.single[symbol]
    low, span = pairs.first[row], pairs.first[row + 1] - pairs.first[row]
    while span > 1:
        half = span >> 1
        low += half * (pairs.symbol[low + half] <= symbol)
        span -= half
    if span and pairs.symbol[low] == symbol:
        probability += pairs.share[low]
    return probability


@step
def _gather(model: Electorate, row: int, voters: Voters, count: int, extra: Floats) -> None:
    """Give `extra` the mass that each symbol has beyond its share of the escape."""
    for pair in range(model.pairs.first[row], model.pairs.first[row + 1]):
        extra[model.pairs.symbol[pair]] = model.pairs.share[pair]
    for voter in range(count):
        extra[voters.symbol[voter]] += model.weights[voters.kind[voter]]


@step
def _entropy(
    pairs: Pairs, row: int, voters: Voters, count: int, extra: Floats, total: float
) -> float:
    """The entropy of the escape alone, corrected for the symbols with `extra`, which is cleared."""
    escape, first = pairs.escape[row] / total, pairs.first[row]
    entropy = escape * (pairs.single_entropy - np.log2(escape))
    for entry in range(count + pairs.first[row + 1] - first):
        symbol = voters.symbol[entry] if entry < count else pairs.symbol[first + entry - count]
        if extra[symbol]:
            shared = escape * pairs.single[symbol]
            whole = shared + extra[symbol] / total
            entropy += shared * np.log2(shared) - whole * np.log2(whole)
            extra[symbol] = 0.0
    return float(max(0.0, entropy))


@step
def _name_lead(
    model: Electorate,
    query: Signed,
    at: int,
    voters: Voters,
    count: int,
    total: float,
    report: Report,
) -> None:
    """The heaviest voter, whose context reaches back to where matches most outnumber mismatches."""
    place, heaviest = 0, 0.0
    for voter in range(count):
        if model.weights[voters.kind[voter]] > heaviest:
            place, heaviest = voters.place[voter], model.weights[voters.kind[voter]]
    score = best = 0
    for back in range(1, min(LONGEST, query.offset[at]) + 1):
        trained = model.lookup.text[place - back]
        if trained < 0 or score < best - _GIVE_UP:
            break
        score += 1 if trained == query.codes[at - back] else -1
        if score > best:
            best, report.context_length[at - report.detailed] = score, back
    report.lead[0], report.lead[1] = place, heaviest / total
