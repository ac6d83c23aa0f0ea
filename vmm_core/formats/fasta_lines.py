"""Telling the residues in the body of a FASTA record from the prose that people leave there.

Any English word spells a peptide, so a line is weighed. The evidence, in bits, is how English its
letters are, and each way in which it departs from the record's other lines.
"""

import re
from typing import Final

from vmm_core.formats.english import english_bits

PROSE_BITS: Final = 12
"""A line with this much evidence is prose."""
DOUBTFUL_BITS: Final = 9
"""A line with this much is kept, and pointed out."""

_NO_GAPS = str.maketrans("", "", "-.~\u2010\u2011\u2012\u2013\u2014\u2212\u2026")
_LETTERS = re.compile(r"[A-Za-z]+")
_NOT_RESIDUES = re.compile(r"[^A-Za-z*?]+")
_NOT_COLUMNS = re.compile(r"[\s0-9]+")
_STRAYS = re.compile(r"[^A-Za-z*?0-9\s]")
_LONGEST_WORD = 20
_BLOCK = 10
_DECISIVE_BITS = 14
_CERTAIN = 100.0
_NUCLEOTIDES = frozenset("ACGTUNacgtun")
_PLACEHOLDERS = frozenset(("None", "nan", "null", "NULL", "N/A", "n/a", "unavailable", "missing"))
_HEADINGS = re.compile(
    r"the|and|end|eof|see|page|part|file|data|sets?|test|train(ing)?|notes?|class|famil(y|ies)"
    r"|alpha|beta|heavy|light|chains?|fragment|partial|proteins?|sequences?|domains?|\w{3,}ases"
    r"|aa|kda|thanks",
    re.IGNORECASE,
)


def stray_characters(line: str) -> str:
    """What a line holds besides letters, gaps, numbers and spaces."""
    return "".join(_STRAYS.findall(line.translate(_NO_GAPS)))


class Body:
    """The residue lines of a record so far, against which the next line is weighed."""

    def __init__(self, text: str = "") -> None:
        """`text` is the whole body, whose long runs of letters show the record's case."""
        self.lines: list[str] = []
        self.after_blank = False
        self.after_prose = False
        self._widths: list[int] = []
        runs = re.findall(r"[A-Za-z]{21,}", text[:2000])
        self._sample = "".join(runs)
        self._ragged = len(set(map(len, runs))) > 3
        self._spaced = self._numbered = self._double_spaced = False

    def add(self, line: str) -> None:
        """Take a line as residues. A `?` is an unknown one."""
        residues = _NOT_RESIDUES.sub("", line).replace("?", "X")
        width = len(_NOT_COLUMNS.sub("", line))
        if not width:
            return
        if self.lines:
            self._ragged |= self._widths[-1] != self._widths[0] or width > self._widths[0]
            self._double_spaced |= self.after_blank
        self._spaced |= len(_LETTERS.findall(line.translate(_NO_GAPS))) > 1
        self._numbered |= any(digit in line for digit in "0123456789")
        self._sample = self._sample or residues
        self._widths.append(width)
        self.lines.append(residues)
        self.after_blank = self.after_prose = False

    @property
    def finished(self) -> bool:
        """Whether the last line ends the record, by being short of an even wrap."""
        if len(self.lines) == 1:
            return self._widths[0] % _BLOCK != 0
        return bool(self.lines) and not self._ragged and self._widths[-1] < self._widths[0]

    def evidence(self, line: str) -> float:
        """The bits that speak for a line being prose. It is neither blank nor a comment."""
        bare = line.translate(_NO_GAPS).rstrip(",;")
        words: list[str] = _LETTERS.findall(bare)
        strays = len(_STRAYS.findall(bare))
        if not words:
            # Rules, such as ===== or *****, and text in other scripts.
            return _CERTAIN if strays or (self.finished and "**" in line) else 0.0
        if not self.lines and line in _PLACEHOLDERS:
            return _CERTAIN
        if "://" in line:
            return _CERTAIN
        if any(len(word) > _LONGEST_WORD for word in words):
            return self._beside_long_run(words, strays)
        if not strays and (_in_blocks(words) or self._is_plain(line, words)):
            return 0.0
        heading = 6 * any(_HEADINGS.fullmatch(word) for word in words) * (not self._spaced)
        cues = heading + 8 * strays + self._style_bits(line, words) + self._place_bits()
        # Names and abbreviations are not English, so enough cues decide alone.
        return cues if cues >= _DECISIVE_BITS else cues + english_bits(words)

    def _beside_long_run(self, words: list[str], strays: int) -> float:
        """A long run of letters is residues, unless it stands in a sentence or an address."""
        short = [word for word in words if len(word) <= _LONGEST_WORD]
        if not short:
            return 0.0
        return english_bits(short) + 3 * min(strays, 3) + 6 * self._other_case("".join(short))

    def _is_plain(self, line: str, words: list[str]) -> bool:
        """Whether a line is residues however English it looks."""
        letters = "".join(words)
        if self._new_numbers(line):
            return False
        if len(words) > 1:
            return len(letters) == len(words) or (len(letters) > 5 and {*letters} <= _NUCLEOTIDES)
        if self._other_case(letters) or self.after_prose:
            return False
        if not self.lines:
            return True
        full = len(line) == self._widths[0] == self._widths[-1]
        return full or len(letters) < 3 or not self._place_bits()

    def _style_bits(self, line: str, words: list[str]) -> int:
        titled = any(len(word) > 2 and word.istitle() for word in words)
        spaces = len(words) > 1 and bool(self._sample) and not self._spaced
        other_case = self._other_case("".join(words))
        return (
            4 * (len(words) > 1)
            + 3 * spaces
            + 4 * other_case
            + titled * (8 if other_case else 0 if self._sample else 4)
            + self._new_numbers(line) * (8 if re.search("[A-Za-z_][0-9]", line) else 4)
        )

    def _place_bits(self) -> int:
        # One line alone shows no wrap, unless it is too long to be wrapped.
        sure = len(self.lines) > 1 or (self.finished and self._widths[0] > 80)
        apart = self.after_blank and bool(self.lines) and not self._double_spaced
        return self.finished * (7 if sure else 2) + 4 * apart + 6 * self.after_prose

    def _new_numbers(self, line: str) -> bool:
        return bool(self.lines and not self._numbered and re.search("[0-9]", line))

    def _other_case(self, letters: str) -> bool:
        """Whether the record is in one case, and these letters are not."""
        if self._sample.isupper():
            return not letters.isupper()
        return self._sample.islower() and not letters.islower()


def _in_blocks(words: list[str]) -> bool:
    """Whether the words are residues in blocks of ten, as GenBank and UniProt print them."""
    *whole, last = words
    even = bool(whole) and all(len(word) == _BLOCK for word in whole) and len(last) <= _BLOCK
    return even and (len(whole) > 1 or english_bits(words) < PROSE_BITS)
