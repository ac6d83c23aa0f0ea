"""Dressing Qt's widgets in a theme, the same on every system."""

from pathlib import Path

from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QApplication

from vmm_gui.examples import resource
from vmm_gui.theme import Theme

_TICKED = "#1c74c4"
"""One white tick serves both themes."""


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
    sheet = _controls(theme) + _roles(theme)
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


def _controls(theme: Theme) -> str:
    """Fusion derives its outlines by darkening, which loses them on a dark ground."""
    down, up, tick = (Path(resource(f"{name}.svg")).as_posix() for name in ("down", "up", "tick"))
    outline = mix(theme.grid, theme.muted, 0.35)
    face = mix(theme.window, "#ffffff", 0.06 if theme.dark else 0.75)
    hover = mix(face, theme.accent, 0.12)
    return f"""
        QLineEdit, QAbstractSpinBox, QComboBox, QPushButton, QToolButton {{
            border: 1px solid {outline}; border-radius: 4px; }}
        QLineEdit {{ background: {theme.plot}; padding: 2px 3px; }}
        QAbstractSpinBox {{ background: {theme.plot}; padding: 1px 0 1px 3px; }}
        QComboBox {{ background: {face}; padding: 3px 0 3px 6px; combobox-popup: 0; }}
        QPushButton {{ background: {face}; padding: 3px 12px; outline: none; }}
        QToolButton {{ background: {face}; padding: 1px 2px; }}
        QComboBox:hover, QPushButton:hover, QToolButton:hover {{ background: {hover}; }}
        QPushButton:pressed, QToolButton:pressed, QPushButton:checked, QToolButton:checked {{
            background: {mix(face, theme.accent, 0.28)}; }}
        QLineEdit:focus, QAbstractSpinBox:focus, QComboBox:focus, QPushButton:focus,
        QPushButton:default, QToolButton:focus {{ border-color: {theme.accent}; }}
        QLineEdit:disabled, QAbstractSpinBox:disabled, QComboBox:disabled, QPushButton:disabled,
        QToolButton:disabled {{ background: {theme.window}; border-color: {theme.grid}; }}
        QComboBox::drop-down {{ border: none; width: 18px; }}
        QComboBox QAbstractItemView {{ background: {theme.plot}; border: 1px solid {outline};
            outline: none; }}
        QComboBox QAbstractItemView::item {{ padding: 3px 4px; }}
        QComboBox QAbstractItemView::item:selected {{ background: {theme.accent};
            color: {theme.plot}; }}
        QAbstractSpinBox::up-button, QAbstractSpinBox::down-button {{ border: none; width: 15px; }}
        QAbstractSpinBox::up-button:hover, QAbstractSpinBox::down-button:hover {{
            background: {hover}; }}
        QComboBox::down-arrow, QAbstractSpinBox::down-arrow {{ image: url("{down}"); }}
        QAbstractSpinBox::up-arrow {{ image: url("{up}"); }}
        QAbstractSpinBox::up-arrow, QAbstractSpinBox::down-arrow {{ width: 10px; height: 10px; }}
        QToolButton[popupMode="2"] {{ padding-right: 14px; }}
        QToolButton::menu-indicator {{ image: url("{down}"); width: 10px; height: 10px;
            subcontrol-position: right center; right: 4px; }}
        QCheckBox::indicator, QMenu::indicator {{ width: 12px; height: 12px;
            background: {theme.plot}; border: 1px solid {theme.muted}; border-radius: 3px; }}
        QMenu::indicator:exclusive {{ border-radius: 7px; }}
        QCheckBox::indicator:checked, QMenu::indicator:checked {{ image: url("{tick}");
            background: {_TICKED}; border-color: {_TICKED}; }}
        QCheckBox::indicator:disabled, QMenu::indicator:disabled {{
            background: {theme.window}; border-color: {outline}; }}
        QCheckBox::indicator:checked:disabled {{ background: {outline}; }}
        QScrollBar {{ background: transparent; }}
        QScrollBar:vertical {{ width: 11px; }}
        QScrollBar:horizontal {{ height: 11px; }}
        QScrollBar::handle {{ background: {outline}; border-radius: 3px; margin: 2px; }}
        QScrollBar::handle:vertical {{ min-height: 28px; }}
        QScrollBar::handle:horizontal {{ min-width: 28px; }}
        QScrollBar::handle:hover {{ background: {theme.muted}; }}
        QScrollBar::add-line, QScrollBar::sub-line {{ width: 0; height: 0; }}
        QScrollBar::add-page, QScrollBar::sub-page {{ background: transparent; }}
        QAbstractScrollArea::corner {{ background: transparent; }}
        QMenu {{ background: {face}; border: 1px solid {outline}; padding: 4px; }}
        QMenu::item {{ padding: 4px 20px 4px 10px; border-radius: 3px; }}
        QMenu::item:selected {{ background: {mix(face, theme.accent, 0.25)}; color: {theme.text}; }}
        QMenu::item:disabled {{ background: transparent; color: {mix(theme.muted, face, 0.35)}; }}
        QMenu::separator {{ height: 1px; background: {theme.grid}; margin: 4px 6px; }}
        QMenu::indicator {{ left: 6px; }}
        QDialogButtonBox {{ dialogbuttonbox-buttons-have-icons: 0; }}
    """


def _roles(theme: Theme) -> str:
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
        QAbstractButton[role="link"]:disabled {{ color: {theme.muted}; background: transparent;
            border-color: transparent; }}
        QLabel[role="muted"] {{ color: {theme.muted}; }}
        QLabel[role="warning"] {{ color: {theme.warning}; }}
        QLabel[role="heading"] {{ font-weight: 600; }}
        QLabel[role="title"] {{ font-size: {points * 1.35:.0f}pt; font-weight: 600; }}
        QLabel[role="figure"] {{ font-size: {points * 2:.0f}pt; font-weight: 600; }}
    """
