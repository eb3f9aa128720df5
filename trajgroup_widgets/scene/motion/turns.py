"""The merge in which a group begins or the split in which it ends, and who moved in it."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from trajgroup._util.arrays import Floats, Ints
from trajgroup.analysis.lineage import edges_beside
from trajgroup.analysis.motion.moves import DEFAULT_STEPS, find_move, name_movers
from trajgroup.core import CoreStructure, Members
from trajgroup_widgets.scene.focus import Focus
from trajgroup_widgets.scene.groups import GroupsScene
from trajgroup_widgets.scene.style import words
from trajgroup_widgets.scene.style.mentions import Piece, mention

_REACH = 0.01  # of a click, as a share of the time window: about six pixels
_SHORTEST_TO_AIM_AT = 6 * _REACH  # The ends of a briefer group are not told from its middle.


@dataclass(frozen=True, eq=False)
class Turn:
    """A merge or a split. Its sides are whole components, as in ``groups.moves()``."""

    focus: Focus  # the group
    is_split: bool
    offset: float
    larger: Ints  # runs
    smaller: Ints


class Side(NamedTuple):
    members: Ints  # entity numbers, those in the selected group first
    near: Floats  # on the map, its centre at the merge or split
    far: Floats  # and at the other end of the window
    moved: float
    distance: str  # the same, for people
    is_mover: bool
    has_stayed: bool  # whether the other is the mover, and this one went no further than a link reaches


class Moves(NamedTuple):
    is_split: bool
    window: float
    is_cut_short: bool  # whether a side is not tracked for all of the window
    travellers: Focus  # both sides, during the window
    sides: list[Side]  # the one that moved further first


def find_turn(structure: CoreStructure, focus: Focus | None, offset: float) -> Turn | None:
    """That of a group, if the offset is its start or its end, and it has two parts beyond that."""
    if focus is None or offset not in (focus.start, focus.end):
        return None
    is_split = offset == focus.end
    edge = edges_beside(structure, focus.group, before=not is_split)
    edges = np.unique(edge[focus.members])
    edges = edges[edges >= 0]
    if len(edges) < 2:
        return None
    runs = structure.tracks.runs
    is_beside = (runs.start <= offset) & (offset < runs.end)
    if not is_split:
        is_beside = (runs.start < offset) & (offset <= runs.end)
    largest = edges[np.argsort(-structure.reeb.size[edges], kind="stable")[:2]]
    larger, smaller = (np.flatnonzero(is_beside & (edge[runs.entity] == side)) for side in largest)
    return Turn(focus, is_split, offset, larger, smaller)


def aimed_at(
    scene: GroupsScene, offset: float, group: int | None, entity: int | None
) -> tuple[int, float] | None:
    """The group that begins or ends where a click is, and the exact offset.

    The click is on an entity, or else on a group.
    """
    families = scene.families
    table = scene.structure.table
    is_hit = families.ids == group
    if entity is not None:
        is_hit = families.holding(scene.tracks.runs.entity == entity)
    ids = families.ids[is_hit]
    ends = np.column_stack((table.start[ids], table.end[ids]))
    places = scene.axis.share(ends, scene.window)
    misses = np.abs(places - scene.axis.share(offset, scene.window))
    misses[(ends <= 0) | (ends >= scene.tracks.span)] = np.inf
    misses[np.diff(places)[:, 0] < _SHORTEST_TO_AIM_AT] = np.inf
    if not len(ids) or misses.min() > _REACH:
        return None
    row, column = np.unravel_index(misses.argmin(), misses.shape)
    return int(ids[row]), float(ends[row, column])


def moves_in(turn: Turn, scene: GroupsScene) -> Moves:
    structure = scene.structure
    tracks = scene.tracks
    window = scene.groups.delta or DEFAULT_STEPS * scene.geometry.step
    when = np.array([turn.offset]), np.array([turn.is_split])
    runs = {"larger": turn.larger, "smaller": turn.smaller}
    moves = {
        name: find_move(structure, Members(np.array([0, len(own)]), own), *when, window)
        for name, own in runs.items()
    }
    [mover] = name_movers(moves["larger"], moves["smaller"])
    sides = []
    for name, move in moves.items():
        origin, destination = tracks.space.to_map(np.concatenate(move))
        near, far = (origin, destination) if turn.is_split else (destination, origin)
        moved = float(move.length[0])
        is_mover = mover in (name, "both")
        has_stayed = not is_mover and moved <= 2 * structure.eps
        members = structure.entities_of(runs[name])
        members = members[np.argsort(~np.isin(members, turn.focus.members), kind="stable")]
        distance = words.distance(tracks, moved, kilometres_from=1)
        sides.append(Side(members, near, far, moved, distance, is_mover, has_stayed))
    everyone = np.append(turn.larger, turn.smaller)
    tracked_until = tracks.runs.end[everyone].min() if turn.is_split else tracks.runs.start[everyone].max()
    is_cut_short = bool(abs(tracked_until - turn.offset) < window - structure.slack)
    during = (turn.offset, turn.offset + window) if turn.is_split else (turn.offset - window, turn.offset)
    travellers = Focus(-1, structure.entities_of(everyone), *during, lines=[])
    return Moves(turn.is_split, window, is_cut_short, travellers, sorted(sides, key=lambda side: -side.moved))


def tell_moves(moves: Moves, scene: GroupsScene) -> list[Piece]:
    """Who moved and who stayed, in a sentence."""
    tracks = scene.tracks
    first, second = (mention(scene.geometry.names, side.members, most=2) for side in moves.sides)
    further, less = (side.distance for side in moves.sides)
    window = words.duration(tracks, moves.window)
    period = f"in the next {window}" if moves.is_split else f"in the {window} before"
    if moves.is_cut_short:
        period += ", as far as they were tracked"
    other = moves.sides[1]
    if not moves.sides[0].moved:
        return [Piece("Neither "), *first, Piece(" nor "), *second, Piece(f" moved {period}.")]
    if other.is_mover:
        opening = Piece(f"Both sides moved {period}: ")
        return [opening, *first, Piece(f" by {further}, and "), *second, Piece(f" by {less}.")]
    verb = Piece(" left " if moves.is_split else " came to ")
    manner = "stayed" if other.has_stayed else "moved much less"
    return [*first, verb, *second, Piece(f", who {manner}: {further} against {less} {period}.")]
