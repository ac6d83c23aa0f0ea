"""One sequence: its notes or residues, its plot, the cursor's panel and its passages."""

from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QWidget

from vmm_core.evaluation.inspection.axes import timeline_of
from vmm_core.evaluation.inspection.likeness import Likeness
from vmm_core.evaluation.inspection.passages import Unit
from vmm_core.evaluation.inspection.ranked import Row, rank_sequence
from vmm_core.evaluation.inspection.regions import Region, likeness_region, name_sources
from vmm_core.evaluation.inspection.sequence import Inspection
from vmm_gui.predict.background import Latest
from vmm_gui.predict.cursor_panel import CursorPanel
from vmm_gui.predict.look import Look
from vmm_gui.predict.navigator import Range
from vmm_gui.predict.passage_table import BAR_UNITS
from vmm_gui.predict.plot_view import FIGURE_WIDTH, PlotView
from vmm_gui.predict.sequence_plot import SequencePlot
from vmm_gui.predict.wrapped_view import WrappedFigure, WrappedView
from vmm_gui.state import AppState
from vmm_gui.theme import LIGHT

_NOUNS = {"fasta": "residues", "tokens": "tokens"}
_SURROUNDINGS = {"bars": 24.0, "seconds": 10.0, "position": 60.0}
"""The least that is shown around a place that the view jumps to."""


class SequenceView(PlotView):
    def __init__(self, state: AppState) -> None:
        super().__init__(state)
        self.shown: Inspection | None = None
        self.look = Look(state.theme, "midi")
        self.wrapped = WrappedView(self.navigator)
        self.plot = SequencePlot(self.navigator)
        self.cursor_panel = CursorPanel(state)
        self._figure: SequencePlot | None = None
        self._sources = Latest(state.jobs, "Finding what it resembles")
        self.lay_out([self.wrapped, self.plot], self.cursor_panel)
        self.wrapped.hide()
        self.share_height([0, 100])
        self.setFocusProxy(self.plot)
        self.navigator.cursor_moved.connect(self._show_cursor)
        self.passages.chosen.connect(self._jump)
        self.plot.region_picked.connect(self._jump_to_region)

    def display(self, inspection: Inspection, look: Look) -> None:
        """The zoom and the cursor stay where they are within one sequence, or one piece."""
        old, self.shown, self.look = self.shown, inspection, look
        sequence = inspection.sequence
        if inspection is not old:
            self.plot.stage.content = None
            self._move_over(old, inspection)
        wrapped = look.symbols and inspection.notes is None
        if wrapped == self.wrapped.isHidden():
            self.wrapped.setVisible(wrapped)
            self.share_height([42, 58] if wrapped else [0, 100])
        if inspection.notes is None:
            self.wrapped.display(inspection, look)
        self.plot.display(inspection, look)
        if inspection is old:
            return
        if self.navigator.cursor is None:
            self.navigator.cursor = inspection.highlight
            self.wrapped.reveal_cursor()
        self._show_cursor()
        protein = sequence.kind == "fasta"
        units: dict[str, Unit] = {_NOUNS.get(sequence.kind, "symbols"): "passages"}
        length = 8 if sequence.kind == "tokens" else 20
        if inspection.notes is not None:
            units, length = {**BAR_UNITS, "notes": "passages"}, 4
        rank = partial(rank_sequence, inspection)
        self.passages.display(rank, units, length, len(sequence), repeats=protein)
        self._sources.cancel()
        self._show_sources({})
        if inspection.likenesses:
            self._sources.run(partial(name_sources, inspection), self._show_sources)

    def go_to(self, seconds: float, selection: Range | None) -> None:
        """Show the note at a moment, and take over a selection that is given in seconds."""
        navigator, shown, place = self.navigator, self.shown, self.navigator.ruler.at_seconds
        assert shown is not None and shown.sequence.note_index is not None
        x = place(seconds)
        note = int(shown.sequence.note_index[navigator.axis.index_at(x)])
        navigator.set_cursor(shown.telling_symbol(note))
        navigator.select(selection and (place(selection[0]), place(selection[1])))
        navigator.frame(x, x, self._surroundings())

    def figure(self, title: tuple[str, str]) -> QWidget:
        assert self.shown is not None
        figure = self._figure = self._figure or SequencePlot(self.navigator, self, live=False)
        figure.title.lines, figure.matches.regions = title, self.plot.matches.regions
        figure.display(self.shown, self.look._replace(theme=LIGHT))
        return figure.set_up(FIGURE_WIDTH, 210 + 42 * sum(pane.stretch for pane in figure.panes))

    def wrapped_figure(self, title: tuple[str, str]) -> QWidget:
        assert self.wrapped.cells is not None
        cells = replace(self.wrapped.cells, look=self.wrapped.cells.look._replace(theme=LIGHT))
        return WrappedFigure(cells, self.wrapped.first_row, title, self)

    def _move_over(self, old: Inspection | None, new: Inspection) -> None:
        before, after = old.sequence if old else None, new.sequence
        if before is None or before.part is not after.part:
            self.wrapped.clear()
        if before is not None and before.part is after.part:
            self.navigator.carry_over(new.axis, same_symbols=before.encoding == after.encoding)
        elif (
            before
            and before.kind == after.kind == "midi"
            and timeline_of(before) is timeline_of(after)
        ):
            self.navigator.carry_over(new.axis, same_symbols=False)
        else:
            self.navigator.reset(new.axis)

    def _surroundings(self) -> float:
        spelled = self.shown is not None and self.shown.sequence.fields is not None
        name = self.navigator.ruler.name
        return _SURROUNDINGS[name] * (10 if spelled and name == "position" else 1)

    def _show_cursor(self) -> None:
        if self.shown is not None:
            self.cursor_panel.display(self.shown, self.navigator.cursor)

    def _show_sources(self, sources: dict[Likeness, tuple[str, ...]]) -> None:
        assert self.shown is not None
        self.plot.matches.regions = [likeness_region(x, sources) for x in self.shown.likenesses]
        self.plot.viewport().update()

    def _jump_to_region(self, region: Region) -> None:
        extent = self.navigator.axis.extent(region.start, region.stop)
        self._jump(Row((), extent, region.cursor, period=region.period))

    def _jump(self, row: Row) -> None:
        if row.period:
            self.wrapped.line_up(row.period)
        self.navigator.frame(*row.extent, self._surroundings())
        self.navigator.select(row.extent)
        self.wrapped.reveal_selection()
        self.navigator.set_cursor(row.cursor)
