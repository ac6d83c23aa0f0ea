"""What every algorithm in the registry must do, frozen and adaptive."""

import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from vmm_core import ALGORITHMS, PROTEIN, Alphabet, make_model
from vmm_core.arrays import END, UNSCORED, pack
from vmm_core.errors import Cancelled, LimitError, NotFittedError, SequenceError, SettingError
from vmm_core.models.registry import model_class, warm_up
from vmm_core.models.settings import ADAPTIVE
from vmm_core.progress import Progress

VARIANTS = {name: (name, {}) for name in ALGORITHMS} | {
    f"{name}-adaptive": (name, {"adaptive": True})
    for name in ALGORITHMS
    if ADAPTIVE in model_class(name).settings
}
ALPHABETS = {str(size): Alphabet(range(size)) for size in (1, 2, 5, 256, 3000)} | {
    "protein": PROTEIN
}
SIZE = 7
SEVEN = Alphabet(range(SIZE))


@pytest.fixture(params=VARIANTS)
def make(request):
    name, fixed = VARIANTS[request.param]
    return lambda **settings: make_model(name, **(fixed | settings))


@pytest.fixture
def model(make):
    return make().fit([motifs(300, seed=1), motifs(200, seed=2)], SEVEN)


def motifs(length, size=SIZE, seed=0):
    """A few phrases, the same for every seed, in random order and with a tenth of noise."""
    phrases = np.random.default_rng(size).integers(size, size=(4, 9))
    random = np.random.default_rng(seed)
    codes = phrases[random.integers(4, size=length // 9 + 1)].ravel()[:length]
    noisy = random.random(length) < 0.1
    return np.where(noisy, random.integers(size, size=length), codes).astype(np.int32)


def with_gaps(codes, *positions):
    codes = codes.copy()
    codes[list(positions)] = UNSCORED
    return codes


def check_agreement(model, codes):
    """Each position's distribution is one, and gives the loss, entropy and length of the trace."""
    codes = np.asarray(codes, np.int32)
    losses, trace = model.symbol_losses(codes), model.trace(codes)
    assert losses.shape == trace.entropy.shape == trace.context_length.shape == codes.shape
    assert_array_equal(trace.losses, losses)
    for at, code in enumerate(codes):
        probabilities, length, _ = model.explain(codes[:at])
        assert probabilities.shape == (len(model.alphabet),)
        assert probabilities.min() > 0
        assert probabilities.sum() == pytest.approx(1, abs=1e-9)
        if code < 0:
            assert np.isnan(losses[at]) and np.isnan(trace.entropy[at])
            assert trace.context_length[at] == 0
            continue
        bits = -np.log2(probabilities)
        assert losses[at] >= 0
        assert losses[at] == pytest.approx(bits[code], abs=1e-9)
        assert trace.entropy[at] == pytest.approx(probabilities @ bits, abs=1e-8)
        assert trace.context_length[at] == length
        assert 0 <= length <= at


@pytest.mark.parametrize("alphabet", ALPHABETS.values(), ids=ALPHABETS)
def test_distributions_agree_with_losses_and_traces(make, alphabet):
    size = len(alphabet)
    training = [with_gaps(motifs(400, size, 1), 50, 51, 399), motifs(150, size, 2)]
    check_agreement(make().fit(training, alphabet), with_gaps(motifs(45, size, 3), 0, 30))


@pytest.mark.parametrize(
    "training",
    [[], [[]], [[2]], [[UNSCORED] * 3], [[2] * 300], [[], [0, 1], []], [[0, 1, 2] * 100]],
    ids=["none", "empty", "one", "unscored", "constant", "short", "loop"],
)
def test_any_training_gives_distributions(make, training):
    model = make().fit([np.array(codes, np.int32) for codes in training], SEVEN)
    check_agreement(model, [2] * 12 + [6, 6, 0, 1, 2, 0, 1, 2, 5])


def test_an_empty_sequence_has_no_loss(model):
    assert model.symbol_losses([]).shape == (0,)
    assert [part.shape for part in model.trace([], context=[1, 2])] == [(0,)] * 3
    assert np.isnan(model.log_loss([]))
    assert np.isnan(model.log_loss(np.array([UNSCORED])))


def test_an_alphabet_of_one_symbol_costs_nothing(make):
    assert_allclose(make().fit(["aaaa"]).symbol_losses("a" * 20), 0, atol=1e-9)


def test_a_long_constant_sequence_is_cheap_and_its_end_is_finite(make):
    losses = make().fit(["a" * 5000], Alphabet("ab")).symbol_losses("a" * 6000 + "b")
    assert np.isfinite(losses).all()
    assert losses[:-1].mean() < 0.2
    assert losses[-1] >= 1


def test_it_learns_more_than_frequencies(make):
    training, test = motifs(5000, seed=1), motifs(1000, seed=2)
    zero_order = -np.log2(np.bincount(training)[test] / len(training)).mean()
    assert make().fit([training], SEVEN).log_loss(test) < 0.8 * zero_order


def test_a_context_is_the_sequence_so_far(model):
    codes = motifs(80, seed=3)
    for whole, rest in zip(model.trace(codes), model.trace(codes[30:], codes[:30]), strict=True):
        assert_allclose(rest, whole[30:], atol=1e-12)
    assert model.log_loss(codes[30:], codes[:30]) == pytest.approx(
        model.symbol_losses(codes)[30:].mean()
    )


def test_a_prediction_reads_neither_its_own_symbol_nor_a_later_one(model):
    codes = motifs(1500, seed=3)
    trace = model.trace(codes)
    for at in (0, 1, 17, 700, 1499):
        total = 0.0
        for symbol in range(SIZE):
            changed = np.concatenate((codes[:at], [symbol], motifs(1499 - at, seed=10 + symbol)))
            other = model.trace(changed)
            assert_allclose(other.losses[:at], trace.losses[:at], atol=1e-12)
            assert_allclose(other.entropy[: at + 1], trace.entropy[: at + 1], atol=1e-12)
            assert_array_equal(other.context_length[: at + 1], trace.context_length[: at + 1])
            total += 2 ** -other.losses[at]
        # A model that peeked would favour whichever symbol stood there.
        assert total == pytest.approx(1, abs=1e-9)


def test_packed_sequences_are_scored_as_if_alone(model):
    lengths = [40, 0, 1, 900, *range(2, 90, 3)]
    sequences = [motifs(length, seed=length) for length in lengths]
    expected = np.concatenate([[*model.symbol_losses(codes), np.nan] for codes in sequences])
    predictor = model._fitted.predictor
    assert_allclose(predictor.losses(pack(sequences)), expected, atol=1e-12)
    assert_allclose(predictor.trace(pack(sequences)).losses, expected, atol=1e-12)


def test_an_unscored_symbol_ends_the_context(model):
    before, after = motifs(40, seed=3), motifs(30, seed=4)
    trace = model.trace(after, context=np.append(before, UNSCORED))
    assert (trace.context_length <= np.arange(len(after))).all()
    if not model.get_params().get("adaptive"):  # What was learned before the gap is kept.
        assert_allclose(trace.losses, model.symbol_losses(after), atol=1e-12)


@pytest.mark.parametrize("border", [END, UNSCORED], ids=["end", "unscored"])
def test_training_learns_nothing_across_a_border(make, border):
    def after_zero(cycle):
        if border == END:
            training = [np.array([code]) for code in cycle * 60]
        else:
            training = [np.array([each for code in cycle * 60 for each in (code, UNSCORED)])]
        return make().fit(training, SEVEN).predict_proba([0])

    assert_allclose(after_zero([0, 1, 2]), after_zero([0, 2, 1]), atol=0.02)


def test_fit_starts_afresh_and_is_repeatable(make, model):
    training, test = [motifs(120, 4, seed=5)], motifs(60, 4, seed=6)
    assert model.fit(training, Alphabet(range(4))) is model
    fresh = make().fit(training, Alphabet(range(4)))
    assert_array_equal(model.symbol_losses(test), fresh.symbol_losses(test))


def test_scoring_changes_nothing_even_on_several_threads(model):
    tests = [motifs(400, seed=seed) for seed in range(4)]
    expected = [model.symbol_losses(codes) for codes in tests]
    with ThreadPoolExecutor(4) as pool:
        assert_array_equal([t.losses for t in pool.map(model.trace, tests * 3)], expected * 3)


def test_a_model_neither_changes_nor_keeps_the_arrays_it_is_given(make):
    training, test = motifs(200, seed=1), motifs(50, seed=2)
    test.flags.writeable = False
    model = make().fit([training], SEVEN)
    assert_array_equal(training, motifs(200, seed=1))
    expected = model.symbol_losses(test)
    training[:] = 0
    assert_array_equal(model.symbol_losses(test), expected)


def test_a_trained_model_can_be_sent_to_another_process(model):
    codes = motifs(50, seed=3)
    expected = model.trace(codes)
    assert_array_equal(pickle.loads(pickle.dumps(model)).trace(codes), expected)


@pytest.mark.parametrize("kind", ["prediction_grid", "classification_grid"])
def test_a_grid_gives_the_losses_of_fitting_one_by_one(make, kind):
    random, base = np.random.default_rng(0), make()

    def draw():
        tuned = {s.name: getattr(s, kind) for s in base.settings if getattr(s, kind)}
        drawn = {name: values[random.integers(len(values))] for name, values in tuned.items()}
        return base.get_params() | drawn

    grid = [draw() for _ in range(12 if any(getattr(s, kind) for s in base.settings) else 2)]
    training = [with_gaps(motifs(400, seed=1), 99), motifs(200, seed=2), motifs(5, seed=3)]
    test = pack([with_gaps(motifs(150, seed=4), 70), motifs(30, seed=5)])
    shared = [(at, a.copy()) for at, a in base._grid_losses(grid, pack(training), test, SIZE)]
    assert sorted(at for at, _ in shared) == list(range(len(grid)))
    for at, losses in shared:
        alone = make(**grid[at]).fit(training, SEVEN)._fitted.predictor.losses(test)
        assert_allclose(losses, alone, atol=1e-9, err_msg=str(grid[at]))


def test_cancelling_stops_the_work_and_keeps_the_old_model(model):
    codes, progress = motifs(2000, seed=3), Progress()
    expected = model.symbol_losses(codes)
    progress.cancel()
    for work in (lambda c: model.fit([c], SEVEN), model.symbol_losses, model.trace):
        with progress.watching(), pytest.raises(Cancelled):
            work(codes)
    assert_array_equal(model.trace(codes).losses, expected)


def test_an_unknown_setting_is_refused(make):
    with pytest.raises(SettingError, match="no setting 'depht'"):
        make(depht=3)


def test_a_bad_value_is_refused_by_name_when_fitting(make):
    for setting in make().settings:
        bad = ["many", None, float("nan"), float("inf"), setting.low - 1]
        if not isinstance(setting.default, bool):
            bad += [setting.high + 1, True] + [1.5] * isinstance(setting.default, int)
        for value in bad:
            with pytest.raises(SettingError, match=f"^{setting.name} must be"):
                make(**{setting.name: value}).fit(["abc"])
    assert make().fit(["abc"]).alphabet == Alphabet("abc")


def test_the_ends_of_every_range_work(make):
    for setting in make().settings:
        ends = (False, True) if isinstance(setting.default, bool) else (setting.low, setting.high)
        for value in filter(np.isfinite, ends):
            size = 1 if setting.name == "gamma" and value >= 1 / SIZE else SIZE
            model = make(**{setting.name: value}).fit([motifs(150, size)], Alphabet(range(size)))
            check_agreement(model, motifs(12, size, seed=1))


@pytest.mark.parametrize("name", ALGORITHMS)
def test_the_declaration_is_complete(name):
    declared = model_class(name)
    assert declared.name == name and declared.title and declared.summary
    for setting in declared.settings:
        assert setting.label and setting.help
        for value in (setting.default, *setting.prediction_grid, *setting.classification_grid):
            assert setting.check(value) == value
    warm_up(name)


def test_misuse_gets_the_projects_own_errors(make):
    with pytest.raises(NotFittedError):
        make().log_loss("abc")
    with pytest.raises(SequenceError, match="'z' at position 2"):
        make().fit(["abc"]).log_loss("az")


def test_a_model_that_cannot_fit_is_refused_before_training(make, monkeypatch):
    monkeypatch.setattr("vmm_core.memory._ALWAYS_FITS", 0)
    monkeypatch.setattr("vmm_core.memory.available_memory", lambda: 1000)
    model, codes = make(), motifs(5000)
    with pytest.raises(LimitError):
        model.fit([codes], SEVEN)
    with pytest.raises(LimitError):
        list(model._grid_losses([model.get_params()], pack([codes]), codes, SIZE))
