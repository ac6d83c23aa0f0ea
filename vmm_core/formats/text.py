"""Bytes to text, whichever program saved them."""

import codecs
import re

from vmm_core.errors import InputError
from vmm_core.formats import limits
from vmm_core.formats.code_pages import decode_line, guess_code_page
from vmm_core.formats.report import Report

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_SAMPLE = 4096
_LINE_ENDS = ("\r\r\n", "\r\n", *"\r\v\f\x1a\x85\u2028\u2029")
_COLOUR_CODES = re.compile(r"\x1b\[[0-9;]*[mK]")
_ODD_SPACES = re.compile("[\xa0\u2000-\u200a\u202f\u205f\u3000]")
_INVISIBLE = re.compile("[\xad\u200b\u200e\u200f\u2060\ufeff]|\xef\xbb\xbf")


def decode(data: bytes, report: Report) -> str:
    """The text of a file, with plain line feeds and plain spaces and no invisible marks."""
    limits.check_count(max(data.count(b"\n"), data.count(b"\r")), limits.MAX_LINES, "lines")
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
        return _decoded_by_line(data.removeprefix(codecs.BOM_UTF8), report)


def _decoded_by_line(data: bytes, report: Report) -> str:
    """Files that were joined may mix UTF-8 with a code page."""
    lines = data.replace(b"\r\r\n", b"\n").splitlines()
    if page := guess_code_page(lines):
        report.add("guessed", f"Text that is not UTF-8 was read in the code page {page}")
    texts = [decode_line(line, page or "utf-8") for line in lines]
    for number, text in enumerate(texts, 1):
        if "\ufffd" in text:
            report.add("repaired", "Bytes that are not text were replaced", f"line {number}")
    return "\n".join(texts)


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
    for end in _LINE_ENDS:
        if end[0] in text:
            text = text.replace(end, "\n")
    if "\x1b" in text:
        text = _COLOUR_CODES.sub("", text)
    if text.isascii():
        return text
    # A mark before a header is where two files were joined, perhaps without a line end.
    text = re.sub("(?<=[^\n])\ufeff>", "\n>", text)
    return _INVISIBLE.sub("", _ODD_SPACES.sub(" ", text))
