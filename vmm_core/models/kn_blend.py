"""One prediction: each expert's chain of nodes, smoothed, and the experts blended.

A node with counts c, whose total is C over T symbols, predicts

    P(s) = (c(s) - D [c(s) > 0] + (S + D T) P'(s)) / (C + S)

for its discount D and strength S, where P' is the next node's prediction. Below the main chain
stands a prior, and below each other chain the main one's prediction. The cost is one search
among a node's edges for each rung, whatever the alphabet.
"""

import numpy as np

from vmm_core.arrays import Floats
from vmm_core.models.adaptive_tree import COUNT, LEADER, ROOT, TOTAL, TYPES, Tree, find
from vmm_core.models.jit import routine, step
from vmm_core.models.kn_chains import Blend
from vmm_core.models.kn_features import (
    CLASSES,
    MAIN,
    NODE_PART,
    SAY_PART,
    hits_class,
    length_class,
    pair,
    pick_cells,
    shape_class,
)
from vmm_core.models.kn_weights import (
    ODDS,
    ODDS_RATE,
    SAY_RATE,
    STRENGTH,
    STRENGTH_RATE,
    Table,
    nudge,
    products,
)

FLOOR = 2.0**-24
"""The share of the empty context, whatever the others say. It bounds every loss."""


@step
def _set_rungs(tree: Tree, table: Table, blend: Blend, expert: int, previous: int) -> None:
    """Give each rung of an expert its discount, and the factors of its counts and of P'."""
    nodes, (rungs, experts, cells) = tree.nodes, blend
    top, hits = experts[expert].start, hits_class(experts[expert].hits)
    shape_below, leader_below, main_leader = CLASSES - 1, -1, nodes[rungs[0].node, LEADER]
    for row in range(experts[expert].stop - 1, top - 1, -1):
        rung = rungs[row]
        types, total = nodes[rung.node, TYPES], nodes[rung.node, TOTAL]
        shape, leader = shape_class(types, total), int(np.int64(nodes[rung.node, LEADER]))
        start, span = length_class(rung.shortest), length_class(rung.length - rung.shortest)
        agrees = (leader == leader_below) + 2 * (leader == main_leader) + 4 * (leader == previous)
        agreement = pair(agrees + 8 * (row == top), shape)
        record, last = pair(hits, start), previous
        if rung.node == ROOT:  # It ignores the context, so that its prediction can be kept.
            record, agreement, last = pair(CLASSES // 2, 0), pair(0, shape), -1
        values = pair(start, span), pair(shape, shape_below), record, agreement, last, leader
        pick_cells(cells, row, expert, NODE_PART, values)
        odds, strength = products(table, cells, row)

        # A context that ends inside a node has one longer context, so its counts are all 1.
        rung.scale = 1 / ((types if rung.inside else total) + strength)
        rung.discount, rung.strength = odds / (1 + odds), strength
        rung.escape = (strength + rung.discount * types) * rung.scale
        rung.shape, rung.leader = shape_below, leader_below = shape, leader


@step
def _say(table: Table, blend: Blend, index: int, previous: int) -> float:
    """An expert's weight in the blend, where the main one's is 1."""
    rungs, experts, cells = blend
    own, main, row = rungs[experts[index].start], rungs[0], len(cells) - index
    allies = 0
    for other in range(len(experts)):
        if other != index and experts[other].stop > experts[other].start:
            allies += (rungs[experts[other].start].leader == own.leader) * (1 + (other != MAIN))
    values = (
        pair(length_class(own.length), length_class(main.length)),
        pair(own.shape, main.shape),
        pair(hits_class(experts[index].hits), hits_class(experts[MAIN].hits)),
        pair(allies, own.shape),
        previous,
        own.leader,
    )
    pick_cells(cells, row, index, SAY_PART, values)
    return products(table, cells, row)[ODDS]


@routine
def prepare(tree: Tree, table: Table, blend: Blend, previous: int) -> None:
    """Work out all that the gathered chains predict from. The next symbol plays no part."""
    experts, says = blend.experts, 0.0
    for index in range(len(experts)):
        _set_rungs(tree, table, blend, index, previous)
    for index in range(len(experts)):
        expert = experts[index]
        expert.say = 1.0 if index == MAIN else 0.0
        if index != MAIN and expert.stop > expert.start:
            expert.say = _say(table, blend, index, previous)
        says += expert.say
    for index in range(len(experts)):
        experts[index].say *= (1 - FLOOR) / says


@routine
def weigh(tree: Tree, blend: Blend, prior: Floats, symbol: int) -> float:
    """The blend's probability of `symbol`. It leaves the slopes for `teach`, and notes the hits."""
    (nodes, edges, _, _), (rungs, experts, _) = tree, blend
    blended = 0.0
    for index in range(len(experts)):
        expert = experts[index]
        chance, seen = prior[symbol] if index == MAIN else experts[MAIN].chance, True
        for row in range(expert.stop - 1, expert.start - 1, -1):
            rung = rungs[row]
            # A longer context has seen no symbol that a shorter one has not.
            edge = find(nodes, edges, rung.node, symbol) if seen else -1
            seen, discount = edge >= 0, rung.discount
            own = (1 if rung.inside else edges[edge, COUNT]) - discount if seen else 0.0
            raised = own * rung.scale + rung.escape * chance
            by_discount = (nodes[rung.node, TYPES] * chance - seen) * rung.scale
            rung.by_odds = by_discount * discount * (1 - discount)
            rung.by_strength = (chance - raised) * rung.scale * rung.strength
            chance = raised
            if rung.node == ROOT:
                blended += FLOOR * chance
        expert.chance = chance
        expert.hits = 2 * expert.hits + (seen and expert.stop > expert.start)
        blended += expert.say * chance
    return blended


@routine
def teach(table: Table, blend: Blend, chance: float) -> None:
    """Move every weight that took part up the slope of the logarithm of `chance`."""
    rungs, experts, cells = blend
    fallen = 0.0
    for index in range(len(experts) - 1, -1, -1):
        expert = experts[index]
        share = expert.say / chance
        if index == MAIN:
            share += fallen
        elif share:
            slope = share * (expert.chance - chance)
            nudge(table, cells, len(cells) - index, ODDS, SAY_RATE, slope)
        for row in range(expert.start, expert.stop):
            nudge(table, cells, row, ODDS, ODDS_RATE, share * rungs[row].by_odds)
            nudge(table, cells, row, STRENGTH, STRENGTH_RATE, share * rungs[row].by_strength)
            share *= rungs[row].escape
        fallen += share
