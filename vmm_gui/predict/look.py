"""How the user chose to see results. The choices live in the options, so workspaces keep them."""

from typing import Final, NamedTuple

from vmm_core.encodings.sequence import Field
from vmm_core.evaluation.inspection.rulers import RulerName
from vmm_core.evaluation.inspection.sequence import Choices
from vmm_core.formats.document import Kind
from vmm_gui.state import AppState
from vmm_gui.theme import Theme

RULERS: Final[dict[str, RulerName]] = {
    "Bars": "bars",
    "Seconds": "seconds",
    "Position": "position",
}
FIELDS: Final[dict[str, Field | None]] = {
    "Colour: all": None,
    **{f"Colour: {field.name.lower()}": field for field in Field},
}
LONGEST_WINDOW: Final = 100_000
LONGEST_ROW: Final = 2000


class Look(NamedTuple):
    """Each field but the first two is an option, which each kind of data has for itself."""

    theme: Theme
    kind: Kind
    ruler: str = "Bars"
    field: str = "Colour: all"
    window: int = 0
    """Of the moving average. 0 suits the zoom."""
    root: bool = True
    entropy: bool = False
    context: bool = False
    symbols: bool = True
    """The piano roll, or the wrapped view."""
    row: int = 0
    """Symbols in a row of the wrapped view. 0 suits the width and any repeat."""
    whole: bool = False
    """Whether the wrapped view shrinks until it all fits."""
    smooth: bool = False

    @classmethod
    def read(cls, state: AppState, kind: Kind) -> "Look":
        protein = kind == "fasta"
        # Most bytes and most digits of a spelled note cost next to nothing, and a few cost much.
        skewed = kind == "bytes" or (kind == "midi" and state.encoding.name == "paper")
        usual = cls(state.theme, kind, root=skewed, whole=protein, smooth=protein)
        names = cls._fields[2:]
        return usual._replace(
            **{n: state.option(option_key(kind, n), getattr(usual, n)) for n in names}
        )

    @property
    def choices(self) -> Choices:
        window = min(self.window, LONGEST_WINDOW) if self.window > 0 else None
        return Choices(RULERS.get(self.ruler, "bars"), FIELDS.get(self.field), window)


def option_key(kind: Kind, name: str) -> str:
    return f"view/{kind}/{name}"
