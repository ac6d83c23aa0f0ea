"""What the page is about, and the content that is worked out from it."""

from typing import NamedTuple, TypeAlias

from vmm_core.encodings.sequence import CodedSequence
from vmm_core.evaluation.inspection.captions import Caption, caption_of
from vmm_core.evaluation.inspection.piece import (
    Listing,
    PieceInspection,
    inspect_piece,
    is_piece,
    list_scores,
)
from vmm_core.evaluation.inspection.sequence import Choices, Inspection, inspect
from vmm_core.evaluation.scores import ScoreRun

Content: TypeAlias = Inspection | PieceInspection | Listing

_MANY = 50
_PASSES_FOR_REPEATS = 40


class Subject(NamedTuple):
    """All that the content of a view is worked out from."""

    selection: tuple[CodedSequence, ...]
    run: ScoreRun | None
    overlays: tuple[ScoreRun, ...]
    choices: Choices

    def work_out(self) -> tuple[Content, Caption]:
        selection, run, overlays, choices = self
        content: Content
        if len(selection) == 1:
            content = inspect(selection[0], run, overlays, choices)
        elif is_piece(selection):
            content = inspect_piece(selection, run, choices)
        else:
            content = list_scores(selection, run)
        return content, caption_of(selection, run)

    def size(self) -> int | None:
        """The symbols to go through, unless the sequences are too many to count at once."""
        if len(self.selection) > _MANY or (self.run and len(self.run.scores) > 10 * _MANY):
            return None
        passes = 1 + len(self.overlays)
        if len(self.selection) == 1 and self.selection[0].kind == "fasta":
            passes += _PASSES_FOR_REPEATS
        return sum(map(len, self.selection)) * passes
