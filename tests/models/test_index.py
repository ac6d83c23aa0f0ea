"""The context index, the walk through it and the folding of repeats, against plain counting."""

from collections import Counter

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.models.cases import cases, draw_case
from tests.models.naive_paper import count_contexts, suffixes
from vmm_core.arrays import pack
from vmm_core.models.index import build_index
from vmm_core.models.repeats import fold_repeats
from vmm_core.models.walk import NOVEL, Walker, shorten
from vmm_core.progress import cancel_flag

orders = st.sampled_from([3, 0, 1, 2, 7, 24, 256])


def contexts_of(index, packed):
    """Every context that the index holds, with its state."""
    states = {(): 0}
    for state in range(1, len(index.link)):
        end = index.end[state]
        for length in range(index.depth[index.link[state]] + 1, index.depth[state] + 1):
            assert states.setdefault(tuple(packed[end - length : end].tolist()), state) == state
    return states


def edges_of(index, state):
    return {int(index.symbol[e]): e for e in range(index.first[state], index.first[state + 1])}


def check_walk(training, size, order, test):
    packed = pack(training)
    index = build_index(packed, size, order)
    states = contexts_of(index, packed)
    path = Walker(index, size).walk(test)
    for at, code in enumerate(test.tolist()):
        known = [c for c in suffixes(test[max(0, at - order) : at], order) if c in states]
        found = (edges_of(index, states[context]).get(code) for context in known)
        edge = next((edge for edge in found if edge is not None), NOVEL)
        assert [part[at] for part in path] == [states[known[0]], len(known[0]), edge]


@given(cases, orders, st.sampled_from([1, 2, 5]))
def test_it_holds_just_the_contexts_and_counts_of_the_data(case, order, min_count):
    packed = pack(case.training)
    index = build_index(packed, case.size, order, min_count)
    counts = {(): Counter()} | count_contexts(case.training, order)
    held = {
        context: {symbol: index.count[edge] for symbol, edge in edges_of(index, state).items()}
        for context, state in contexts_of(index, packed).items()
    }
    assert held == {c: seen for c, seen in counts.items() if seen.total() >= min_count or not c}
    assert len(index.link) <= 2 * len(packed) + 1 and len(index.symbol) <= 3 * len(packed)


@given(cases, orders)
def test_edges_are_sorted_and_know_their_symbol_at_the_link(case, order):
    index = build_index(pack(case.training), case.size, order)
    for state in range(1, len(index.link)):
        own, above = edges_of(index, state), edges_of(index, index.link[state])
        assert index.link[state] < state and list(own) == sorted(own)
        assert [index.lower[edge] for edge in own.values()] == [above[symbol] for symbol in own]


@given(cases, orders)
def test_a_walk_finds_the_longest_context_and_the_edge(case, order):
    check_walk(case.training, case.size, order, case.test)


@pytest.mark.parametrize(("size", "order"), [(4, 6), (300, 4), (65_535, 3), (70_000, 3), (3, 22)])
def test_a_long_walk_through_a_large_index_does_too(size, order):
    """This takes several lanes, and leaves the dense table."""
    first, *training = (codes for codes in draw_case(5, size, 8, 1500).training)
    check_walk(training, size, order, np.concatenate((first, training[0], training[1]))[:1800])


def test_a_walk_through_an_index_too_large_for_the_cache_does_too():
    codes = np.random.default_rng(0).integers(6, size=30_000, dtype=np.int32)
    check_walk([codes], 6, 8, np.concatenate((codes[:400], codes[:400][::-1])))


@given(cases, st.integers(0, 6))
def test_a_shortened_path_has_the_contexts_of_a_lower_order(case, order):
    packed = pack(case.training)
    index = build_index(packed, case.size, 9)
    path = Walker(index, case.size).walk(case.test)
    shorten(index, path, order, cancel_flag())
    low = Walker(build_index(packed, case.size, order), case.size).walk(case.test)
    assert path.length.tolist() == low.length.tolist()
    states = contexts_of(index, packed)
    for at, length in enumerate(low.length):
        assert path.state[at] == states[tuple(case.test[at - length : at].tolist())]


@given(cases, st.integers(1, 12))
def test_folding_repeats_keeps_the_count_of_every_window(case, order):
    codes = (pack(case.training) + 2).astype(np.uint16)
    windows = [tuple(codes[max(0, at - order) : at + 1].tolist()) for at in range(len(codes))]
    folded = Counter()
    for window, weight in zip(windows, fold_repeats(codes, order).tolist(), strict=True):
        folded[window] += weight
    assert folded == Counter(windows)


@pytest.mark.parametrize("period", [[0], [0, 1, 0, 2, 0, 1, 1]])
def test_a_longer_loop_makes_no_larger_index(period):
    short, long = (pack([np.array(period * repeats)]) for repeats in (1000, 10_000))
    assert len(build_index(short, 3, 256).link) == len(build_index(long, 3, 256).link)
    assert np.count_nonzero(fold_repeats((long + 2).astype(np.uint16), 256)) < 300
