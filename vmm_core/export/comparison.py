"""A comparison of algorithms as a table."""

from collections.abc import Iterable

from vmm_core.evaluation.comparison import Comparison, Row
from vmm_core.export.csv_file import Table


def comparison_table(comparison: Comparison, rows: Iterable[Row]) -> Table:
    """Some rows of a comparison, with each algorithm's mean loss and then each one's SEM."""
    names = [spec.algorithm for spec in comparison.request.specs]
    sems = (f"{name}_sem" for name in names)
    columns = ("level", "file", "sequence", *names, *sems, "winner", "runner_up", "not_scored")
    return Table(columns, (_cells(row, names) for row in rows))


def _cells(row: Row, names: list[str]) -> tuple[object, ...]:
    first, named = row.sequences[0], list(zip(names, row.cells, strict=True))
    return (
        row.level,
        first.file if row.level in ("sequence", "file") else None,
        first.name if row.level == "sequence" else None,
        *(cell.mean for cell in row.cells),
        *(cell.sem for cell in row.cells),
        *(" ".join(name for name, cell in named if cell.rank == rank) for rank in (1, 2)),
        " ".join(
            f"{name} ({len(row.sequences) - cell.scored}): {cell.error}"
            for name, cell in named
            if cell.error
        ),
    )
