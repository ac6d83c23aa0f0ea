"""Dealing items into folds, so that each class is spread over them as evenly as it can be."""

import numpy as np

from vmm_core.arrays import Int32s


def deal(labels: Int32s, relatives: Int32s | None, folds: int, seed: tuple[int, ...]) -> Int32s:
    """A fold for each item. Items with the same number in `relatives` share a fold."""
    random = np.random.default_rng(seed)
    if relatives is not None:
        return _deal_relatives(labels, relatives, folds, random)
    shuffled = random.permutation(len(labels))
    by_class = shuffled[np.argsort(labels[shuffled], kind="stable")]
    dealt = np.empty(len(labels), np.int32)
    dealt[by_class] = np.arange(len(labels)) % folds
    return dealt


def _deal_relatives(
    labels: Int32s, relatives: Int32s, folds: int, random: np.random.Generator
) -> Int32s:
    """Largest first, each family goes where its class is scarcest, and then to the emptiest fold.

    So a class with two families or more is always left with something to train on.
    """
    _, family_of, sizes = np.unique(relatives, return_inverse=True, return_counts=True)
    families = np.split(np.argsort(family_of, kind="stable"), np.cumsum(sizes)[:-1])
    shuffled = random.permutation(len(families))
    held = np.zeros((int(labels.max()) + 1, folds), np.int64)
    dealt = np.empty(len(labels), np.int32)
    for family in shuffled[np.argsort(-sizes[shuffled], kind="stable")]:
        members = families[family]
        crowding = held[labels[members]].sum(axis=0)
        fold = np.lexsort((held.sum(axis=0), crowding))[0]
        dealt[members] = fold
        np.add.at(held[:, fold], labels[members], 1)
    return dealt
