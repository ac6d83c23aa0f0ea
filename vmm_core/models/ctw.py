"""The arithmetic of context tree weighting, which both CTW algorithms share.

Training gives each node of a binary problem's context tree the weighted probability of
equation 8: half its own estimate of the bits that it saw, and half the product of its
children's. Bits whose context ends at the node, near the start of a sequence, form one more leaf.

A frozen model starts a prediction at 1/2 with a weight of 1, and walks down the context. Each
node takes its posterior share of the weight that reaches it, and moves the prediction by that
share times its *lean*, the amount by which its own estimate of a 0 exceeds 1/2. Where the
context runs out, the last node takes all that is left.

Nodes that saw the same bits form a *chain*, which is stored and weighed as one.
"""

import functools
import math
from abc import abstractmethod
from collections.abc import Iterator, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from vmm_core.arrays import Bytes, Codes, Floats, Int32s, Int64s
from vmm_core.memory import require_memory
from vmm_core.models.base import Model
from vmm_core.models.jit import lean_kernel, routine, step
from vmm_core.models.settings import Settings
from vmm_core.progress import cancel_flag

Records: TypeAlias = NDArray[Any]
"""A structured array. Fields that are read together lie together, which spares the cache."""

NONE = -1

ABREAST = 512
"""How many walks down a tree take their steps in turn, so that their waits for memory overlap."""

_TABULATED = 1024
_LOG_2 = math.log(2)


class WeightedTreeModel(Model):
    """A model whose counts at one order hold those of every lower order."""

    order: int

    @classmethod
    @abstractmethod
    def _sweep(
        cls, orders: Sequence[int], training: Codes, test: Codes, size: int
    ) -> Iterator[Floats]:
        """Count once, and yield the losses of `test` at each of the falling `orders`."""

    @classmethod
    def _grid_losses(
        cls, grid: Sequence[Settings], training: Codes, test: Codes, size: int
    ) -> Iterator[tuple[int, Floats]]:
        indices = sorted(range(len(grid)), key=lambda index: -grid[index]["order"])
        orders = [int(grid[index]["order"]) for index in indices]
        needed = cls(order=orders[0])._memory(len(training), size)
        require_memory(needed, f"{cls.name} on {len(training):,} symbols")
        yield from zip(indices, cls._sweep(orders, training, test, size), strict=True)


def surprisal(probabilities: Floats) -> Floats:
    """The loss in bits of each probability, written over it."""
    np.log2(probabilities, out=probabilities)
    return np.subtract(0.0, probabilities, out=probabilities)


def distinct(values: Int64s) -> tuple[Int32s, Int32s]:
    """Where each different value first occurs, and each value's number among those.

    It does the work of `np.unique` by hashing, in a fraction of the time.
    """
    firsts, numbers = np.empty((2, len(values)), np.int32)
    slots = np.full(1 << (3 * len(values) // 2).bit_length(), NONE, np.int32)
    return firsts[: _number(values, slots, firsts, numbers, cancel_flag())], numbers


@lean_kernel
def _number(values: Int64s, slots: Int32s, firsts: Int32s, numbers: Int32s, cancel: Bytes) -> int:
    count, mask = 0, len(slots) - 1
    for at in range(len(values)):
        if cancel[0]:
            break
        value = values[at]
        slot = (value ^ value >> 29) * 0x1E3779B97F4A7C15 >> 32 & mask
        while slots[slot] != NONE and values[slots[slot]] != value:
            slot = slot + 1 & mask
        if slots[slot] == NONE:
            slots[slot], firsts[count], numbers[at] = at, at, count
            count += 1
        else:
            numbers[at] = numbers[slots[slot]]
    return count


@functools.cache
def log_rising_table(prior: float) -> Floats:
    """The logarithms of the rising factorials of `prior` (row 0) and of twice `prior` (row 1)."""
    return np.array(
        [
            [math.lgamma(start + n) - math.lgamma(start) for n in range(_TABULATED)]
            for start in (prior, 2 * prior)
        ]
    )


@routine
def log_estimate(zeros: int, ones: int, prior: float, rising: Floats) -> float:
    """The log probability of so many bits, each estimated as (count + prior) / (all + 2 prior)."""
    if zeros + ones < _TABULATED:
        return float(rising[0, zeros] + rising[0, ones] - rising[1, zeros + ones])
    return (
        math.lgamma(zeros + prior)
        + math.lgamma(ones + prior)
        - math.lgamma(zeros + ones + 2 * prior)
        - (2 * math.lgamma(prior) - math.lgamma(2 * prior))
    )


@step
def lean(zeros: int, ones: int, prior: float) -> float:
    return 0.5 * (zeros - ones) / (zeros + ones + 2 * prior)


@step
def power_of_two(exponent: int) -> float:
    return float(np.int64((1023 + exponent) << 52).view(np.float64))


@step
def stopping(nodes: int) -> float:
    """The prior probability of stopping within a chain of so many nodes: 1 - 2 ** -nodes."""
    return 1.0 - power_of_two(-min(nodes, 64))


@routine
def weigh_chain(own: float, children: float, nodes: int) -> tuple[float, float]:
    """From the log probabilities of a chain's estimate and of its children, that of the chain.

    The second result is the chain's *gain*: the posterior probability of stopping within its
    first j nodes is `gain * stopping(j)`.
    """
    passing = children - own - nodes * _LOG_2
    if passing > 700:
        return own + passing, 0.0
    ratio = stopping(nodes) + math.exp(passing)
    return own + math.log(ratio), 1 / ratio


@routine
def chain_rule(zero: float, after_zero: float, after_one: float) -> float:
    """The entropy of a bit and what follows it, from that of what follows each of its values."""
    if zero == 1:
        return after_zero
    return zero * (after_zero - math.log2(zero)) + (1 - zero) * (after_one - math.log2(1 - zero))
