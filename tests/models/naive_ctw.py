"""Context tree weighting straight from the paper's equations, in exact fractions.

An *event* is a context, most recent symbol first, and the bit that followed it. `bi_ctw` and
`de_ctw` take lists of codes and return `predict(history) -> (probabilities, length)`.
"""

import functools
import itertools
import math
from collections import Counter, defaultdict
from fractions import Fraction

import numpy as np

KT = Fraction(1, 2)
VOLF = Fraction(1, 16)


@functools.cache
def estimate(zeros, ones, prior):
    """The probability of so many bits, each estimated from those before it."""

    def rising(start, count):
        return math.prod((start + n for n in range(count)), start=Fraction(1))

    return rising(prior, zeros) * rising(prior, ones) / rising(2 * prior, zeros + ones)


class Tree:
    """One binary problem, weighted by equation 8."""

    def __init__(self, events, order, prior):
        self.order, self.prior = order, prior
        self.counts, self.ended = defaultdict(lambda: [0, 0]), defaultdict(lambda: [0, 0])
        self.children = defaultdict(set)
        for context, bit in events:
            context = context[:order]
            self.ended[context][bit] += 1
            for depth in range(len(context) + 1):
                self.counts[context[:depth]][bit] += 1
                self.children[context[:depth]] |= {context[: depth + 1]} - {context[:depth]}
        self.weighted = functools.cache(self._weighted)
        self.zero = functools.cache(self._zero)

    def own(self, node):
        return estimate(*self.counts[node], self.prior)

    def _weighted(self, node):
        if len(node) == self.order:
            return self.own(node)
        children = math.prod(map(self.weighted, self.children[node]))
        return (self.own(node) + children * estimate(*self.ended[node], self.prior)) / 2

    def _zero(self, context, depth=0):
        """The probability of a 0 after a context no longer than the order."""
        node = context[:depth]
        if node not in self.counts:
            return 0.5
        zeros, ones = self.counts[node]
        own = float((zeros + self.prior) / (zeros + ones + 2 * self.prior))
        if depth == len(context):
            return own
        stop = float(self.own(node) / 2 / self.weighted(node))
        return stop * own + (1 - stop) * self._zero(context, depth + 1)

    def seen(self, context):
        """How much of a context occurred in training."""
        return sum(context[: depth + 1] in self.counts for depth in range(len(context)))


def all_models(order, size, node=()):
    """Every complete suffix set under a node."""
    yield [node]
    if len(node) < order:
        branches = [all_models(order, size, (*node, symbol)) for symbol in range(size)]
        for parts in itertools.product(*branches):
            yield [leaf for part in parts for leaf in part]


def mixture(events, order, size, prior):
    """Equation 6. A model costs a bit for each of its nodes above the order.

    An event whose context is too short to reach a leaf counts at the node where it ends.
    """
    total = 0
    for model in all_models(order, size):
        nodes = {leaf[:depth] for leaf in model for depth in range(len(leaf) + 1)}
        counts = Counter(
            (next((leaf for leaf in model if context[: len(leaf)] == leaf), context), bit)
            for context, bit in events
        )
        leaves = {leaf for leaf, _ in counts}
        likelihood = math.prod(estimate(counts[s, 0], counts[s, 1], prior) for s in leaves)
        total += likelihood * Fraction(1, 2 ** sum(len(node) < order for node in nodes))
    return total


def recent(history):
    """The codes since the last unscored one, most recent first."""
    return tuple(itertools.takewhile(lambda code: code >= 0, map(int, history[::-1])))


def symbol_events(sequences):
    for sequence in sequences:
        for at, code in enumerate(sequence):
            if code >= 0:
                yield recent(sequence[:at]), int(code)


def bi_ctw(sequences, size, order):
    width = math.ceil(math.log2(size))
    words = [tuple(code >> place & 1 for place in reversed(range(width))) for code in range(size)]
    prefixes = {word[:done] for word in words for done in range(width + 1)}

    def spelled(context):
        return tuple(bit for code in context[:order] for bit in words[code][::-1])

    def events(context, code):
        word, before = words[code], spelled(context)
        return [((word[:done][::-1] + before)[:order], word[done]) for done in range(width)]

    tree = Tree([e for event in symbol_events(sequences) for e in events(*event)], order, KT)

    def predict(history):
        result = np.ones(size)
        for code, word in enumerate(words):
            for done, (context, bit) in enumerate(events(recent(history), code)):
                if (*word[:done], 1) in prefixes:
                    result[code] *= 1 - tree.zero(context) if bit else tree.zero(context)
        return result, tree.seen(spelled(recent(history))[:order]) // max(width, 1)

    return predict


def huffman_splits(sequences, size):
    """The symbols on either side of each inner node. Of equal weights the older goes first."""
    counts = Counter(code for _, code in symbol_events(sequences))
    trees, splits = [{symbol} for symbol in range(size)], []
    while len(trees) > 1:
        trees.sort(key=lambda tree: sum(counts[symbol] for symbol in tree))
        splits.append((trees[0], trees[1]))
        trees = [*trees[2:], trees[0] | trees[1]]
    return splits


def split_events(sequences, zeros, ones):
    return [(c, int(code in ones)) for c, code in symbol_events(sequences) if code in zeros | ones]


def de_ctw(sequences, size, order):
    problems = [
        (list(zeros), list(ones), Tree(split_events(sequences, zeros, ones), order, VOLF))
        for zeros, ones in huffman_splits(sequences, size)
    ]
    everything = Tree([(context, 0) for context, _ in symbol_events(sequences)], order, VOLF)

    def predict(history):
        result, context = np.ones(size), recent(history)[:order]
        for zeros, ones, tree in problems:
            result[zeros] *= tree.zero(context)
            result[ones] *= 1 - tree.zero(context)
        return result, everything.seen(context)

    return predict
