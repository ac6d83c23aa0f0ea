"""Telling the residues in the body of a FASTA record from the prose that people leave there.

Any English word spells a peptide, so a line is judged by its shape (punctuation, the length and
case of its words, whether they can be pronounced) and by how it fits the lines before it.
"""

import re
from dataclasses import dataclass, field
from itertools import pairwise

_LONGEST_WORD = 20
_GAPS = "-.~\u2010\u2011\u2012\u2013\u2014\u2212\u2026"
_NO_GAPS = str.maketrans("", "", _GAPS)
_WORDS = re.compile(r"[A-Za-z*?]+")
_PUNCTUATION = re.compile(r"[^A-Za-z*?0-9\s]")
_LONG_RUN = re.compile(r"[A-Za-z*?]{21}")
_COMMON_WORDS = """
the and are was were this that these there with from have has here see end all new next last
file files data note notes set sets test train training page part list class family families
chain chains alpha beta gamma heavy light type types fragment partial reviewed checked
protein proteins sequence sequences domain domains fold folds group other others done eof
"""
_COMMON = frozenset(_COMMON_WORDS.split())


def residues_of(line: str) -> str:
    """The letters of a line, in their own case. A `?` is an unknown residue."""
    return "".join(_WORDS.findall(line)).replace("?", "X")


def stray_characters(line: str) -> str:
    """What a line holds besides letters, gaps, numbers and spaces."""
    return "".join(_PUNCTUATION.findall(line.translate(_NO_GAPS)))


@dataclass
class Body:
    """The residue lines of a record so far, against which the next line is judged."""

    lines: list[str] = field(default_factory=list)
    width: int = 0
    """The length of the first line, with its gaps."""
    last_width: int = 0
    spaced: bool = False
    """Whether some line has spaces among its residues."""
    double_spaced: bool = False
    after_blank: bool = False
    after_prose: bool = False

    def add(self, line: str) -> None:
        self.double_spaced |= self.after_blank and bool(self.lines)
        self.spaced |= len(_WORDS.findall(line.translate(_NO_GAPS))) > 1
        self.last_width = sum(1 for _ in re.finditer(r"[^\s0-9]", line))
        self.width = self.width or self.last_width
        self.lines.append(residues_of(line))
        self.after_blank = self.after_prose = False

    @property
    def finished(self) -> bool:
        """Whether the last line looks like the end of a record: short, or closed by a stop."""
        if not self.lines:
            return False
        if self.lines[-1].endswith("*") and self.last_width != 0 and len(self.lines) == 1:
            return True
        if len(self.lines) == 1:
            return self.width % 10 != 0 or self.width > 120
        return self.last_width < self.width

    def is_prose(self, line: str) -> bool:
        """Whether a line, which is neither blank nor a comment, is text and not residues."""
        bare = line.translate(_NO_GAPS)
        words = [word for found in _WORDS.findall(bare) if (word := found.strip("*?"))]
        strays = stray_characters(line)
        if not words:
            return bool(strays) or (self.finished and "?" in line)
        if _LONG_RUN.search(bare):
            return _surrounded_by_prose(words, strays)
        if _in_blocks(words) and len(strays) <= 1:
            return False
        if strays:
            return not (len(strays) == 1 and self._continues(line, words))
        if len(words) == 1:
            return self._is_word(line, words[0])
        return self._is_phrase(words)

    def _continues(self, line: str, words: list[str]) -> bool:
        """Whether a short line with one stray character still belongs to the residues."""
        letters = "".join(words)
        in_place = not (self.finished or self.after_blank or self.after_prose)
        alike = letters.isupper() if not self.lines else not self._other_case(letters)
        return in_place and alike and len(line.split()) == 1 and not _is_wordy(words[0])

    def _is_word(self, line: str, word: str) -> bool:
        if not self.lines:
            return False
        apart = self.after_blank and not self.double_spaced
        if self.after_prose:
            return self.finished or _is_wordy(word) or self._other_case(word)
        if re.search(r"[A-Za-z] ?[0-9]", line) and not self.lines[0].isalpha() ^ True:
            if _is_wordy(word) and (self.finished or apart or self._other_case(word)):
                return True
        if self._other_case(word) and _pronounceable([word]):
            return self.finished or apart or (word.istitle() and _is_wordy(word) and len(word) > 3)
        if self.finished and word.lower() in _COMMON:
            return True
        return self.finished and apart and len(word) > 3 and _pronounceable([word])

    def _is_phrase(self, words: list[str]) -> bool:
        letters = "".join(words)
        if len(letters) == len(words) or set(letters.upper()) <= set("ACGTUNX"):
            return False
        if self.after_prose and self.finished:
            return True
        wordy = sum(len(word) for word in words if _is_wordy(word))
        if self.lines and not self.spaced:
            apart = self.finished or (self.after_blank and not self.double_spaced)
            if self._other_case(letters) and (apart or wordy or _pronounceable(words)):
                return True
            if (apart and wordy) or (len(letters) >= 8 and _pronounceable(words)):
                return True
        return wordy >= max(6, 0.4 * len(letters))

    def _other_case(self, letters: str) -> bool:
        """Whether the record is in one case so far, and these letters are not."""
        ends = self.lines[0] + self.lines[-1]
        return (ends.isupper() and not letters.isupper()) or (
            ends.islower() and not letters.islower()
        )


def _surrounded_by_prose(words: list[str], strays: str) -> bool:
    """Whether a long run of letters is only part of a sentence or an address."""
    short = [word for word in words if len(word) <= _LONGEST_WORD]
    return len(strays) + sum(map(_is_wordy, short)) >= 2 and sum(map(_is_wordy, short)) >= 1


def _in_blocks(words: list[str]) -> bool:
    """Whether the words are residues in blocks of ten."""
    whole = words[:-1]
    if not whole or any(len(word) != 10 for word in whole) or len(words[-1]) > 10:
        return False
    return len(whole) > 1 or not _is_wordy(whole[0])


def _is_wordy(word: str) -> bool:
    """Whether a word is common, or can be pronounced and has what residues seldom have."""
    lower = word.lower()
    if lower in _COMMON or lower in ("of", "to", "on", "or", "by"):
        return True
    unusual = word.istitle() or any(letter in lower for letter in "bjou")
    return len(word) > 2 and unusual and _pronounceable([word])


def _pronounceable(words: list[str]) -> bool:
    text = " ".join(word for word in words if len(word) > 1).lower()
    vowels = sum(map(text.count, "aeiouy"))
    if vowels < 0.2 * len(text) or any(a == b for a, b in pairwise(text) if a in "hjkqwxy"):
        return False
    return not re.search(r"[^aeiouy ]{5}|\b[^aeiouy ]+\b|q[^u]|[jvx][^aeiouyptc ]", text)
