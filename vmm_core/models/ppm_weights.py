"""PPM-C's equations 3 to 5, arranged so that a loss takes constant time however far it escapes.

What a longer context has seen, every shorter one has seen too. So the cost of a symbol that
state `s` has not seen splits into three terms: the escape from `s`, a term `below[s]` for the
state, and a term `found[e]` for the edge at which the symbol turns up.
"""

import math
from typing import NamedTuple

import numpy as np

from vmm_core.arrays import Bytes, Codes, Floats, Int32s
from vmm_core.models.index import ContextIndex
from vmm_core.models.jit import lean_kernel, step
from vmm_core.models.walk import Path
from vmm_core.progress import cancel_flag

_LOGS = np.log2(np.arange(1024).clip(1))

OWN, RAW, ONES = range(3)
"""Which counts hold in a context: the weights', the index's, or 1 for each symbol."""


class Rules(NamedTuple):
    size: int
    order: int
    exclusion: bool
    update_exclusion: bool

    @property
    def plain(self) -> bool:
        return self.exclusion and not self.update_exclusion


class Weights(NamedTuple):
    """All that the losses need beside the index. None of it depends on the order."""

    hits: Int32s
    """Per edge, the count that holds below the highest order, after any update exclusion."""
    total: Int32s
    """Per state, the sum of those counts."""
    raw_total: Int32s
    """Per state, the sum of the index's counts."""
    entry: Floats
    """Per state. Under the plain rules, every loss is `entry[s] + found[e]`."""
    below: Floats
    found: Floats
    """Its last entry, 0, serves the symbols that training never saw."""
    unseen: Floats
    """Per state, the share of its escape that reaches new symbols. With exclusion it is all."""


def weigh(index: ContextIndex, rules: Rules) -> Weights:
    states, edges = len(index.link), len(index.symbol)
    count = index.count
    if rules.update_exclusion:
        # A count rises once for each longer context that saw the symbol, not each time it did.
        deep = slice(index.first[1], None)
        repeats = np.bincount(index.lower[deep], count[deep] - 1, edges)
        count = count - repeats.astype(np.int32)
    total, raw_total = np.empty((2, states), np.int32)
    entry, below, unseen = np.empty((3, states))
    weights = Weights(count, total, raw_total, entry, below, np.empty(edges + 1), unseen)
    _weigh(index, rules, weights, np.empty(states), cancel_flag())
    return weights


@step
def log_count(number: int) -> float:
    """The logarithm of a count, with 0 for 0."""
    return float(_LOGS[number]) if number < len(_LOGS) else math.log2(number)


@step
def _escapes(seen: int, size: int) -> int:
    """The count of the escape."""
    return seen if seen < size else 0


@step
def _repeat_cost(rules: Rules, seen: int, raw_total: int) -> float:
    """The bits to escape from a context that has seen just what the next longer one has."""
    if rules.exclusion:
        return 0.0
    return 1.0 if rules.update_exclusion else math.log2(1 + raw_total / max(seen, 1))


@lean_kernel
def _weigh(
    index: ContextIndex, rules: Rules, weights: Weights, passing: Floats, cancel: Bytes
) -> None:
    """`passing[s]` is `below[s]` plus the cost of the escapes inside `s`."""
    link, depth, _, first, _, raw, lower, _ = index
    count, total, raw_total, entry, below, found, unseen = weights
    found[-1] = 0.0
    for state in range(len(link)):
        if cancel[0]:
            return
        start, stop, above = first[state], first[state + 1], link[state]
        seen = stop - start
        own = raw_own = shared = 0
        for edge in range(start, stop):
            own += count[edge]
            raw_own += raw[edge]
            shared += count[lower[edge]]
        total[state], raw_total[state] = own, raw_own

        if state == 0:
            below[0] = passing[0] = log_count(rules.size - seen * rules.exclusion)
            unseen[0] = 1.0 if rules.exclusion else 1 - seen / rules.size
        else:
            wider = first[above + 1] - first[above]
            escapes, rest = _escapes(wider, rules.size), total[above] - shared
            weight = (rest if rules.exclusion else total[above]) + escapes
            below[state] = passing[state] = passing[above] + (log_count(weight) - log_count(wider))
            unseen[state] = 1.0
            if not rules.exclusion:
                onward = escapes * unseen[above] * 2.0 ** (below[above] - passing[above])
                unseen[state] = (rest + onward) / weight
                passing[state] += (depth[state] - depth[above] - 1) * _repeat_cost(
                    rules, seen, raw_own
                )

        offset = log_count(seen) - passing[state] if seen < rules.size else 0.0
        passing[state] = log_count(seen) - offset
        entry[state] = log_count(own + _escapes(seen, rules.size)) - offset if seen else below[0]
        for edge in range(start, stop):
            found[edge] = offset - log_count(count[edge])


@step
def counts_in_force(rules: Rules, length: int, depth: int) -> int:
    if not rules.update_exclusion or length >= rules.order:
        return RAW
    return OWN if length == depth else ONES


@step
def escape_cost(rules: Rules, seen: int, total: int, raw_total: int, repeats: int) -> float:
    """The bits to leave a state that has not seen everything, past `repeats` shorter contexts."""
    return (
        log_count(total + seen) - log_count(seen) + repeats * _repeat_cost(rules, seen, raw_total)
    )


@lean_kernel
def score_plain(weights: Weights, codes: Codes, path: Path, losses: Floats) -> None:
    """What `score` gives under the plain rules, where no length and no branch is needed."""
    entry, found = weights.entry, weights.found
    states, _, edges = path
    for at in range(len(codes)):
        losses[at] = entry[np.uint32(states[at])] + found[edges[at]] if codes[at] >= 0 else np.nan


@lean_kernel
def score(
    index: ContextIndex,
    weights: Weights,
    rules: Rules,
    codes: Codes,
    path: Path,
    losses: Floats,
    cancel: Bytes,
) -> None:
    """Write the losses along a path whose contexts are no longer than the order."""
    link, depth, _, first, _, raw, _, _ = index
    count, totals, raw_totals, _, below, found, unseen = weights
    states, lengths, edges = path
    for at in range(len(codes)):
        if cancel[0]:
            return
        state, edge, length = states[at], edges[at], lengths[at]
        seen = first[state + 1] - first[state]
        counting = counts_in_force(rules, length, depth[state])
        total = raw_totals[state] if counting == RAW else totals[state] if counting == OWN else seen
        repeats = length - depth[link[state]] - 1 if state and not rules.exclusion else 0
        if codes[at] < 0:
            losses[at] = np.nan
        elif edge < first[state]:
            cost = escape_cost(rules, seen, total, raw_totals[state], repeats)
            losses[at] = cost + below[state] + found[edge]
        else:
            hits = raw[edge] if counting == RAW else count[edge] if counting == OWN else 1
            if rules.exclusion or seen == rules.size:
                losses[at] = log_count(total + _escapes(seen, rules.size)) - log_count(hits)
            else:
                cost = escape_cost(rules, seen, total, raw_totals[state], repeats)
                losses[at] = -math.log2((1 - 2.0**-cost * unseen[state]) * hits / total)
