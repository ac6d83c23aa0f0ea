"""Dressing Qt's widgets in a theme, the same on every system."""

from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QApplication

from vmm_gui.theme import Theme


def mix(first: str, second: str, share: float) -> str:
    """The colour that lies `share` of the way from the first to the second.

    >>> mix("#000000", "#204060", 0.5)
    '#102030'
    """
    a, b = (bytes.fromhex(colour[1:]) for colour in (first, second))
    return "#" + bytes(round(x + (y - x) * share) for x, y in zip(a, b, strict=True)).hex()


def apply_theme(theme: Theme) -> None:
    application = QApplication.instance()
    assert isinstance(application, QApplication)
    sheet = _style_sheet(theme)
    if application.styleSheet() != sheet:
        if not application.styleSheet():
            application.setStyle("Fusion")
        application.setPalette(_palette(theme))
        application.setStyleSheet(sheet)


def _palette(theme: Theme) -> QPalette:
    role = QPalette.ColorRole
    button = mix(theme.window, "#ffffff", 0.08 if theme.dark else 0.7)
    palette = QPalette(QColor(button), QColor(theme.window))
    colours = {
        theme.plot: (role.Base, role.ToolTipBase),
        theme.text: (role.Text, role.WindowText, role.ButtonText, role.ToolTipText),
        theme.muted: (role.PlaceholderText,),
        theme.accent: (role.Highlight, role.Link, role.LinkVisited, role.Accent),
        theme.grid: (role.Mid,),
        mix(theme.plot, theme.window, 0.55): (role.AlternateBase,),
    }
    for colour, roles in colours.items():
        for each in roles:
            palette.setColor(each, QColor(colour))
    palette.setColor(role.HighlightedText, QColor(theme.plot))
    faded = QColor(mix(theme.muted, theme.window, 0.35))
    for each in (role.Text, role.WindowText, role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, each, faded)
    return palette


def _style_sheet(theme: Theme) -> str:
    points = QApplication.font().pointSizeF()
    return f"""
        QLabel[role="muted"] {{ color: {theme.muted}; }}
        QLabel[role="warning"] {{ color: {theme.warning}; }}
        QLabel[role="heading"] {{ font-weight: 600; }}
        QLabel[role="title"] {{ font-size: {points * 1.35:.0f}pt; font-weight: 600; }}
        QLabel[role="figure"] {{ font-size: {points * 2:.0f}pt; font-weight: 600; }}
    """
