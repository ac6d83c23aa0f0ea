"""Growing the tree, and learning the weights on training data that it has not yet seen."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from vmm_core.arrays import Codes, Floats
from vmm_core.models.adaptive_copies import Copies
from vmm_core.models.adaptive_tree import Spare, Tree, new_tree, tree_memory, trimmed
from vmm_core.models.kn_features import FIRST_VIEW
from vmm_core.models.kn_passes import Knowledge, Task, blank_trace, new_cursor, run_pass
from vmm_core.models.kn_predictor import Blender
from vmm_core.models.kn_weights import DOUBTING, TRUSTING, Table, starting_weights
from vmm_core.models.mixture_views import Views, new_sight

_PARTS = 8
_SHORTEST_PART = 32
_LESSON = 6000
"""The most symbols of each part to learn weights on."""
_TRIAL = 500
_HOPELESS = 40.0
"""A rival that is so many bits behind after the first `_TRIAL` symbols of a lesson is dropped."""
_BACKGROUND_COUNT = 3.0
"""A background weighs as much as this many counts for each symbol of the alphabet."""


@dataclass
class _Rival:
    """One way to start. With a background it doubts short contexts, and leans on frequencies."""

    weights: Table
    background: Floats | None = None
    bits: float = 0.0

    def knowledge(self, tree: Tree, views: Views, counts: Floats) -> Knowledge:
        prior = np.ones(views.size)
        if self.background is not None:
            prior = counts + _BACKGROUND_COUNT * views.size * self.background
        return Knowledge(tree, views, prior / prior.sum(), self.weights)


def train(
    training: Codes, views: Views, adaptive: bool, backgrounds: Sequence[Floats] = ()
) -> Blender:
    """Count the training data part by part. Before a part is counted, it is a lesson.

    Each rival scores the lesson with the tree so far, and learns its weights from that. The one
    that spends the fewest bits is kept. The time is linear in the length of the training data.
    """
    length, size, experts = len(training), views.size, FIRST_VIEW + len(views.clues)
    spare = views.spare(length)
    tree, counts = new_tree(length, spare), np.zeros(size)
    cursor = new_cursor(views, new_sight(views, spare.rows))
    rivals = [_Rival(starting_weights(experts, TRUSTING).copy())] + [
        _Rival(starting_weights(experts, DOUBTING).copy(), background)
        for background in (np.full(size, 1 / size), *backgrounds)
    ]
    parts = min(_PARTS, length // _SHORTEST_PART + 1)
    for start, stop in itertools.pairwise(length * part // parts for part in range(parts + 1)):
        part = training[start:stop]
        if start:
            copies = Copies(tree, start, views) if adaptive else None
            for lesson in filter(len, (part[:_LESSON][:_TRIAL], part[_TRIAL:_LESSON])):
                for rival in rivals:
                    model = rival.knowledge(tree, views, counts)
                    rival.bits += Blender(model, copies).study(lesson)
                least = min(rival.bits for rival in rivals)
                rivals = [rival for rival in rivals if rival.bits < least + _HOPELESS]
        model = rivals[0].knowledge(tree, views, counts)
        task = Task(start, stop, stop, stop, growing=True, adaptive=False, teaching=False)
        run_pass(model, model.weights, task, cursor, training, blank_trace(0))
        counts += np.bincount(part[part >= 0], minlength=size)
    tree, best = trimmed(tree), min(rivals, key=lambda rival: rival.bits)
    copies = Copies(tree, length, views) if adaptive else None
    return Blender(best.knowledge(tree, views, counts), copies)


def memory(length: int, spare: Spare, adaptive: bool) -> int:
    """About the most bytes that training takes, with a working copy if adaptive."""
    return tree_memory(length, spare) * (3 if adaptive else 1)
