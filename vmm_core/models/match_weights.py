"""Learning the weight of each kind of vote from votes on held-out training data.

The log of a weight is a sum of one number for the grade of each trait, and one for all votes.
They maximize the likelihood under a Gaussian prior, which holds them near values that suit most
data and keeps neighbouring grades alike. So a little data moves them only a little.
"""

from typing import Final

import numpy as np

from vmm_core.arrays import Floats
from vmm_core.models.match_voters import GRADES, KINDS
from vmm_core.models.match_votes import Minutes
from vmm_core.progress import check_cancelled

ROUNDS: Final = 8
STIFFNESS: Final = 1.5
"""The prior's precision for each number."""
SMOOTHNESS: Final = 1.5
"""Its precision for the difference between neighbouring grades."""

_run, _others, _shortfall, _allies = (np.array(grades, np.float64) for grades in GRADES)
_USUAL = np.concatenate(
    (2 * np.log1p(_run), 0.1 * _others, -0.4 * _shortfall, 0.0 * _allies, [-4.2])
)
_FIRST = np.cumsum((0, *KINDS))
_COLUMNS = np.indices((*KINDS, 1)).reshape(len(_FIRST), -1).T + _FIRST
"""For each kind, the numbers that add up to it."""


def usual_weights() -> Floats:
    """The weights when there is nothing to learn them from."""
    return _weights(_USUAL)


def learn_weights(minutes: Minutes) -> Floats:
    """Expectation-maximization, with one damped Newton step a round. Absent votes have kind -1."""
    rows, voters = np.nonzero(minutes.kind >= 0)
    kinds, right = minutes.kind[rows, voters], minutes.right[rows, voters]
    positions, size = len(minutes.usual), len(_USUAL)
    traits = np.eye(size)[_COLUMNS].sum(axis=1)
    cells = (rows[:, None] * size + _COLUMNS[kinds]).T.copy()
    differences = np.delete(np.diff(np.eye(size), axis=0), _FIRST[1:] - 1, axis=0)
    precision = STIFFNESS * np.eye(size) + SMOOTHNESS * differences.T @ differences
    numbers = _USUAL.copy()
    for _ in range(ROUNDS):
        check_cancelled()
        weight = _weights(numbers)[kinds]
        before = weight / (1 + np.bincount(rows, weight, positions))[rows]
        after = (
            weight * right / (minutes.usual + np.bincount(rows, weight * right, positions))[rows]
        )
        expected, earned = (np.bincount(kinds, share, len(traits)) for share in (before, after))
        slope = (earned - expected) @ traits - precision @ (numbers - _USUAL)
        means = np.sum([np.bincount(c, before, positions * size) for c in cells], axis=0)
        means = means.reshape(positions, size)
        curvature = (traits.T * expected) @ traits - means.T @ means + precision
        numbers += np.clip(np.linalg.solve(curvature, slope), -1, 1)
    return _weights(numbers)


def _weights(numbers: Floats) -> Floats:
    weights: Floats = np.exp(numbers[_COLUMNS].sum(axis=1))
    return weights
