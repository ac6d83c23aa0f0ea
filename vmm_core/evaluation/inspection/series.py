"""Values along a sequence, ready to be averaged and thinned out at any zoom. NaN is no value."""

import numpy as np

from vmm_core.arrays import Floats, Int64s
from vmm_core.evaluation.inspection.axes import Columns
from vmm_core.evaluation.inspection.rulers import round_up

_BLOCK = 64


class Envelope:
    """The least and the greatest value of each column, so that thinning hides no spike."""

    def __init__(self, values: Floats) -> None:
        self.values = values
        starts = np.arange(0, len(values), _BLOCK)
        self._lows: Floats = np.fmin.reduceat(values, starts)
        self._highs: Floats = np.fmax.reduceat(values, starts)
        self.top = float(np.fmax.reduce(self._highs, initial=0.0))

    def peak(self) -> int | None:
        """Where the greatest value is, if there is any."""
        if np.isnan(self._highs).all():
            return None
        start = _BLOCK * int(np.nanargmax(self._highs))
        return start + int(np.nanargmax(self.values[start : start + _BLOCK]))

    def lows(self, bounds: Int64s) -> Floats:
        return self._reduce(np.fmin, self._lows, bounds)

    def highs(self, bounds: Int64s) -> Floats:
        """The greatest value in each `[bounds[i], bounds[i + 1])`. The bounds must increase."""
        return self._reduce(np.fmax, self._highs, bounds)

    def _reduce(self, pick: np.ufunc, blocks: Floats, bounds: Int64s) -> Floats:
        if len(bounds) < 2:
            return np.empty(0)
        if bounds[-1] - bounds[0] < 4 * _BLOCK * len(bounds):
            return np.asarray(pick.reduceat(self.values[: bounds[-1]], bounds[:-1]))
        # Whole blocks are known already, which leaves a head and a tail of each column.
        start, stop = bounds[:-1], bounds[1:]
        first, last = -(-start // _BLOCK), stop // _BLOCK
        head_stop = np.minimum(first * _BLOCK, stop)
        tail_start = np.maximum(last * _BLOCK, start)
        offsets = np.arange(_BLOCK)
        heads = np.minimum(start[:, None] + offsets, np.maximum(head_stop - 1, start)[:, None])
        tails = np.minimum(tail_start[:, None] + offsets, stop[:, None] - 1)
        ends = pick.reduce(self.values[np.hstack((heads, tails))], axis=1)
        pairs = np.column_stack((first, last)).ravel()
        middles = pick.reduceat(np.append(blocks, np.nan), pairs)[::2]
        return np.asarray(pick(ends, np.where(first < last, middles, np.nan)))


class Series(Envelope):
    """An envelope that also gives the mean of any stretch in constant time.

    With a `window`, its moving average is fixed. Without one, it suits the zoom, down to
    `least_window`.
    """

    def __init__(self, values: Floats, window: int | None = None, least_window: int = 5) -> None:
        super().__init__(values)
        known = ~np.isnan(values)
        self._sums = np.zeros(len(values) + 1)
        self._counts = np.zeros(len(values) + 1, np.int32)
        np.cumsum(np.where(known, values, 0.0), out=self._sums[1:])
        np.cumsum(known, out=self._counts[1:])
        self.window, self.least_window = window, least_window
        self._average = None if window is None else Envelope(self.moving_average(window))

    def like(self, values: Floats) -> "Series":
        """Other values, averaged in the same way."""
        return Series(values, self.window, self.least_window)

    def means(self, start: Int64s, stop: Int64s) -> Floats:
        """The mean of the values in each `[start, stop)`, which may reach past the ends."""
        start, stop = np.clip(start, 0, len(self.values)), np.clip(stop, 0, len(self.values))
        counts = self._counts[stop] - self._counts[start]
        return ratio(self._sums[stop] - self._sums[start], counts)

    def full_sums(self, length: int) -> Floats:
        """The sum of the `length` values from each position on; NaN if any is missing."""
        full = self._counts[length:] - self._counts[:-length] == length
        return np.where(full, self._sums[length:] - self._sums[:-length], np.nan)

    def moving_average(self, window: int, start: int = 0, stop: int | None = None) -> Floats:
        """The mean of the `window` values centred on each position that has a value.

        >>> Series(np.array([np.nan, 1, 2, 6])).moving_average(3).tolist()
        [nan, 1.5, 3.0, 4.0]
        """
        own = self.values[start:stop]
        first = np.arange(start, start + len(own)) - window // 2
        return np.where(np.isnan(own), np.nan, self.means(first, first + window))

    def window_for(self, bounds: Int64s) -> int:
        """The window of the moving average while these columns are in view."""
        return self.window or int(round_up(max(self.least_window, (bounds[-1] - bounds[0]) / 100)))

    def average_line(self, columns: Columns, longest_rest: float) -> tuple[Floats, Floats]:
        """The points of the moving average. NaN breaks it at missing values and at long rests."""
        bounds = columns.bounds
        if self._average is not None:
            y = np.column_stack((self._average.lows(bounds), self._average.highs(bounds)))
        else:
            window = self.window_for(bounds)
            first = (bounds[:-1] + bounds[1:] - 1) // 2 - window // 2
            known = self._counts[bounds[1:]] > self._counts[bounds[:-1]]
            y = np.where(known, self.means(first, first + window), np.nan)[:, None]
        points = y.shape[1]
        rests = 1 + np.flatnonzero(columns.left[1:] - columns.right[:-1] > longest_rest)
        x = np.repeat(columns.centres, points)
        return np.insert(x, rests * points, np.nan), np.insert(y.ravel(), rests * points, np.nan)


def ratio(sums: Floats, counts: Int64s | Floats) -> Floats:
    """Each sum over its count, and NaN where the count is 0."""
    return np.asarray(np.divide(sums, counts, out=np.full(sums.shape, np.nan), where=counts > 0))


def binned_means(values: Floats, bins: int) -> Floats:
    """The means of at most `bins` equal stretches."""
    edges = np.linspace(0, len(values), min(bins, len(values)) + 1).astype(np.int64)
    return Series(values).means(edges[:-1], edges[1:])


def runs(mask: np.typing.NDArray[np.bool_]) -> list[tuple[int, int]]:
    """Each `[start, stop)` over which `mask` holds.

    >>> runs(np.array([True, False, True, True]))
    [(0, 1), (2, 4)]
    """
    edges = np.flatnonzero(np.diff(mask, prepend=False, append=False)).tolist()
    return list(zip(edges[::2], edges[1::2], strict=True))


def topmost(boxes: Floats, shades: Int64s) -> Int64s:
    """Of boxes (x, y, width, height) that cover the same pixels, the one of the highest shade."""
    x, y, width = np.clip(boxes[:, :3], 0, 2**14 - 1).astype(np.int64).T
    keys = ((x << 14 | y) << 14 | width) << 8 | shades
    order = np.argsort(keys)
    return np.asarray(order[np.diff(keys[order] >> 8, append=-1) != 0])
