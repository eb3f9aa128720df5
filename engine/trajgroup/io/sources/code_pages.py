"""Which code page a text is in, once it has turned out not to be UTF-8."""

from __future__ import annotations

import re

WESTERN = "cp1252"
STRAY = re.compile("[\udc80-\udcff]")  # what "surrogateescape" makes of a byte that is not UTF-8

_OTHERS = ["cp1251", "cp1253", "cp1255", "cp1256", "cp874", "cp932", "cp949", "gbk", "cp950"]
_MOST_WORDS = 500
_MOST_LINES = 200
_VOWELS = "аеёиоуыэюяіїє"
_UNSPEAKABLE = re.compile(
    f"^[ьъы]|[^{_VOWELS}ьъ]{{5}}|[{_VOWELS}]{{4}}|[{_VOWELS}][ьъы]|^[^{_VOWELS}ъ]{{3,}}$"
)


def guess_code_page(block: str) -> str:
    """Western text has its accents among plain letters, where other scripts have rows of high bytes."""
    data = block.encode(errors="surrogateescape")
    words = dict.fromkeys(re.findall(rb"[A-Za-z\x80-\xff]+", data))
    foreign = [word for word in words if not word.isascii()][:_MOST_WORDS]
    joined = b" ".join(foreign)
    high_bytes = len(re.findall(rb"[\x80-\xff]", joined))
    rows = re.findall(rb"[\x80-\xff]{3,}|(?<![^ ])[\xc0-\xff]{2}(?![^ ])", joined)
    mostly_utf8 = len(re.findall("[\x80-\ud7ff]", block)) >= len(STRAY.findall(block))
    if mostly_utf8 or sum(map(len, rows)) < 0.4 * high_bytes:
        return WESTERN
    as_cyrillic = [row.decode("cp1251", "replace") for row in rows]
    is_speakable = _is_speakable(as_cyrillic)
    if is_speakable and any(word.istitle() for word in as_cyrillic):
        return "cp1251"
    from charset_normalizer import from_bytes

    lines = [line for line in data.split(b"\n") if not line.isascii()][:_MOST_LINES]
    best = from_bytes(b"\n".join(lines), cp_isolation=_OTHERS).best()
    guess = best.encoding if best else WESTERN
    # Hebrew has the bytes of small Cyrillic letters, so only its letter frequencies tell it apart.
    return "cp1251" if is_speakable and guess != "cp1255" else guess


def _is_speakable(words: list[str]) -> bool:
    """A few short names are too little for letter frequencies, but their capitals and vowels tell.

    Thai, Greek, Arabic and East Asian text, read as cp1251, has capitals anywhere and vowels by chance.
    """
    plausible = [
        word
        for word in words
        if re.fullmatch("[\u0430-\u045f\u0491]+", word.lower())
        and (word.istitle() or word.islower() or word.isupper())
        and not _UNSPEAKABLE.search(word.lower())
    ]
    return len(plausible) >= 0.9 * len(words)
