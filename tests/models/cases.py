"""Random training and test data, and the comparison of a model with a naive version of it."""

from typing import NamedTuple

import numpy as np
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from vmm_core import Alphabet
from vmm_core.arrays import UNSCORED, pack


class Case(NamedTuple):
    size: int
    training: list
    test: np.ndarray


def draw_case(seed, size, sequences, length):
    """Sequences that copy from each other and from themselves, with noise and unscored gaps."""
    random = np.random.default_rng(seed)
    used = random.permutation(size)[: random.integers(max(1, size - 2), size + 1)]
    pool = random.choice(used, 6).tolist()

    def draw(length, symbols):
        start = len(pool)
        while len(pool) < start + length:
            source = random.integers(len(pool))
            for step in range(random.geometric(0.12)):
                pool.append(pool[source + step])
            pool.extend(random.choice(symbols, random.integers(3)))
            pool.extend([UNSCORED] * (random.random() < 0.08))
        return np.array(pool[start : start + length], np.int32)

    training = [draw(random.integers(length + 1), used) for _ in range(sequences)]
    return Case(size, training, draw(min(length, 40) + 5, size))


cases = st.builds(
    draw_case,
    st.integers(0, 2**32),
    st.sampled_from([3, 2, 5, 12, 1]),
    st.integers(1, 4),
    st.sampled_from([100, 30, 300, 4]),
)


def check_against(model, naive, case):
    """The model's losses, entropies, lengths and last distribution are those of `naive`."""
    size, training, test = case
    predict = naive(
        training, size, **{k: v for k, v in model.get_params().items() if k != "adaptive"}
    )
    model.fit(training, Alphabet(range(size)))
    scored = np.flatnonzero(test >= 0)
    rows = [predict(test[:at]) for at in scored]
    bits = -np.log2(np.reshape([row[0] for row in rows], (-1, size)))
    trace = model.trace(test)
    assert_allclose(trace.losses[scored], bits[np.arange(len(bits)), test[scored]], atol=1e-9)
    assert_allclose(trace.entropy[scored], (bits * 2**-bits).sum(axis=1), atol=1e-8)
    assert trace.context_length[scored].tolist() == [row[1] for row in rows]
    assert_allclose(model.symbol_losses(test), trace.losses, rtol=0)
    assert_allclose(model.predict_proba(test), predict(test)[0], rtol=1e-9)


def check_grid(models, case):
    """Sharing work across `models`, all of one class, changes no loss."""
    size, training, test = case
    grid = [model.get_params() for model in models]
    done = []
    for at, losses in models[0]._grid_losses(grid, pack(training), test, size):
        alone = models[at].fit(training, Alphabet(range(size))).symbol_losses(test)
        assert_allclose(losses, alone, atol=1e-9)
        done.append(at)
    assert sorted(done) == list(range(len(grid)))


def half_split(model, path):
    """The paper's protocol on a file of bytes."""
    data = path.read_bytes()
    return model.fit([data[: len(data) // 2]]).log_loss(data[len(data) // 2 :])
