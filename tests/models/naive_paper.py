"""LZ-MS, PPM-C and PST straight from the paper's equations, with no regard for speed.

Each function takes lists of codes and returns `predict(history) -> (probabilities, length)`.
"""

import itertools
from collections import Counter, defaultdict

import numpy as np


def runs(sequence):
    """The stretches between unscored symbols."""
    groups = itertools.groupby(sequence, lambda code: code >= 0)
    return [tuple(map(int, run)) for scored, run in groups if scored]


def suffixes(history, order):
    """The contexts at the end of a history, longest first."""
    history = tuple(itertools.takewhile(lambda code: code >= 0, map(int, history[::-1])))[::-1]
    return [history[len(history) - k :] for k in range(min(order, len(history)), -1, -1)]


def count_contexts(sequences, order, update_exclusion=False):
    counts = defaultdict(Counter)
    for sequence in sequences:
        for run in runs(sequence):
            for at, symbol in enumerate(run):
                for context in suffixes(run[:at], order):
                    counts[context][symbol] += 1
                    if update_exclusion and counts[context][symbol] > 1:
                        break
    return dict(counts)


def ppm(sequences, size, order, exclusion=True, update_exclusion=False):
    counts = count_contexts(sequences, order, update_exclusion)

    def predict(history):
        contexts = [context for context in suffixes(history, order) if context in counts]
        result, mass, done = np.zeros(size), 1.0, set()
        for context in contexts:
            seen = counts[context]
            live = {s: n for s, n in seen.items() if not (exclusion and s in done)}
            if not live:
                continue
            escapes = len(seen) if len(seen) < size else 0
            total = sum(live.values()) + escapes
            for symbol in live.keys() - done:
                result[symbol] = mass * live[symbol] / total
            done |= seen.keys()
            mass *= escapes / total
        for symbol in set(range(size)) - done:
            result[symbol] = mass / (size - len(done) * exclusion)
        if contexts and not exclusion:
            top = list(counts[contexts[0]])
            result[top] *= 1 + (1 - result.sum()) / result[top].sum()
        return result, len(contexts[0]) if contexts else 0

    return predict


def lz_phrases(sequences, m, s):
    phrases = {}
    for shift in range(s + 1):
        for run in (run for sequence in sequences for run in runs(sequence[shift:])):
            start, end = 0, 1
            while end <= len(run):
                if run[start:end] not in phrases:
                    phrases[run[start:end]] = None
                    start = end = max(end - m, start)
                end += 1
    return list(phrases)


def lz(sequences, size, m=0, s=0):
    phrases = lz_phrases(sequences, m, s)
    below = Counter(phrase[:k] for phrase in phrases for k in range(len(phrase) + 1))
    below[()] += 1

    def leaves(node):
        return below[node] * (size - 1) + 1

    def predict(history):
        run, node = suffixes(history, len(history))[0], ()
        for at, symbol in enumerate(run):
            node = (*node, symbol)
            if not below[node]:
                node = run[max(0, at + 1 - m) : at + 1]
                node = node if below[node] else ()
        return np.array([leaves((*node, x)) / leaves(node) for x in range(size)]), len(node)

    return predict


def _suffix_tree(counts, size, order, candidate, floor, gamma, r):
    def estimate(context):
        row = np.array([counts[context][symbol] for symbol in range(size)])
        return row / row.sum()

    tree = {()}
    for context in filter(candidate, counts.keys() - {()}):
        pairs = zip(estimate(context), estimate(context[1:]), strict=True)
        if any(p >= floor and p > 0 and not 1 / r < p / q < r for p, q in pairs):
            tree.update(suffixes(context, order))

    def predict(history):
        if not counts:
            return np.full(size, 1 / size), 0
        context = next(context for context in suffixes(history, order) if context in tree)
        return (1 - size * gamma) * estimate(context) + gamma, len(context)

    return predict


def pst(sequences, size, order, p_min, alpha, gamma, r):
    counts = count_contexts(sequences, order)

    def frequent(context):
        return counts[context].total() / counts[()].total() >= p_min

    return _suffix_tree(counts, size, order, frequent, (1 + alpha) * gamma, gamma, r)


def pst_star(sequences, size, order, min_sequences, min_hits, gamma, r):
    counts = count_contexts(sequences, order)
    spread = Counter(c for sequence in sequences for c in count_contexts([sequence], order))
    needed = min(min_sequences, spread[()])

    def common(context):
        return spread[context] >= needed and max(counts[context].values()) >= min_hits

    return _suffix_tree(counts, size, order, common, gamma, gamma, r)
