"""Leaving items out, one reason at a time, while keeping count."""

from collections import Counter
from collections.abc import Callable, Collection, Hashable, Iterable, Sequence
from typing import NamedTuple

from vmm_core.evaluation.classification.dataset import Census, Dropped
from vmm_core.evaluation.classification.items import Item, count_items
from vmm_core.formats.document import Document, Kind
from vmm_core.progress import check_cancelled


class Entry(NamedTuple):
    """An item with what is known of it."""

    item: Item
    label: str = ""
    group: str = "all"
    family: str = ""
    """Its family or superfamily, where those are held out."""


class Sieve:
    """The entries that are still in, and the account of the rest."""

    def __init__(self, documents: Sequence[Document], kind: Kind, entries: Iterable[Entry]) -> None:
        self.entries = list(entries)
        unread = sum(d.skipped for d in documents if d.kind == kind != "midi")
        foreign = sum(count_items(d) for d in documents if d.kind != kind)
        self._found = len(self.entries) + unread + foreign
        self._dropped = [
            Dropped("skipped on import", unread),
            Dropped("in another kind of file", foreign),
        ]
        self.keep("with no symbol to score", lambda entry: entry.item.codes.max() >= 0)

    @property
    def census(self) -> Census:
        return Census(self._found, tuple(dropped for dropped in self._dropped if dropped.items))

    def keep(self, reason: str, wanted: Callable[[Entry], object]) -> None:
        """Leave out the entries that are not wanted."""
        check_cancelled()
        before, labels = len(self.entries), self.labels()
        self.entries = list(filter(wanted, self.entries))
        lost = len(labels - self.labels())
        self._dropped.append(Dropped(reason, before - len(self.entries), lost))

    def labels(self) -> set[str]:
        return {entry.label for entry in self.entries} - {""}

    def keep_distinct(self) -> None:
        """Of identical items, keep the first."""
        first: dict[Hashable, Entry] = {}
        self.keep(
            "identical to an earlier one",
            lambda entry: first.setdefault(content(entry.item), entry) is entry,
        )

    def keep_classes_of(
        self, least: int, elsewhere: Iterable[Entry], spared: Collection[str]
    ) -> None:
        """Keep the classes with so many members, here and `elsewhere` together."""
        sizes = Counter(entry.label for entry in (*self.entries, *elsewhere))
        kept = {label for label, size in sizes.items() if size >= least}.union(spared)
        self.keep(f"in classes of fewer than {least}", lambda entry: entry.label in kept)

    def keep_varied(
        self, reason: str, within: Callable[[Entry], str], what: Callable[[Entry], str]
    ) -> None:
        """Keep the sets, as named by `within`, that hold two different values of `what`."""
        pairs = {(within(entry), what(entry)) for entry in self.entries}
        variety = Counter(name for name, _ in pairs)
        self.keep(reason, lambda entry: variety[within(entry)] > 1)


def content(item: Item) -> Hashable:
    """A key that is equal for items that no model can tell apart."""
    return item.codes.tobytes()
