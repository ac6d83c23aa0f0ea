"""The colours of the light and dark themes. Hues stay apart for colour-blind readers."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Theme:
    """Colours as #rrggbb."""

    dark: bool
    window: str
    plot: str
    """The background of plots, lists and tables."""
    text: str
    muted: str
    grid: str
    accent: str
    warning: str
    training: str
    """Whatever was learned from and not scored."""
    series: tuple[str, ...]
    """For runs that share a plot."""
    loss: tuple[str, ...]
    """A ramp from predictable to surprising, along which contrast with `plot` grows."""


LIGHT = Theme(
    dark=False,
    window="#f3f4f6",
    plot="#ffffff",
    text="#1c2128",
    muted="#5d6672",
    grid="#d9dde3",
    accent="#0b67b2",
    warning="#b34700",
    training="#c5cad1",
    series=("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#6b5bd2"),
    loss=("#9fd0e6", "#f3d77a", "#f08a3c", "#c42a4b", "#4b0c5e"),
)

DARK = Theme(
    dark=True,
    window="#23272e",
    plot="#181b20",
    text="#e4e7eb",
    muted="#9ba4b0",
    grid="#3a414b",
    accent="#5aaef0",
    warning="#ffab66",
    training="#4a515c",
    series=("#56b4e9", "#f08a3c", "#35c9a0", "#e08fbd", "#f0e442", "#8f9bff", "#d0d4da"),
    loss=("#2b5578", "#7a4f9e", "#d5527a", "#f99a45", "#fcf3a0"),
)
