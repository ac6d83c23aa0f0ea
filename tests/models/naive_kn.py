"""Kneser-Ney's contexts and counts, and the mixture's views, by looking through the data."""

from collections import Counter, defaultdict
from typing import NamedTuple

import numpy as np

from tests.models.naive_paper import runs
from vmm_core.models.kn_chains import LONGEST, SHORT
from vmm_core.models.mixture_views import BACK, WORD


class Rung(NamedTuple):
    shortest: int
    length: int
    counts: Counter


def chain(sequences, history):
    """The counts for the ends of `history`, longest first.

    A context counts the longer ones that saw a symbol. Contexts that occur in the same places
    share a rung.
    """
    data, rungs, places_before = [run for s in sequences for run in runs(s)], [], None
    for length in range(len(history) + 1):
        context = tuple(history[len(history) - length :])
        places = [
            (number, at)
            for number, run in enumerate(data)
            for at in range(length, len(run) + 1)
            if run[at - length : at] == context
        ]
        longer = {
            (data[number][at - length - 1] if at > length else ("start", number), data[number][at])
            for number, at in places
            if at < len(data[number])
        }
        if length and not longer:
            break
        shortest = rungs.pop().shortest if places == places_before else length
        rungs.append(Rung(shortest, length, Counter(symbol for _, symbol in longer)))
        places_before = places
    return rungs[::-1]


def thinned(sequences, history):
    """The chain without the middle that a loop gives it."""
    rungs = chain(sequences, history)
    if len(rungs) > LONGEST and rungs[LONGEST].length > SHORT:
        return rungs[:LONGEST] + chain(sequences, history[-SHORT:])
    return rungs


def view_contexts(views, view, history):
    """A view's three contexts, longest first."""
    words = [()]
    for symbol in history:
        words = [(), *words] if symbol == views.delimiter else [(*words[0], symbol), *words[1:]]

    def clue(kind, number):
        if kind == BACK:
            return history[-number] if number <= len(history) else None
        if kind == WORD:
            return words[number] if number < len(words) else ()
        return tuple(8 * symbol // views.size for symbol in history[-number:])

    clues = tuple(clue(*pair) for pair in views.clues[view].tolist())
    return [clues, clues[:3], clues[:2]]


def view_chain(sequences, views, view, history):
    counts = defaultdict(Counter)
    for run in (run for sequence in sequences for run in runs(sequence)):
        for at, symbol in enumerate(run):
            for context in view_contexts(views, view, run[:at]):
                counts[context][symbol] += 1
                if counts[context][symbol] > 1:
                    break
    contexts = view_contexts(views, view, history)
    return [Rung(len(c) - 1, len(c) - 1, counts[c]) for c in contexts if c in counts]


def smooth(rungs, parameters, lower):
    """Interpolate from the shortest context up, with a discount and a strength for each rung."""
    for rung, (discount, strength) in zip(rungs[::-1], parameters[::-1], strict=True):
        counts = np.array([rung.counts[symbol] for symbol in range(len(lower))])
        escape = strength + discount * len(rung.counts)
        lower = (np.maximum(counts - discount, 0) + escape * lower) / (counts.sum() + strength)
    return lower
