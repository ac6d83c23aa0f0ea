"""Bytes to text, whichever program saved them."""

import codecs
import re

from vmm_core.errors import InputError
from vmm_core.formats.report import Report

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_SAMPLE = 4096
_WESTERN_PAGES = ("cp1252", "mac_roman", "cp850", "cp1250")
_OTHER_PAGES = ["cp1251", "koi8_r", "cp1253", "cp1255", "cp1256", "cp932", "gbk", "cp949", "big5"]
_USUAL_LOWER = "àáâãäåæçèéêëíîïñóôõöøùúûüßłąęśćżźńčřěšžůőű"
_USUAL = frozenset(_USUAL_LOWER + "ÀÁÄÅÇÈÉÑÓÖØÜŁŠŽČ©®°±µ×–—‘’“”…€\xa0")  # noqa: RUF001
_MISPLACED = re.compile(r"[a-z][ÀÁÄÅÇÈÉÑÓÖØÜŁŠŽČ]|[a-z][‘“”…€©®°±×][a-z]")  # noqa: RUF001

_LINE_ENDS = re.compile("\r+\n|[\r\v\f\x1a\x85\u2028\u2029]")
_ODD_SPACES = re.compile("[\xa0\u2000-\u200a\u202f\u205f\u3000]")
_INVISIBLE = re.compile("[\xad\u200b\u200e\u200f\u2060\ufeff]")


def decode(data: bytes, report: Report) -> str:
    """The text of a file, with plain line feeds and plain spaces and no invisible marks."""
    text = _tidied(_decoded(data, report)).rstrip("\0\n")
    if (at := text.find("\0")) >= 0:
        line = text.count("\n", 0, at) + 1
        raise InputError(f"line {line:,} holds binary data, or text in a second encoding")
    return text


def peek(head: bytes) -> str | None:
    """Roughly the text with which a file starts, or None if it is binary."""
    text = _tidied(head.decode(_wide_encoding(head) or "utf-8", "replace")).rstrip("\0")
    return None if "\0" in text else text


def _decoded(data: bytes, report: Report) -> str:
    if encoding := _wide_encoding(data):
        if not data.startswith(tuple(mark for mark, _ in _MARKS)):
            report.add("guessed", f"The text was read as {encoding.upper()}")
        try:
            return data.decode(encoding)
        except UnicodeDecodeError as error:
            raise InputError(
                f"its {encoding.upper()} text is damaged or cut off at byte {error.start + 1:,}"
            ) from None
    try:
        return data.decode()
    except UnicodeDecodeError:
        # Joined files may mix UTF-8 with a code page, so each line is decoded apart.
        lines = data.splitlines()
        page = guess_code_page(lines)
        report.add("guessed", f"Text that is not UTF-8 was read in the code page {page}")
        return "\n".join(decode_line(line, page) for line in lines)


def _wide_encoding(data: bytes) -> str | None:
    """UTF-16 or UTF-32, told by a byte-order mark or else by where the zero bytes fall."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[0:_SAMPLE:2], data[1:_SAMPLE:2]
    for low, high, encoding in ((even, odd, "utf-16-le"), (odd, even, "utf-16-be")):
        if high.count(0) > len(high) / 2 and low.count(0) <= len(low) // 50:
            return encoding
    return None


def _tidied(text: str) -> str:
    if text.isascii() and not any(end in text for end in "\r\v\f\x1a"):
        return text
    if "\r\r\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    text = _LINE_ENDS.sub("\n", text)
    if text.isascii():
        return text
    # A mark before a header is where two files were joined, perhaps without a line end.
    text = re.sub("(?<=[^\n])\ufeff>", "\n>", text)
    return _INVISIBLE.sub("", _ODD_SPACES.sub(" ", text))


def decode_line(line: bytes, page: str) -> str:
    """UTF-8 where it is valid, and otherwise the code page."""
    try:
        return line.decode()
    except UnicodeDecodeError:
        return line.removeprefix(codecs.BOM_UTF8).decode(page, "replace")


def guess_code_page(lines: list[bytes]) -> str:
    """The likeliest code page of those lines that are not UTF-8."""
    legacy = (line for line in lines if not line.isascii() and not _is_utf8(line))
    sample = b"\n".join(dict.fromkeys(legacy))[: 4 * _SAMPLE]
    runs = re.findall(rb"[\x80-\xff]+", sample)
    western = max(_WESTERN_PAGES, key=lambda page: _plausibility(sample.decode(page, "replace")))
    # Accents stand alone among plain letters. Other scripts come in runs.
    if max(map(len, runs), default=0) < 3:
        return western
    if _plausibility(sample.decode(western, "replace")) > 0 and 2 * len(runs) > sum(map(len, runs)):
        return western
    return _other_script(sample) or western


def _other_script(sample: bytes) -> str | None:
    from charset_normalizer import from_bytes

    words = b" ".join(word for word in sample.split() if not word.isascii())
    best = from_bytes(words, cp_isolation=_OTHER_PAGES).best()
    return best.encoding if best else None


def _plausibility(text: str) -> int:
    odd = [character for character in text if not character.isascii()]
    return sum(1 if c in _USUAL else -1 for c in odd) - 2 * len(_MISPLACED.findall(text))


def _is_utf8(line: bytes) -> bool:
    return line.decode("utf-8", "ignore").encode() == line
