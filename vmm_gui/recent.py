"""The files and folders that were opened last."""

import json
from collections.abc import Sequence

from vmm_gui.preferences import recall_text, remember

_KEPT = 10


def recent_files() -> list[tuple[str, str]]:
    """Each path with the format that it was opened as, the latest first."""
    try:
        return [(str(path), str(format)) for path, format in json.loads(recall_text("recent"))]
    except (ValueError, TypeError):
        return []


def add_recent(paths: Sequence[str], format: str = "auto") -> None:
    added = dict.fromkeys(paths[:_KEPT], format)
    older = [entry for entry in recent_files() if entry[0] not in added]
    remember("recent", json.dumps([*added.items(), *older][:_KEPT]))


def clear_recent() -> None:
    remember("recent", "")
