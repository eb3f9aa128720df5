"""The order of the strands from the top, such that they cross little.

A sweep carries the order through the columns. Bundles that go on keep their order. Each new one is put where
it crosses the fewest strands, counting both how its members arrive and how they left in the sweep before.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from trajgroup._util.arrays import Ints
from trajgroup._util.jit import helper, kernel
from trajgroup_widgets.scene.reeb.strands.bundles import BOLDNESS, Bundles

_SWEEPS = 6
# What a crossing costs. Where neither past nor future decides, the order of companions does.
_PAST = 100
_FUTURE = 50
_HOME = 1


class _Sweep(NamedTuple):
    """Columns are in the order in which the sweep meets them."""

    of_entity: Ints  # (columns, entities)
    end: Ints  # (bundles,) the column after each one's last
    home: Ints  # (entities,)
    boldness: Ints  # (bundles,) how much a crossing of each one's strands shows
    foreseen: Ints  # (columns + 1, entities) the places in the sweep before, or -1
    place: Ints  # (columns + 1, entities) the result. Row 0 is where the sweep starts from.


def order_strands(bundles: Bundles, home: Ints) -> Ints:
    """How many strands run above each entity in each column, or -1. `home` is the order of companions."""
    column_count = len(bundles.of_entity)
    size = np.append(bundles.size, 0)[bundles.of_entity]
    by_size = np.argsort(-size, axis=1, kind="stable")
    place = np.where(bundles.of_entity >= 0, home, -1)
    scratch = np.empty((3, len(home)), np.int64)
    boldness = np.where(bundles.size > 1, BOLDNESS, 1)
    results = []
    for sweep in range(_SWEEPS):
        step = -1 if sweep % 2 else 1
        met = place[::step]
        state = _Sweep(
            np.ascontiguousarray(bundles.of_entity[::step]),
            column_count - bundles.first if sweep % 2 else bundles.end,
            home,
            boldness,
            np.vstack((met, np.full_like(home, -1))),
            np.vstack((met[0], np.full_like(met, -1))),
        )
        crossings = _sweep(state, np.ascontiguousarray(by_size[::step]), scratch)
        place = state.place[1:][::step]
        results.append((crossings, place))
    return min(results, key=lambda result: result[0])[1]


@kernel
def _sweep(sweep: _Sweep, by_size: Ints, scratch: Ints) -> int:
    """Fill in the places, and return what their crossings cost."""
    row = scratch[0]
    length = 0
    crossings = 0
    for column in range(len(sweep.of_entity)):
        bundle = sweep.of_entity[column]
        place = sweep.place[column + 1]
        kept = 0
        for entity in row[:length]:
            if bundle[entity] == sweep.of_entity[column - 1, entity]:
                row[kept] = entity
                place[entity] = 0  # for now: it is in the row
                kept += 1
        length = kept
        for entity in by_size[column]:
            if bundle[entity] < 0:
                break
            if place[entity] < 0:
                members = scratch[1, : _gather(sweep, column, bundle[entity], scratch[1], scratch[2])]
                _insert(row, length, _best_slot(sweep, column, members, row[:length]), members)
                length += len(members)
                for member in members:
                    place[member] = 0
        for k in range(length):
            place[row[k]] = k
        if column:
            crossings += _count_crossings(sweep, column, row[:length])
    return crossings


@helper
def _gather(sweep: _Sweep, column: int, bundle: int, members: Ints, keys: Ints) -> int:
    """List and count a bundle's members, in the order in which they arrive. New ones come last."""
    count = 0
    for entity in range(len(members)):
        if sweep.of_entity[column, entity] != bundle:
            continue
        key = sweep.place[column, entity]
        if key < 0:
            key = (1 << 30) + sweep.foreseen[column, entity]
        slot = count
        while slot and keys[slot - 1] > key:
            keys[slot] = keys[slot - 1]
            members[slot] = members[slot - 1]
            slot -= 1
        keys[slot] = key
        members[slot] = entity
        count += 1
    return count


@helper
def _best_slot(sweep: _Sweep, column: int, members: Ints, row: Ints) -> int:
    """How many of the row should run above a new bundle."""
    bundle = sweep.of_entity[column]
    past = sweep.place[column]
    future = sweep.foreseen[sweep.end[bundle[members[0]]]]
    best = 0
    least = 0
    cost = 0
    for k in range(len(row)):
        other = row[k]
        boldness = sweep.boldness[bundle[other]]
        for member in members:
            cost += boldness * _PAST * _lies_below(past, other, member)
            cost += boldness * _FUTURE * _lies_below(future, other, member)
            cost += _HOME * _lies_below(sweep.home, other, member)
        if cost < least and (k + 1 == len(row) or bundle[row[k + 1]] != bundle[other]):
            best = k + 1
            least = cost
    return best


@helper
def _lies_below(place: Ints, a: int, b: int) -> int:
    """1 if a lies below b, -1 if above, and 0 if either is absent."""
    if place[a] < 0 or place[b] < 0:
        return 0
    return 1 if place[a] > place[b] else -1


@helper
def _insert(row: Ints, length: int, slot: int, members: Ints) -> None:
    for k in range(length - 1, slot - 1, -1):
        row[k + len(members)] = row[k]
    for k in range(len(members)):
        row[slot + k] = members[k]


@helper
def _count_crossings(sweep: _Sweep, column: int, row: Ints) -> int:
    bundle = sweep.of_entity[column]
    crossings = 0
    for k in range(len(row)):
        for above in row[:k]:
            if _lies_below(sweep.place[column], above, row[k]) > 0:
                crossings += sweep.boldness[bundle[above]] * sweep.boldness[bundle[row[k]]]
    return crossings
