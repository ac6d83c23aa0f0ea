import numpy as np
import pytest

from vmm_core.evaluation.inspection.axes import Axis, Columns
from vmm_core.evaluation.inspection.passages import Ranking, rank_passages
from vmm_core.evaluation.inspection.rulers import Ruler
from vmm_core.evaluation.inspection.scales import SHADES, ColourScale, HeightScale
from vmm_core.evaluation.inspection.series import Series, binned_means, topmost
from vmm_core.evaluation.inspection.wrapping import Size, wrap


def noisy(length, seed=0):
    random = np.random.default_rng(seed)
    values = random.exponential(2, length)
    values[random.random(length) < 0.05] = np.nan
    values[: length // 10] = np.nan
    return values


def positions(length):
    return Axis(Ruler("position", "", 0.5, length + 0.5), length)


@pytest.mark.parametrize("columns", [3, 40, 5000])
def test_each_column_keeps_its_least_and_greatest_value(columns):
    values = noisy(100_000)
    bounds = np.unique(np.random.default_rng(1).integers(0, len(values) + 1, columns + 1))
    bounds = np.union1d(bounds, bounds[:-1] + 1)
    parts = np.split(values, bounds)[1:-1]
    series = Series(values)
    np.testing.assert_array_equal(series.highs(bounds), [np.fmax.reduce(p) for p in parts])
    np.testing.assert_array_equal(series.lows(bounds), [np.fmin.reduce(p) for p in parts])


@pytest.mark.parametrize("place", [0, 63, 64, 777_777, 999_999])
def test_a_lone_spike_in_a_million_survives_every_zoom(place):
    values = np.ones(1_000_000)
    values[place] = 30
    series, axis = Series(values), positions(len(values))
    assert series.peak() == place
    for reach in (10, 3000, 1_000_000):
        low, high = max(0.5, place - reach), min(1_000_000.5, place + reach)
        columns = axis.columns(low, high, 600)
        assert len(columns.left) <= 606
        (column,) = np.flatnonzero(series.highs(columns.bounds) == 30)
        assert columns.left[column] < place + 1 < columns.right[column]


@pytest.mark.parametrize("window", [1, 4, 11, 1000])
def test_the_moving_average_is_centred_and_skips_missing_values(window):
    values = noisy(300)
    firsts = np.arange(300) - window // 2
    expected = [
        np.nan if np.isnan(value) else np.nanmean(values[max(0, first) : first + window])
        for value, first in zip(values, firsts, strict=True)
    ]
    np.testing.assert_allclose(Series(values).moving_average(window), expected)


def test_the_drawn_average_is_the_moving_average_and_its_window_follows_the_zoom():
    series, axis = Series(noisy(50_000), least_window=10), positions(50_000)
    assert series.window_for(axis.columns(0.5, 50_000.5, 600).bounds) == 500
    close = axis.columns(9000, 9100, 600)
    x, y = series.average_line(close, 1)
    np.testing.assert_allclose(y, series.moving_average(10)[(x - 1).astype(int)])


def test_a_fixed_average_keeps_its_peak_when_thinned():
    series = Series(noisy(50_000), window=7)
    _, y = series.average_line(positions(50_000).columns(0.5, 50_000.5, 100), 1)
    assert np.nanmax(y) == np.nanmax(series.moving_average(7))


def test_the_average_breaks_at_a_long_rest():
    columns = Columns(np.arange(4), np.array([0.0, 1.5, 9]), np.array([1.0, 2.5, 10]))
    x, _ = Series(np.ones(3)).average_line(columns, 2)
    np.testing.assert_array_equal(x, [0.5, 2, np.nan, 9.5])


def test_binned_means():
    values = np.array([np.nan, np.nan, 1, 3, 5, np.nan])
    np.testing.assert_array_equal(binned_means(values, 3), [np.nan, 2, 5])


@pytest.mark.parametrize("surprising", [True, False])
def test_passages_are_those_of_a_plain_greedy_search(surprising):
    values, length = noisy(3000), 6
    sums = {i: values[i : i + length].sum() for i in range(len(values) - length + 1)}
    expected = []
    for start in sorted((i for i in sums if sums[i] == sums[i]), key=sums.get, reverse=surprising):
        if all(abs(start - other) >= length for other in expected):
            expected.append(start)
    found = rank_passages(Series(values), Ranking("passages", surprising, length), 20)
    assert [passage.start for passage in found] == expected[:20]
    assert found[0].mean == pytest.approx(sums[expected[0]] / length)


def test_there_is_no_passage_longer_than_what_was_scored():
    assert rank_passages(Series(np.ones(5)), Ranking(length=6)) == []
    assert rank_passages(Series(np.full(9, np.nan)), Ranking(length=2)) == []


def test_of_boxes_on_the_same_pixels_the_most_surprising_stays():
    boxes = np.array([[5, 2, 1, 3], [5, 2, 1, 3], [6, 2, 1, 3], [5, 2, 1, 3]], float)
    assert sorted(topmost(boxes, np.array([3, 30, 1, 7]))) == [1, 2]


def test_an_outlier_does_not_dim_the_colours():
    assert ColourScale.fitting(np.append(np.linspace(0, 4, 1000), 500))[:2] == (0, 4)


def test_the_protein_background_takes_the_neutral_shade():
    shades = ColourScale.of_proteins(1.5).shades(np.array([0, 4.19, 9]))
    assert shades.tolist() == [1, SHADES // 2, SHADES - 1]


@pytest.mark.parametrize("root", [False, True])
def test_ticks_stand_at_the_height_of_their_value(root):
    scale = HeightScale(23, root)
    ticks = scale.ticks(5)
    assert len(ticks) >= 3 and scale.heights(np.array([23.0]))[0] < 1
    for height, label in ticks:
        assert height == scale.heights(np.array([float(label)]))[0]


@pytest.mark.parametrize("length", [50, 934, 34_350])
def test_fitted_rows_hold_everything_and_line_up_the_repeat(length):
    columns, rows, cell = wrap(length, Size(640, 150), Size(8, 14), 28, 0, whole=True)
    assert columns % 28 == 0 and columns * rows >= length
    assert columns * cell.width <= 640.01 and rows * cell.height <= 150.01


def test_a_row_length_from_the_user_wins():
    assert wrap(1000, Size(640, 150), Size(8, 14), 28, 45, whole=False)[:2] == (45, 23)
