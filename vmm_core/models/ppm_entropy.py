"""The entropy of PPM-C's predictions, in constant time a position whatever the alphabet."""

import math

from vmm_core.arrays import Bytes, Floats
from vmm_core.models.index import ContextIndex
from vmm_core.models.jit import lean_kernel
from vmm_core.models.ppm_weights import (
    ONES,
    OWN,
    RAW,
    Rules,
    Weights,
    counts_in_force,
    escape_cost,
    log_count,
)
from vmm_core.models.walk import Path

_UNSEEN = 2


@lean_kernel
def summarize(
    index: ContextIndex, weights: Weights, rules: Rules, sums: Floats, cancel: Bytes
) -> None:
    """Write three sums for each state, from which any entropy follows in constant time.

    Columns OWN and RAW hold the sum of n log n over those counts. _UNSEEN holds the sum of
    p * found over the symbols that the state has not seen, p being taken after its escape.
    """
    link, _, _, first, _, raw, lower, _ = index
    count, _, _, _, below, found, _ = weights
    whole, base = 0.0, 0
    for state in range(len(link)):
        if cancel[0]:
            return
        above = link[state]
        if state and above != link[state - 1]:
            whole, base = 0.0, first[above]
            for edge in range(base, first[above + 1]):
                whole += count[edge] * found[edge]
        own = raw_own = shared = 0.0
        for edge in range(first[state], first[state + 1]):
            own += count[edge] * log_count(count[edge])
            raw_own += raw[edge] * log_count(raw[edge])
            shared += count[lower[edge]] * found[lower[edge]]
        sums[state, OWN], sums[state, RAW], sums[state, _UNSEEN] = own, raw_own, 0.0
        if state and first[state + 1] - first[state] < rules.size:
            one_count = 2.0 ** -(below[state] + found[base]) / count[base]
            onward = (
                sums[above, _UNSEEN] * 2.0 ** (below[above] - below[state])
                if sums[above, _UNSEEN]
                else 0
            )
            sums[state, _UNSEEN] = (whole - shared) * one_count + onward


@lean_kernel
def entropies(
    index: ContextIndex,
    weights: Weights,
    rules: Rules,
    sums: Floats,
    path: Path,
    out: Floats,
    cancel: Bytes,
) -> None:
    """Write each position's entropy: that of the escaped share, plus that of the rest."""
    link, depth, _, first, _, _, _, _ = index
    _, totals, raw_totals, _, below, _, unseen = weights
    states, lengths, _ = path
    for at in range(len(out)):
        if cancel[0]:
            return
        state, length = states[at], lengths[at]
        seen = first[state + 1] - first[state]
        counting = counts_in_force(rules, length, depth[state])
        total = raw_totals[state] if counting == RAW else totals[state] if counting == OWN else seen
        entropy, share = 0.0, 1.0
        if seen < rules.size:
            repeats = length - depth[link[state]] - 1 if state and not rules.exclusion else 0
            cost = escape_cost(rules, seen, total, raw_totals[state], repeats)
            escape = 2.0**-cost
            entropy = escape * (unseen[state] * (cost + below[state]) + sums[state, _UNSEEN])
            share -= escape * unseen[state]
        if seen:
            spread = 0.0 if counting == ONES else sums[state, counting] / total
            entropy += share * (math.log2(total / share) - spread)
        out[at] = max(entropy, 0.0)
