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
    hover = mix(theme.window, theme.accent, 0.12)
    return f"""
        QToolTip {{ color: {theme.text}; background: {theme.plot};
            border: 1px solid {theme.grid}; padding: 4px; }}
        QSplitter::handle {{ background: {theme.grid}; }}
        QStatusBar {{ border-top: 1px solid {theme.grid}; }}
        QStatusBar::item {{ border: none; }}
        QTabBar#pages::tab {{ padding: 7px 18px; border: none; color: {theme.muted};
            border-bottom: 2px solid transparent; font-weight: 600; }}
        QTabBar#pages::tab:hover, QTabBar#pages::tab:selected:focus {{ background: {hover}; }}
        QTabBar#pages::tab:selected {{ color: {theme.text}; border-color: {theme.accent}; }}
        QFrame[role="rule"] {{ background: {theme.grid}; border: none; }}
        QFrame[role="banner"] {{ background: {mix(theme.plot, theme.warning, 0.14)};
            border-bottom: 1px solid {theme.warning}; }}
        QFrame[role="drop"] {{ background: {theme.plot}; border-radius: 10px;
            border: 2px dashed {mix(theme.grid, theme.muted, 0.3)}; }}
        QHeaderView::section {{ background: {theme.window}; color: {theme.muted}; border: none;
            border-bottom: 1px solid {theme.grid}; padding: 4px 6px; }}
        QProgressBar {{ background: {theme.grid}; border: none; border-radius: 3px;
            max-height: 6px; }}
        QProgressBar::chunk {{ background: {theme.accent}; border-radius: 3px; }}
        QPushButton[role="primary"] {{ background: {theme.accent}; color: {theme.plot};
            border: 2px solid transparent; border-radius: 5px; padding: 5px 16px;
            font-weight: 600; outline: none; }}
        QPushButton[role="primary"]:hover {{ background: {mix(theme.accent, theme.text, 0.2)}; }}
        QPushButton[role="primary"]:pressed {{ background: {mix(theme.accent, theme.text, 0.4)}; }}
        QPushButton[role="primary"]:focus {{ border-color: {theme.text}; }}
        QPushButton[role="primary"]:disabled {{ background: {theme.grid}; color: {theme.muted}; }}
        QPushButton[role="card"] {{ background: {theme.plot}; border: 1px solid {theme.grid};
            border-radius: 8px; outline: none; }}
        QPushButton[role="card"]:hover, QPushButton[role="card"]:focus {{
            border-color: {theme.accent}; background: {mix(theme.plot, theme.accent, 0.07)}; }}
        QAbstractButton[role="link"] {{ color: {theme.accent}; background: transparent;
            border: 1px solid transparent; border-radius: 3px; padding: 1px 3px; outline: none; }}
        QAbstractButton[role="link"]:hover, QAbstractButton[role="link"]:checked {{
            background: {hover}; }}
        QAbstractButton[role="link"]:focus {{ border-color: {theme.accent}; }}
        QAbstractButton[role="link"]:disabled {{ color: {theme.muted}; }}
        QLabel[role="muted"] {{ color: {theme.muted}; }}
        QLabel[role="warning"] {{ color: {theme.warning}; }}
        QLabel[role="heading"] {{ font-weight: 600; }}
        QLabel[role="title"] {{ font-size: {points * 1.35:.0f}pt; font-weight: 600; }}
        QLabel[role="figure"] {{ font-size: {points * 2:.0f}pt; font-weight: 600; }}
    """
