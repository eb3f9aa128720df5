"""Merges and splits as an observer sees them.

The graph strings the changes of one instant on edges of zero length, and entities that appear or vanish
together pass through merges and splits there. An observer sees only the edges that last. So the vertices that
zero-length edges join are taken as one *knot*: a merge if several lasting edges enter it, and a split if
several leave.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd

from trajgroup._util import memory
from trajgroup._util.arrays import Bools, Ints, label_components
from trajgroup._util.progress import Callback, silent
from trajgroup.analysis.pieces import assemble, coded_sets
from trajgroup.core import MERGE, SPLIT, CoreGroups, CoreStructure, Members, cut_batches
from trajgroup.report import describe_bytes

_VERTICES_AT_ONCE = 1 << 18
_BYTES_PER_EVENT = 200  # The allocator keeps much of what the pieces took while they are joined.
_BYTES_PER_TUPLE = 70
_BYTES_PER_NAME = 8


class Events(NamedTuple):
    """In order of time. Where more than two edges meet, each is set against the largest."""

    vertex: Ints  # one of the knot's
    is_split: Bools
    larger: Ints  # edges
    smaller: Ints

    def take(self, rows: Ints | slice) -> Events:
        return Events._make(column[rows] for column in self)


class EventBatch(NamedTuple):
    events: Events
    smaller: Members
    larger: Members | None  # unless nobody needs them


def find_events(groups: CoreGroups, report: Callback = silent) -> Events:
    """The events in components that carry a group at that instant."""
    time = groups.structure.reeb.time
    cuts = np.unique(np.searchsorted(time, time[::_VERTICES_AT_ONCE]))  # No instant is cut in two.
    parts = []
    for low, high in pairwise([*cuts, len(time)]):
        report("Finding merges and splits", low / len(time))
        is_new = np.diff(time[low:high], prepend=-np.inf, append=np.inf) > 0
        is_alone = is_new[:-1] & is_new[1:]
        single = _at_single_vertices(groups, low + np.flatnonzero(is_alone))
        knotted = _at_knots(groups, low + np.flatnonzero(~is_alone))
        both = _joined([single, knotted])
        parts.append(both.take(np.argsort(time[both.vertex], kind="stable")))
    return _joined(parts)


def _joined(parts: list[Events]) -> Events:
    return Events._make(np.concatenate(column) for column in zip(*parts, strict=True))


def _at_single_vertices(groups: CoreGroups, vertices: Ints) -> Events:
    """The events at vertices that have their instant to themselves, as nearly all do on measured tracks."""
    reeb = groups.structure.reeb
    kind = reeb.kind[vertices]
    vertices = vertices[((kind == MERGE) | (kind == SPLIT)) & groups.carries[reeb.trunk[vertices]]]
    main = reeb.main[vertices]
    side = reeb.side[vertices]
    swapped = (reeb.size[side] == reeb.size[main]) & (side < main)
    return Events(
        vertices, reeb.kind[vertices] == SPLIT, np.where(swapped, side, main), np.where(swapped, main, side)
    )


def _at_knots(groups: CoreGroups, vertices: Ints) -> Events:
    """The events among all the vertices of some instants."""
    reeb = groups.structure.reeb
    edge = np.concatenate((reeb.trunk[vertices], reeb.main[vertices], reeb.side[vertices]))
    place = np.tile(np.arange(len(vertices)), 3)[edge >= 0]  # Each edge is listed at each of its ends here.
    edge = edge[edge >= 0]
    vertex = vertices[place]
    lasts = reeb.edge_starts(edge) < reeb.edge_ends(edge)
    joined_to = np.searchsorted(vertices, reeb.target[edge[~lasts]])
    knot = label_components(len(vertices), place[~lasts], joined_to)[place].astype(np.int64)
    carries_group = np.zeros(len(vertices), np.bool_)
    carries_group[knot[groups.carries[edge]]] = True

    is_split = reeb.source[edge] == vertex
    order = np.lexsort((edge, -reeb.size[edge], knot, is_split, reeb.time[vertex]))
    order = order[lasts[order] & carries_group[knot[order]]]

    # The sides of one merge or split are now neighbours, with the largest first.
    is_largest = np.diff(2 * knot[order] + is_split[order], prepend=-1) != 0
    largest = order[is_largest][np.cumsum(is_largest) - 1]
    others = order[~is_largest]
    return Events(vertex[others], is_split[others], edge[largest[~is_largest]], edge[others])


def count_members(structure: CoreStructure, events: Events) -> Ints:
    """How many entities take part in each event."""
    return structure.reeb.size[events.larger] + structure.reeb.size[events.smaller]


def event_batches(
    structure: CoreStructure, events: Events, report: Callback, *, both_sides: bool
) -> Iterator[EventBatch]:
    lister = structure.lister()
    sizes = count_members(structure, events) if both_sides else structure.reeb.size[events.smaller]
    for rows in cut_batches(sizes):
        report("Listing merges and splits", rows.start / max(len(sizes), 1))
        some = events.take(rows)
        count = len(some.vertex)
        members = lister.of_edges(np.concatenate((some.smaller, some.larger)) if both_sides else some.smaller)
        larger = members.part(slice(count, 2 * count)) if both_sides else None
        yield EventBatch(some, members.part(slice(0, count)), larger)


def event_piece(groups: CoreGroups, batch: EventBatch, *, members: bool) -> pd.DataFrame:
    structure = groups.structure
    reeb = structure.reeb
    events = batch.events
    times = reeb.time[events.vertex]
    columns = {
        "time": groups.tracks.clock.times(times),
        "kind": pd.Index(["merge", "split"]).take(events.is_split.astype(np.intp)),
        **groups.tracks.space.to_user(structure.centres(batch.smaller, np.arange(len(times)), times)),
        "larger_size": reeb.size[events.larger].astype(np.int64),
        "smaller_size": reeb.size[events.smaller].astype(np.int64),
        "grouped_sides": groups.carries[events.larger].astype(np.int64) + groups.carries[events.smaller],
    }
    if members and batch.larger is not None:
        columns["larger"] = coded_sets(structure.entity_sets(batch.larger))
        columns["smaller"] = coded_sets(structure.entity_sets(batch.smaller))
    return pd.DataFrame(columns)


def event_pieces(
    groups: CoreGroups, events: Events, *, members: bool = True, report: Callback = silent
) -> Iterator[pd.DataFrame]:
    for batch in event_batches(groups.structure, events, report, both_sides=members):
        yield event_piece(groups, batch, members=members)


def event_frame(groups: CoreGroups, *, members: bool = True, report: Callback = silent) -> pd.DataFrame:
    events = find_events(groups, report)
    pieces = event_pieces(groups, events, members=members, report=report)
    return assemble_events(groups, events, pieces, report, members=members)


def assemble_events(
    groups: CoreGroups, events: Events, pieces: Iterable[pd.DataFrame], report: Callback, *, members: bool
) -> pd.DataFrame:
    """The whole table. If it cannot fit, it is refused before the first piece is made."""
    count = len(events.vertex)
    plain = count * _BYTES_PER_EVENT
    names = int(count_members(groups.structure, events).sum(dtype=np.int64))
    size = plain + 2 * count * _BYTES_PER_TUPLE + names * _BYTES_PER_NAME if members else plain
    without_members = ", or pass members=False" if members and memory.fits(plain) else ""
    memory.require(
        size,
        f"{count:,} merges and splits would take {describe_bytes(size)}, which would not fit in memory. "
        f"Raise alpha, m or delta, or export them to a file{without_members}.",
    )
    return assemble(groups.tracks, pieces, report)
