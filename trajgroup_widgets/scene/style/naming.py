"""How entities and sets of them are named. The text is plain: whoever puts it into HTML escapes it."""

from __future__ import annotations

import os
from bisect import bisect_right
from collections.abc import Hashable, Sequence
from itertools import accumulate

import numpy as np

from trajgroup._util.arrays import Ints
from trajgroup_widgets.scene.style.lettering import text_width

_SEPARATORS = " _-:/#"
_SHORTEST_PREFIX = 2  # Dropping the F of F01 and F02 would save nothing.
_MOST_FITTED = 8  # names. More would be a wall of text.


class Names:
    """Short names for the entities of one data set.

    Attributes
    ----------
    prefix
        What all ids begin with, and the short names leave out.
    short
        The short name of each entity number.

    Examples
    --------
    >>> names = Names(["cow_Cilla", "cow_Gabs", "cow_Mvubu", "cow_Pepper", "cow_Queen"])
    >>> names.listed([0, 2])
    'Cilla and Mvubu'
    >>> names.listed([0, 1, 2, 3, 4], most=2)
    'Cilla, Gabs and 3 more'
    """

    def __init__(self, ids: Sequence[Hashable]) -> None:
        texts = [str(name) for name in ids]
        self.prefix = _shared_prefix(texts)
        self.short = [text.removeprefix(self.prefix) for text in texts]

    def listed(self, members: Ints | Sequence[int], most: int = 3) -> str:
        """Some entity numbers in words, with no more than `most` names, in the order of the ids."""
        named = [self.short[member] for member in np.sort(members)[:most].tolist()]
        if len(members) > most:
            named.append(f"{len(members) - most:,} more")
        if len(named) < 2:
            return "".join(named)
        return f"{', '.join(named[:-1])} and {named[-1]}"

    def fitted(self, members: Ints | Sequence[int], room: float) -> str:
        """The most that fits into so many pixels: all names, "Cilla, Mvubu and 3 more", "Cilla +4", or ""."""
        members = np.sort(members)
        terse, named = self._shorten(members, room)
        fewest = len(members) if named == len(members) else max(named - 2, 2)
        for most in range(named, fewest - 1, -1):
            if text_width(text := self.listed(members, most)) <= room:
                return text
        return terse

    def tersely(self, members: Ints | Sequence[int], room: float) -> str:
        """The same without words, where room is scarce: "Cilla, Mvubu +3"."""
        return self._shorten(np.sort(members), room)[0]

    def _shorten(self, members: Ints, room: float) -> tuple[str, int]:
        """The terse text, and how many it names."""
        names = [self.short[member] for member in members[:_MOST_FITTED].tolist()]
        comma = text_width(", ")
        widths = list(accumulate(text_width(name) + comma for name in names))
        for named in range(bisect_right(widths, room + comma), 0, -1):
            rest = f" +{len(members) - named:,}" if named < len(members) else ""
            if widths[named - 1] - comma + text_width(rest) <= room:
                return ", ".join(names[:named]) + rest, named
        return "", 0


def _shared_prefix(texts: list[str]) -> str:
    """The longest common beginning that cuts neither a word nor a number in two, and leaves each a name."""
    if len(texts) < 2:
        return ""
    common = os.path.commonprefix(texts)  # noqa: RUF071 (These are no paths.)
    for length in range(min(len(common), min(map(len, texts)) - 1), _SHORTEST_PREFIX - 1, -1):
        if all(_is_boundary(common[length - 1], text[length]) for text in texts):
            return common[:length]
    return ""


def _is_boundary(before: str, after: str) -> bool:
    if after in _SEPARATORS:
        return False
    return before in _SEPARATORS or (before.isalpha() and after.isdigit())
