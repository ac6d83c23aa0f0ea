"""Sequences by algorithms, with means by file and overall, as in the paper's Tables 3 and 4."""

import math
import statistics
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

from vmm_core.encodings.sequence import CodedSequence
from vmm_core.evaluation.scores import ScoreRequest, ScoreRun, SequenceScore
from vmm_core.formats.document import Document
from vmm_core.progress import check_cancelled

Level = Literal["sequence", "file", "all files", "all sequences"]


class Cell(NamedTuple):
    """One algorithm's mean loss in one row. It is NaN if nothing was scored."""

    mean: float
    sem: float
    scored: int
    """How many of the row's sequences the mean covers."""
    error: str | None
    """Why a sequence was not scored."""
    rank: int = 0
    """1 for the winner, 2 for the runner-up, and otherwise 0."""


@dataclass(frozen=True, eq=False)
class Row:
    level: Level
    sequences: tuple[CodedSequence, ...]
    cells: tuple[Cell, ...]
    members: tuple["Row", ...] = ()
    """The rows of a file's sequences."""
    scores: tuple[SequenceScore, ...] = ()
    """What lies behind the cells of a sequence."""


@dataclass(frozen=True, eq=False)
class Comparison:
    request: ScoreRequest
    files: tuple[Row, ...]
    """A row for each file. That of a file with one sequence is the sequence's own."""
    overall: tuple[Row, ...]
    """The mean of the files' means, as in the paper, and that of the sequences where it differs."""

    def request_for(self, row: Row, column: int) -> ScoreRequest:
        """The least request that gives a cell's numbers again."""
        request = self.request
        # Which sequences share a fold depends on all of them.
        sequences = request.sequences if request.protocol.name == "sequences" else row.sequences
        return replace(request, sequences=sequences, specs=(request.specs[column],))


def compare(run: ScoreRun) -> Comparison:
    width = len(run.request.specs)
    groups: dict[Document, list[Row]] = defaultdict(list)
    for number, sequence in enumerate(run.request.sequences):
        check_cancelled()
        scores = run.scores[number * width : (number + 1) * width]
        cells = [Cell(s.log_loss, math.nan, int(s.scored > 0), s.error) for s in scores]
        groups[sequence.document].append(Row("sequence", (sequence,), _ranked(cells), (), scores))
    files = tuple(
        replace(_averaged("file", rows), members=tuple(rows)) if len(rows) > 1 else rows[0]
        for rows in groups.values()
    )
    overall = []
    if len(files) > 1:
        if len(files) < len(run.request.sequences):
            overall.append(_averaged("all files", files))
        overall.append(_averaged("all sequences", [r for rows in groups.values() for r in rows]))
    return Comparison(run.request, files, tuple(overall))


def _averaged(level: Level, rows: Sequence[Row]) -> Row:
    cells = [_mean(column) for column in zip(*(row.cells for row in rows), strict=True)]
    return Row(level, tuple(s for row in rows for s in row.sequences), _ranked(cells))


def _mean(cells: Sequence[Cell]) -> Cell:
    means = [cell.mean for cell in cells if cell.scored]
    mean = statistics.fmean(means) if means else math.nan
    sem = statistics.stdev(means) / math.sqrt(len(means)) if len(means) > 1 else math.nan
    error = next((cell.error for cell in cells if cell.error), None)
    return Cell(mean, sem, sum(cell.scored for cell in cells), error)


def _ranked(cells: Sequence[Cell]) -> tuple[Cell, ...]:
    """Equal means share a rank. A mean over fewer sequences than another's is not comparable."""
    most = max(cell.scored for cell in cells)
    rivals = [cell.mean for cell in cells if cell.scored == most > 0]
    places = sorted(set(rivals))[:2] if len(rivals) > 1 else []
    return tuple(
        cell._replace(rank=places.index(cell.mean) + 1)
        if cell.scored == most and cell.mean in places
        else cell
        for cell in cells
    )
