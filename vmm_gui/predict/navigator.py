"""Where the user is along an axis: the range in view, the cursor and the selection."""

from typing import TypeAlias

from PySide6.QtCore import QObject, Signal

from vmm_core.evaluation.inspection.axes import Axis
from vmm_core.evaluation.inspection.rulers import Ruler

Range: TypeAlias = tuple[float, float]


class Navigator(QObject):
    """Read the attributes freely, and change them through the methods."""

    changed = Signal()
    cursor_moved = Signal()

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.axis = Axis(Ruler("position", "", 0.5, 1.5), 0)
        self.low, self.high = 0.5, 1.5
        self.cursor: int | None = None
        self.selection: Range | None = None
        self.playhead: float | None = None
        """In seconds."""
        self._anchor: int | None = None

    @property
    def ruler(self) -> Ruler:
        return self.axis.ruler

    @property
    def span(self) -> float:
        return self.high - self.low

    @property
    def zoomed(self) -> bool:
        return self.span < (self.ruler.high - self.ruler.low) * (1 - 1e-9)

    def reset(self, axis: Axis) -> None:
        self.axis, self.cursor, self.selection, self._anchor = axis, None, None, None
        self.fit()

    def carry_over(self, axis: Axis, *, same_symbols: bool) -> None:
        """Move to another axis of the same sequence or piece, and stay at the same place."""
        old, zoomed = self.axis, self.zoomed
        same_scale = old.ruler.name == axis.ruler.name and (same_symbols or axis.symbols)

        def convert(x: float) -> float:
            return x if same_scale else axis.ruler.at_seconds(old.ruler.seconds(x))

        self.axis, self._anchor = axis, None
        if self.cursor is not None and not same_symbols:
            x = convert(old.extent(self.cursor, self.cursor + 1)[0])
            self.cursor = axis.index_at(x) if axis.length else None
        if self.selection:
            self.selection = (convert(self.selection[0]), convert(self.selection[1]))
        if zoomed:
            self.show(convert(self.low), convert(self.high))
        else:
            self.fit()

    def show(self, low: float, high: float) -> None:
        """Come as near to this range as the ruler allows."""
        ruler = self.ruler
        span = min(max(high - low, ruler.least_span), ruler.high - ruler.low)
        self.low = min(max((low + high - span) / 2, ruler.low), ruler.high - span)
        self.high = self.low + span
        self.changed.emit()

    def fit(self) -> None:
        self.show(self.ruler.low, self.ruler.high)

    def pan(self, distance: float) -> None:
        self.show(self.low + distance, self.high + distance)

    def centre_on(self, x: float) -> None:
        self.pan(x - (self.low + self.high) / 2)

    def zoom(self, factor: float, about: float | None = None) -> None:
        """Magnify about a place, or else about the cursor if that is in view."""
        if about is None:
            about = self._cursor_in_view()
        if about is None:
            about = (self.low + self.high) / 2
        factor = min(factor, self.span / self.ruler.least_span)
        self.show(about - (about - self.low) / factor, about + (self.high - about) / factor)

    def frame(self, low: float, high: float, least: float = 0.0) -> None:
        """Show a range with its surroundings, which span at least `least`."""
        margin = max(0.5 * (high - low), (least - (high - low)) / 2)
        self.show(low - margin, high + margin)

    def set_cursor(self, index: int, *, extend: bool = False) -> None:
        """Move the cursor and keep it in view. `extend` selects from where it last stood still."""
        if not self.axis.length:
            return
        index = min(max(index, 0), self.axis.length - 1)
        if not extend:
            self._anchor = None
        else:
            if self._anchor is None:
                self._anchor = index if self.cursor is None else self.cursor
            first, last = sorted((self._anchor, index))
            self.selection = self.axis.extent(first, last + 1)
        self.cursor = index
        left, right = self.axis.extent(index, index + 1)
        if right <= self.low or left >= self.high:
            self.centre_on((left + right) / 2)
        self.changed.emit()
        self.cursor_moved.emit()

    def step(self, steps: int, *, extend: bool = False) -> None:
        """Move the cursor. If it is out of sight, it comes to the middle of the view first."""
        if self.cursor is None or self._cursor_in_view() is None:
            self.set_cursor(self.axis.index_at((self.low + self.high) / 2), extend=extend)
        else:
            self.set_cursor(self.cursor + steps, extend=extend)

    def select(self, selection: Range | None) -> None:
        self.selection, self._anchor = None, None
        if selection is not None:
            low, high = max(min(selection), self.ruler.low), min(max(selection), self.ruler.high)
            self.selection = (low, high) if low < high else None
        self.changed.emit()

    def set_playhead(self, seconds: float | None) -> None:
        """The view turns the page when the playhead runs off its right-hand end."""
        before, self.playhead = self.playhead, seconds
        if seconds is not None and before is not None:
            x = self.ruler.at_seconds(seconds)
            if self.ruler.at_seconds(before) <= self.high < x:
                self.show(x, x + self.span)
        self.changed.emit()

    def chosen_seconds(self) -> Range:
        """The time of the selection, or else of what is in view."""
        low, high = self.selection or (self.low, self.high)
        return self.ruler.seconds(low), self.ruler.seconds(high)

    def _cursor_in_view(self) -> float | None:
        if self.cursor is None:
            return None
        left, right = self.axis.extent(self.cursor, self.cursor + 1)
        visible = right > self.low and left < self.high
        return min(max((left + right) / 2, self.low), self.high) if visible else None
