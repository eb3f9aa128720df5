"""Text in which the names of entities stand apart, so that each can be given its colour."""

from __future__ import annotations

from typing import NamedTuple

from trajgroup._util.arrays import Ints
from trajgroup_widgets.scene.style.colouring import Colouring
from trajgroup_widgets.scene.style.naming import Names


class Piece(NamedTuple):
    text: str
    entity: int = -1  # the one that the text names


def mention(names: Names, members: Ints, most: int = 3) -> list[Piece]:
    """The pieces of "Cilla, Mvubu and 3 more", in the order given. A last one is named, not counted."""
    named = members if len(members) <= most + 1 else members[:most]
    items = [Piece(names.short[member], int(member)) for member in named]
    if len(named) < len(members):
        items.append(Piece(f"{len(members) - len(named):,} more"))
    pieces = items[:1]
    for k, item in enumerate(items[1:], 2):
        pieces += [Piece(" and " if k == len(items) else ", "), item]
    return pieces


def entity_colour(colouring: Colouring, entity: int) -> str:
    """An entity's own colour, or nothing while colours belong to groups."""
    return "" if colouring.of_entities is None else colouring.colours[colouring.of_entities[entity]]
