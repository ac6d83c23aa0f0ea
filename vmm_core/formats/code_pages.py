"""Guessing the code page of text that is not UTF-8, from as little as one name."""

import re

_SAMPLE = 1 << 14
_WESTERN_PAGES = ("cp1252", "mac_roman", "cp850", "cp1250")
_OTHER_PAGES = ["cp1251", "koi8_r", "cp1253", "cp1255", "cp1256", "cp932", "gbk", "cp949", "big5"]
# The everyday characters of the double-byte pages. Korean's lie within the range of Chinese's.
_EVERYDAY = {
    "cp949": rb"[\xa1-\xa3\xb0-\xc8][\xa1-\xfe]",
    "gbk": rb"[\xa1-\xa3\xb0-\xd7][\xa1-\xfe]",
    "cp932": rb"[\x81-\x83\x88-\x98][\x40-\xfc]",
}
# Their Greek letters, which stand alone among plain words in the names of proteins and folds.
_GREEK = {
    "gbk": rb"\xa6[\xa1-\xb8\xc1-\xd8]",
    "cp949": rb"\xa5[\xc1-\xd8\xe1-\xf8]",
    "cp932": rb"\x83[\x9f-\xb6\xbf-\xd6]",
}
_KANA = re.compile(rb"(?:\x82[\x9f-\xf1]|\x83[\x40-\x96]|\x81\x5b){3}")
_CAPITALS = "ÀÁÄÅÇÈÉÑÓÖØÜŁŠŽČ"
_SIGNS = "\u2018“”…€©®°±×"
_USUAL = frozenset(f"àáâãäåæçèéêëíîïñóôõöøùúûüßłąęśćżźńčřěšžůőűµ–—’\xa0{_CAPITALS}{_SIGNS}")
_MISPLACED = re.compile(f"[a-z][{_CAPITALS}]|[A-Z][{_CAPITALS}][a-z]|[a-z][{_SIGNS}][a-z]")


def decode_line(line: bytes, page: str) -> str:
    """UTF-8 if the line is that but for a stray byte, and otherwise the code page."""
    return line.decode("utf-8" if _is_mostly_utf8(line) else page, "replace")


def guess_code_page(lines: list[bytes]) -> str | None:
    """The likeliest code page of those lines that are not UTF-8, or None if all are."""
    legacy = dict.fromkeys(line for line in lines if not _is_mostly_utf8(line))
    sample = b"\n".join(legacy)[:_SAMPLE]
    if not sample:
        return None
    if _KANA.search(sample):
        return "cp932"
    for page, letter in _GREEK.items():
        if re.sub(letter, b"", sample).isascii():
            return page
    western = max(_WESTERN_PAGES, key=lambda page: _plausibility(sample, page))
    # Accents stand alone among plain letters. Other scripts come in runs.
    runs = [len(run) for run in re.findall(rb"[\x80-\xff]+", sample)]
    scattered = 2 * len(runs) > sum(runs) and _plausibility(sample, western) > 0
    if max(runs, default=0) < 3 or scattered:
        return western
    return _other_script(sample) or western


def _other_script(sample: bytes) -> str | None:
    words = b" ".join(word for word in sample.split() if not word.isascii())
    for page, character in _EVERYDAY.items():
        if re.sub(character, b"", words).isascii():
            return page
    from charset_normalizer import from_bytes

    best = from_bytes(words, cp_isolation=_OTHER_PAGES).best()
    return best.encoding if best else None


def _plausibility(sample: bytes, page: str) -> int:
    text = sample.decode(page, "replace")
    letters = sum(1 if c in _USUAL else -1 for c in text if not c.isascii())
    return letters - 2 * len(_MISPLACED.findall(text))


def _is_mostly_utf8(line: bytes) -> bool:
    if line.isascii():
        return True
    valid = line.decode("utf-8", "ignore")
    invalid_bytes = len(line) - len(valid.encode())
    return 2 * invalid_bytes <= len(valid) - len(valid.encode("ascii", "ignore"))
