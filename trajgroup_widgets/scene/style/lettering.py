"""How much room the text of a label takes."""

from __future__ import annotations

import unicodedata
from functools import cache, lru_cache

LINE_HEIGHT = 11.0  # All labels are set at this many pixels.

# Widths in pixels, rounded up from those of the usual sans-serif faces.
_NARROW = 3.4
_USUAL = 6.3
_CAPITAL = 7.7
_WIDE = 10.0
_IDEOGRAPH = 11.0


@lru_cache(maxsize=4096)
def text_width(text: str) -> float:
    return sum(map(_character_width, text))


def shortened(text: str, room: float) -> str:
    """A text that fits into so many pixels. It loses its middle, since ids often differ only at the end."""
    kept = len(text)
    short = text
    while kept > 1 and text_width(short) > room:
        kept -= 1
        head = kept // 2
        short = f"{text[:head]}…{text[head - kept :]}"
    return short


class Sheet:
    """The places that labels have taken."""

    def __init__(self, half_height: float = LINE_HEIGHT / 2) -> None:
        self._height = 2 * half_height
        self._taken: list[tuple[float, float, float]] = []

    def is_free(self, left: float, right: float, y: float) -> bool:
        return not any(
            abs(y - other_y) < self._height and left < other_right and other_left < right
            for other_left, other_right, other_y in self._taken
        )

    def take(self, left: float, right: float, y: float) -> None:
        self._taken.append((left, right, y))


@cache
def _character_width(character: str) -> float:
    if unicodedata.east_asian_width(character) in "WF":
        return _IDEOGRAPH
    if character in " ,.:;'!|iljtfrI()":
        return _NARROW
    if character in "mwMW…@%":
        return _WIDE
    return _CAPITAL if character.isupper() else _USUAL
