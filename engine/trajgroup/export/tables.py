"""The tables that can be exported. Each knows its size before its rows are made."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from trajgroup._util.arrays import Ints
from trajgroup._util.progress import Callback
from trajgroup.analysis.association import association, membership_pieces
from trajgroup.analysis.events import event_pieces, find_events
from trajgroup.analysis.graph_frames import edge_frame
from trajgroup.analysis.motion.leaders import leader_frame
from trajgroup.analysis.motion.measures import measure_frame
from trajgroup.analysis.motion.moves import check_window, move_pieces
from trajgroup.analysis.paths import count_steps, path_pieces
from trajgroup.analysis.pieces import coded_entities, coded_sets
from trajgroup.analysis.society.tables import bout_frame, fix_frame, individual_frame, lag_frame
from trajgroup.core import CoreGroups, MemberLister, Members, cut_batches, group_frame
from trajgroup.export.values import distinct_names
from trajgroup.tracks.trajectories import id_index

_CELLS_PER_PIECE = 1 << 19


class Request(NamedTuple):
    groups: CoreGroups
    members: bool
    report: Callback


class Table(NamedTuple):
    rows: int
    columns: int  # without those that list members
    pieces: Callable[[], Iterator[pd.DataFrame]]  # makes at least one. See `analysis.pieces`.
    listed: int = 0  # the members in all lists
    longest: int = 0  # and in the longest


class Content(NamedTuple):
    """A value of ``what``. `plan` takes a request and the options."""

    plan: Callable[..., Table]
    lists_members: bool = False
    required: tuple[str, ...] = ()
    optional: tuple[str, ...] = ()


def table_of(frame: pd.DataFrame) -> Table:
    """Any frame that is already made. An index that has a name becomes the first column."""
    return Table(len(frame), frame.shape[1], lambda: _slices(frame))


def _slices(frame: pd.DataFrame) -> Iterator[pd.DataFrame]:
    named_index = [name for name in frame.index.names if name is not None]
    header = distinct_names([*frame.columns, *named_index])
    header = header[frame.shape[1] :] + header[: frame.shape[1]]
    rows = _CELLS_PER_PIECE // max(frame.shape[1], 1) + 1
    for low in range(0, max(len(frame), 1), rows):
        piece = frame.iloc[low : low + rows].reset_index(drop=not named_index, allow_duplicates=True)
        yield piece.set_axis(header, axis=1)


def _with_ids(
    request: Request, make: Callable[[], pd.DataFrame], *id_columns: str
) -> Callable[[], Iterator[pd.DataFrame]]:
    """The pieces of a frame in which some columns hold the user's ids."""

    def pieces() -> Iterator[pd.DataFrame]:
        ids = id_index(request.groups.tracks.ids).astype(object)
        for piece in _slices(make()):
            yield piece.assign(**{name: coded_entities(ids.get_indexer(piece[name])) for name in id_columns})

    return pieces


def _pair_table(request: Request, frame: pd.DataFrame) -> Table:
    return Table(len(frame), frame.shape[1], _with_ids(request, lambda: frame, "a", "b"))


def _listing(
    request: Request, rows: int, columns: int, pieces: Callable[[], Iterator[pd.DataFrame]], sizes: Ints
) -> Table:
    """A table with lists of members of these `sizes`, if they are wanted."""
    if not request.members:
        return Table(rows, columns, pieces)
    return Table(rows, columns, pieces, int(sizes.sum(dtype=np.int64)), int(sizes.max(initial=0)))


def _sets_table(
    request: Request,
    ids: Ints,
    sizes: Ints,
    frame: Callable[[Ints], pd.DataFrame],
    members_of: Callable[[MemberLister, Ints], Members],
) -> Table:
    """A row for each of some groups or edges. `frame` makes the columns other than the members."""
    structure = request.groups.structure

    def pieces() -> Iterator[pd.DataFrame]:
        lister = structure.lister()
        for rows in cut_batches(sizes * request.members):
            piece = frame(ids[rows])
            if request.members:
                piece["members"] = coded_sets(structure.entity_sets(members_of(lister, ids[rows])))
            yield piece

    return _listing(request, len(ids), frame(ids[:0]).shape[1], pieces, sizes)


def _groups(request: Request) -> Table:
    groups = request.groups
    frame = partial(group_frame, groups.structure, members=False)
    return _sets_table(request, groups.ids, groups.size, frame, MemberLister.of_groups)


def _graph(request: Request) -> Table:
    structure = request.groups.structure
    edges = request.groups.edge_ids

    def frame(some: Ints) -> pd.DataFrame:
        return edge_frame(structure, some, members=False).reset_index()

    return _sets_table(request, edges, structure.reeb.size[edges], frame, MemberLister.of_edges)


def _memberships(request: Request) -> Table:
    groups = request.groups
    return Table(int(groups.table.size[groups.ids].sum(dtype=np.int64)), 6, lambda: membership_pieces(groups))


def _events_table(request: Request, columns: int, make: Callable[..., Iterator[pd.DataFrame]]) -> Table:
    groups, members, report = request
    events = find_events(groups, report)
    sizes = groups.structure.reeb.size[np.concatenate((events.larger, events.smaller))]
    return _listing(
        request, len(events.vertex), columns, lambda: make(groups, events, members=members), sizes
    )


def _events(request: Request) -> Table:
    return _events_table(request, 7, event_pieces)


def _moves(request: Request, window: Any = None) -> Table:
    return _events_table(request, 10, partial(move_pieces, window=check_window(request.groups, window)))


def _measures(request: Request, step: Any = None) -> Table:
    groups, _, report = request
    pieces = _with_ids(request, lambda: measure_frame(groups.structure, groups.ids, step, report), "front")
    return Table(len(groups), 7, pieces)


def _paths(request: Request) -> Table:
    steps = count_steps(request.groups)
    return Table(int((steps + 1).sum()), 4, lambda: path_pieces(request.groups, steps))


def _by_fix(request: Request) -> Table:
    groups, _, report = request
    return Table(groups.tracks.report.fixes, 6, _with_ids(request, lambda: fix_frame(groups, report), "id"))


def _association(request: Request) -> Table:
    return _pair_table(request, association(request.groups, request.report))


def _bouts(request: Request) -> Table:
    return _pair_table(request, bout_frame(request.groups, request.report))


def _leadership(request: Request, max_delay: Any, step: Any = None) -> Table:
    return _pair_table(request, leader_frame(request.groups, max_delay, step, request.report))


def _by_individual(request: Request, every: Any) -> Table:
    return table_of(individual_frame(request.groups, every, request.report))


def _lagged_association(request: Request, lags: Any) -> Table:
    return table_of(lag_frame(request.groups, lags, request.report))


CONTENTS = {
    "groups": Content(_groups, lists_members=True),
    "memberships": Content(_memberships),
    "events": Content(_events, lists_members=True),
    "association": Content(_association),
    "paths": Content(_paths),
    "graph": Content(_graph, lists_members=True),
    "measures": Content(_measures, optional=("step",)),
    "leadership": Content(_leadership, required=("max_delay",), optional=("step",)),
    "moves": Content(_moves, lists_members=True, optional=("window",)),
    "by_fix": Content(_by_fix),
    "bouts": Content(_bouts),
    "by_individual": Content(_by_individual, required=("every",)),
    "lagged_association": Content(_lagged_association, required=("lags",)),
}
