"""How many pairs are in one party now and again later, summed exactly over time.

The log of the parties is replayed twice at once, a lag apart. Each entity then has a label now and a label
later. Counting the entities for each combination of labels gives the pairs without listing any.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from trajgroup._util.arrays import Ints
from trajgroup._util.hashing import scramble
from trajgroup._util.jit import counters, helper, kernel
from trajgroup._util.progress import Callback
from trajgroup.analysis.society.parties import ABSENT, STAGE, PartyLog

_CHANGES_PER_CALL = 4_000_000
_SLOTS_PER_ENTITY = 8


class PairTime(NamedTuple):
    """Time, summed over the pairs that are in one party at it."""

    tracked_later: float  # of those pairs of which both are tracked a lag later
    together_later: float  # and of those that are in one party then


class _Census(NamedTuple):
    now: Ints  # (entities,) labels
    later: Ints
    tracked: Ints  # (labels,) how many of a party are tracked later
    key: Ints  # (a power of two,) a hash table of the combinations of two parties, or -1
    members: Ints  # how many entities have that combination


def sum_pair_time(log: PartyLog, lag: float, report: Callback) -> PairTime:
    slots = 1 << (_SLOTS_PER_ENTITY * log.entities).bit_length()
    now, later = np.full((2, log.entities), ABSENT, np.int32)
    census = _Census(
        now, later, np.zeros(log.labels, np.int32), np.full(slots, -1), np.zeros(slots, np.int64)
    )
    at = counters(
        now=0, later=0, keys=0, tracked=0, together=0, time=0.0, tracked_time=0.0, together_time=0.0
    )
    while at["later"] < len(log.time):  # After that, nobody is tracked later.
        report(STAGE, at["later"] / len(log.time))
        _advance(log, lag, census, at)
    return PairTime(float(at["tracked_time"]), float(at["together_time"]))


@kernel
def _advance(log: PartyLog, lag: float, census: _Census, at: Any) -> None:
    """Handle some more changes. `at.tracked` and `at.together` count the pairs since `at.time`."""
    for _ in range(_CHANGES_PER_CALL):
        if at.later == len(log.time):
            return
        is_later = log.time[at.later] - lag <= log.time[at.now]
        change = at.later if is_later else at.now
        time = log.time[change] - lag * is_later
        at.tracked_time += at.tracked * (time - at.time)
        at.together_time += at.together * (time - at.time)
        at.time = time
        if 2 * at.keys > len(census.key):
            _forget_empty(census, at)
        entity = log.entity[change]
        _count(census, at, entity, -1)
        labels = census.later if is_later else census.now
        labels[entity] = log.label[change]
        _count(census, at, entity, 1)
        at.later += is_later
        at.now += not is_later


@helper
def _count(census: _Census, at: Any, entity: int, change: int) -> None:
    """Add an entity to the counts of its labels, or take it out."""
    now = census.now[entity]
    later = census.later[entity]
    if now < 0 or later == ABSENT:
        return
    at.tracked += _add(census.tracked, now, change)
    if later >= 0:
        at.together += _add(census.members, _slot(census, at, entity), change)


@helper
def _add(counts: Ints, place: int, change: int) -> int:
    """Change a count by one, and return the change in the number of pairs among those counted."""
    others = min(counts[place], counts[place] + change)
    counts[place] += change
    return change * others


@helper
def _slot(census: _Census, at: Any, entity: int) -> int:
    key = np.int64(census.now[entity]) * len(census.tracked) + census.later[entity]
    mask = len(census.key) - 1
    slot = scramble(key) & mask
    while census.key[slot] != key and census.key[slot] >= 0:
        slot = (slot + 1) & mask
    at.keys += census.key[slot] < 0
    census.key[slot] = key
    return slot


@helper
def _forget_empty(census: _Census, at: Any) -> None:
    """Fill the hash table afresh with the combinations that some entity has."""
    for slot in range(len(census.key)):
        census.key[slot] = -1
        census.members[slot] = 0
    at.keys = 0
    for entity in range(len(census.now)):
        if census.now[entity] >= 0 and census.later[entity] >= 0:
            census.members[_slot(census, at, entity)] += 1
