"""The Reeb graph cut into columns of time, with the components of each in an order that crosses little.

The order is that of the whole graph. m and δ only hide blocks, so ribbons never change places when they move.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from trajgroup._util.arrays import Floats, Ints
from trajgroup._util.jit import kernel
from trajgroup.core import CoreStructure
from trajgroup_widgets.scene.sampling import Sampling, affordable, sample
from trajgroup_widgets.scene.style.companions import Companions
from trajgroup_widgets.scene.time_axis import CutAxis, Window

_COLUMNS = 240  # Up to so many events in the window each get a cut.
_SAMPLED_SHARE = 2 / 3  # of those columns, if events are sampled. Ribbons are then smoothed over several.
_SWEEPS = 5  # More change next to nothing.


class Blocks(NamedTuple):
    """A *block* is one component in one column. Blocks are numbered by column, then from the top."""

    cuts: Floats  # (columns + 1,) the offsets between columns
    exact: bool  # whether every event in the window is at a cut
    sampling: Sampling  # in the middle of each column
    of_entity: Ints  # (columns, entities) the block, or -1
    column: Ints  # (blocks,)
    head: Ints
    edge: Ints
    level: Floats  # from 0 at the top to 1, counting every entity
    shade: Ints  # that of its set of members
    source: Ints  # (flows,) a flow is those who go from a block to one in the next column; ascending
    target: Ints
    members: Ints


def cut_blocks(
    structure: CoreStructure, window: Window, axis: CutAxis, companions: Companions, sweeps: int = _SWEEPS
) -> Blocks:
    """With no sweeps, each component stands where its middle member does in the order of the ids."""
    entities = len(structure.tracks)
    cuts, exact = _choose_cuts(structure.reeb.time, window, axis, affordable(_COLUMNS, entities))
    sampling = sample(structure, (cuts[:-1] + cuts[1:]) / 2)
    place = _order(sampling.head, sweeps)

    column, head = np.nonzero((sampling.head == np.arange(entities)) & (sampling.edge >= 0))
    order = np.argsort(column * entities + place[column, head])
    column = column[order]
    head = head[order]
    number = np.full(place.shape, -1, np.int32)
    number[column, head] = np.arange(len(column))
    of_entity = np.take_along_axis(number, sampling.head, axis=1)
    edge = sampling.edge[column, head]
    level = (place[column, head] + structure.reeb.size[edge] / 2) / entities
    is_present = of_entity >= 0
    return Blocks(
        cuts,
        exact,
        sampling,
        of_entity,
        column,
        head,
        edge,
        level,
        companions.shades_of(of_entity[is_present], np.nonzero(is_present)[1]),
        *count_pairs(of_entity[:-1], of_entity[1:]),
    )


def count_pairs(a: Ints, b: Ints) -> tuple[Ints, Ints, Ints]:
    """The distinct pairs with no negative in them, ascending, and how often each occurs."""
    both = (a >= 0) & (b >= 0)
    pairs, count = np.unique(a[both].astype(np.int64) << 32 | b[both], return_counts=True)
    return pairs >> 32, pairs & 0xFFFFFFFF, count


def _choose_cuts(events: Floats, window: Window, axis: CutAxis, columns: int) -> tuple[Floats, bool]:
    inside = np.unique(
        events[np.searchsorted(events, window[0], "right") : np.searchsorted(events, window[1])]
    )
    if len(inside) > columns:
        return axis.spaced(window, round(_SAMPLED_SHARE * columns) + 1), False
    return np.union1d(axis.spaced(window, columns // 2 + 1), inside), True


def _order(head: Ints, sweeps: int) -> Ints:
    """At each head, how many entities stand above its component."""
    columns, entities = head.shape
    place = np.empty_like(head)
    row = np.arange(entities, dtype=np.int32)
    scratch = np.empty((3, entities), np.int32)
    if not sweeps:
        for column in range(columns):
            _sweep(head, np.array([column]), row.copy(), scratch, place)
    for left in range(sweeps, 0, -1):
        _sweep(head, np.arange(columns)[:: 1 if left % 2 else -1].copy(), row, scratch, place)
    return place


@kernel
def _sweep(head: Ints, columns: Ints, row: Ints, scratch: Ints, place: Ints) -> None:
    """Carry a row of all entities through the columns, gathering each component at its median member.

    At a merge the larger side therefore stays and the smaller comes over. Members keep their order within a
    component, so on the way back they stand on the side to which they will leave.
    """
    size = scratch[0]
    seen = scratch[1]
    gathered = scratch[2]
    for column in columns:
        for e in range(len(row)):
            size[e] = seen[e] = 0
        for e in range(len(row)):
            size[head[column, e]] += 1
        above = 0
        for e in row:
            h = head[column, e]
            if seen[h] == size[h] // 2:
                place[column, h] = above
                above += size[h]
            seen[h] += 1
        for e in row:
            h = head[column, e]
            gathered[place[column, h] + size[h] - seen[h]] = e
            seen[h] -= 1
        for e in range(len(row)):
            row[e] = gathered[e]
