"""Installed fonts for the characters that matplotlib's own font lacks."""

from __future__ import annotations

import unicodedata
from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple

import matplotlib
from matplotlib import font_manager
from matplotlib.ft2font import FT2Font

from trajgroup_widgets.scene.groups import GroupsScene

_PLACEHOLDER_FONTS = ("Last Resort", "LastResort", ".LastResort")  # They draw a box for every character.
_UNREADABLE = (OSError, RuntimeError, ValueError)  # as with fonts of coloured bitmaps
_NAMED_CHARACTERS = 6


class Fonts(NamedTuple):
    families: list[str]  # in the order in which they are tried
    missing: str  # the characters that none of them has

    @property
    def advice(self) -> str:
        """What to tell the user, if anything."""
        if not self.missing:
            return ""
        some = " ".join(self.missing[:_NAMED_CHARACTERS])
        if len(self.missing) > _NAMED_CHARACTERS:
            some += f" and {len(self.missing) - _NAMED_CHARACTERS:,} more"
        return (
            f"No installed font has the characters {some}, so a PNG, a PDF or a video shows boxes for them. "
            "Install one, such as a Noto font, and start Python again; or save as SVG."
        )


def fonts_for(scene: GroupsScene) -> Fonts:
    """The fonts for all the user's text that a figure of a scene can show."""
    geometry = scene.geometry
    texts = [geometry.title, geometry.names.prefix, *geometry.names.short]
    texts += [text for _, text in scene.colouring.legend]
    characters = {each for each in set("".join(texts)) if unicodedata.category(each)[0] not in "CZ"}
    usual = list(matplotlib.rcParams["font.family"])
    for family in usual:
        characters -= _characters_of(font_manager.findfont(font_manager.FontProperties(family=[family])))
    others = find_fonts(frozenset(characters)) if characters else Fonts([], "")
    return others._replace(families=usual + others.families)


@lru_cache(maxsize=16)
def find_fonts(characters: frozenset[str]) -> Fonts:
    """Few families that have these characters between them. This opens every family that is installed."""
    manager = font_manager.fontManager
    for path in set(font_manager.findSystemFonts()) - {font.fname for font in manager.ttflist}:
        with suppress(*_UNREADABLE):
            manager.addfont(path)  # It was installed after matplotlib had made its list.
    families = {font.name for font in manager.ttflist if not font.name.startswith(_PLACEHOLDER_FONTS)}
    offers = {}
    for family in sorted(families, key=lambda name: ("Sans" not in name, name)):
        path = manager.findfont(font_manager.FontProperties(family=[family]))
        offers[family] = characters & _characters_of(path)

    chosen: list[str] = []
    missing = set(characters)
    while True:
        best = max(offers, key=lambda family: len(offers[family] & missing))
        if not offers[best] & missing:
            return Fonts(chosen, "".join(sorted(missing)))
        chosen.append(best)
        missing -= offers[best]


def _characters_of(path: str) -> set[str]:
    try:
        return set(map(chr, FT2Font(path).get_charmap()))
    except _UNREADABLE:
        return set()
