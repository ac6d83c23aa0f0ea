"""The whole distribution and its entropy, at a cost that the alphabet hardly touches."""

import math
from typing import NamedTuple

import numpy as np

from vmm_core.arrays import Floats, Int64s
from vmm_core.models.adaptive_tree import COUNT, FIRST, ROOT, SYMBOL, TYPES, Tree
from vmm_core.models.jit import routine
from vmm_core.models.kn_blend import FLOOR
from vmm_core.models.kn_chains import Blend
from vmm_core.models.kn_features import MAIN


class Spread(NamedTuple):
    """A whole distribution: a multiple of `base`, plus `extra` for the `touched` symbols."""

    base: Floats
    """The empty context's prediction."""
    base_logs: Floats
    extra: Floats
    touched: Int64s


def new_spread(size: int) -> Spread:
    return Spread(np.zeros(size), np.zeros(size), np.zeros(size), np.zeros(size, np.int64))


@routine
def spread_base(tree: Tree, blend: Blend, prior: Floats, spread: Spread) -> float:
    """Fill in the empty context's prediction, and return its entropy."""
    (nodes, edges, _, _), (base, logs, _, _) = tree, spread
    root = blend.rungs[blend.experts[MAIN].stop - 1]
    for symbol in range(len(base)):
        base[symbol] = root.escape * prior[symbol]
    for edge in range(nodes[ROOT, FIRST], nodes[ROOT, FIRST] + nodes[ROOT, TYPES]):
        base[edges[edge, SYMBOL]] += (edges[edge, COUNT] - root.discount) * root.scale
    entropy, chance, log = 0.0, 0.0, 0.0
    for symbol in range(len(base)):
        if base[symbol] != chance:
            chance, log = base[symbol], math.log2(base[symbol])
        logs[symbol] = log
        entropy -= chance * log
    return entropy


@routine
def spread_rest(tree: Tree, blend: Blend, spread: Spread) -> tuple[float, int]:
    """Add up `extra`. Return the multiple of `base`, and the number of symbols touched."""
    nodes, edges, _, _ = tree
    rungs, experts, _ = blend
    _, _, extra, touched = spread
    fallen, count = 0.0, 0
    for index in range(len(experts) - 1, -1, -1):
        expert = experts[index]
        share = expert.say + fallen * (index == MAIN)
        for row in range(expert.start, expert.stop - (index == MAIN)):
            rung = rungs[row]
            first, scale = nodes[rung.node, FIRST], share * rung.scale
            for edge in range(first, first + nodes[rung.node, TYPES]):
                symbol = edges[edge, SYMBOL]
                own = scale * ((1 if rung.inside else edges[edge, COUNT]) - rung.discount)
                if extra[symbol] == 0 and own > 0:
                    touched[count] = symbol
                    count += 1
                extra[symbol] += own
            share *= rung.escape
        fallen += share
    return share + FLOOR, count


@routine
def take_entropy(spread: Spread, base_entropy: float, multiple: float, count: int) -> float:
    """The entropy of the whole distribution, from the touched symbols alone. Clears `extra`."""
    base, logs, extra, touched = spread
    shift = math.log2(multiple)
    entropy = multiple * (base_entropy - shift)
    for index in range(count):
        symbol = touched[index]
        plain = multiple * base[symbol]
        chance = plain + extra[symbol]
        entropy += plain * (logs[symbol] + shift) - chance * math.log2(chance)
        extra[symbol] = 0.0
    return max(entropy, 0.0)
