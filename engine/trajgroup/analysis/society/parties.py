"""Who is in which party, as a log of changes, and its replay at given times.

A *party* is a component that carries a group, restricted to the entities that are in a group at that time.
It is labelled by its strand of the Reeb graph, so a merge or split relabels only the smaller side.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from trajgroup._util import memory
from trajgroup._util.arrays import Bools, Floats, Ints
from trajgroup._util.jit import counters, helper, kernel
from trajgroup._util.progress import Callback, silent
from trajgroup.core import END, MERGE, SPLIT, START, CoreGroups, Reeb

ALONE = -1  # The label of an entity that is present and in no group.
ABSENT = -2
STAGE = "Following the parties"
_BYTES_PER_CHANGE = 17
_STEPS_PER_CALL = 2_000_000


class PartyLog(NamedTuple):
    """Each change of an entity's label, in order of time. At first all are absent."""

    time: Floats
    closes: Bools  # Intervals are closed, so an instant is seen before these changes and after the others.
    entity: Ints
    label: Ints
    entities: int
    labels: int  # all are below this


class _Moments(NamedTuple):
    """The starts, or the ends, of the runs' spells in groups. They are in order of time."""

    time: Floats
    run: Ints


class _Places(NamedTuple):
    entity: Ints  # (runs,)
    strand: Ints
    grouped: Bools


class Parties(NamedTuple):
    """The answer to each question. Parties count from 0, and a change of members gives a new number."""

    number: Ints  # -1 for an entity in none
    size: Ints  # 1 for an entity in none


class _Replay(NamedTuple):
    label: Ints  # (entities,)
    size: Ints  # (labels,)
    number: Ints  # (labels,) or -1 if the party has changed since it was last asked about


def log_parties(groups: CoreGroups, report: Callback = silent) -> PartyLog:
    reeb = groups.structure.reeb
    runs = groups.tracks.runs
    report(STAGE, 0.0)
    spells = groups.spells
    capacity = len(reeb.moves) + 2 * len(spells.run)
    memory.require(
        capacity * _BYTES_PER_CHANGE,
        "The parties change too often to fit in memory. Raise alpha, or select a shorter time.",
    )
    entity, label = np.empty((2, capacity), np.int32)
    log = PartyLog(
        np.empty(capacity), np.empty(capacity, bool), entity, label, len(groups.tracks), reeb.edge_count
    )
    starts = _in_order(spells.start, spells.run)
    ends = _in_order(spells.end, spells.run)
    places = _Places(runs.entity, np.zeros(len(runs.entity), np.int32), np.zeros(len(runs.entity), bool))
    at = counters(vertex=0, started=0, ended=0, changes=0)
    while at["vertex"] < reeb.vertex_count:
        report(STAGE, at["vertex"] / reeb.vertex_count)
        _write_log(reeb, starts, ends, places, log, at)
    written = slice(at["changes"])
    return log._replace(
        time=log.time[written], closes=log.closes[written], entity=entity[written], label=label[written]
    )


def parties_at(
    log: PartyLog, times: Floats, entities: Ints, slack: float, report: Callback = silent
) -> Parties:
    """The party of ``entities[k]`` at ``times[k]``. A time within `slack` of an instant is that instant."""
    order = np.argsort(times, kind="stable")
    out = Parties(*np.empty((2, len(times)), np.int64))
    replay = _Replay(
        np.full(log.entities, ABSENT, np.int32), np.zeros(log.labels, np.int32), np.full(log.labels, -1)
    )
    at = counters(change=0, parties=0, slack=slack)
    for low in range(0, len(order), _STEPS_PER_CALL):
        report(STAGE, low / len(order))
        _answer(log, replay, times, entities, order[low : low + _STEPS_PER_CALL], out, at)
    return out


def _in_order(times: Floats, runs: Ints) -> _Moments:
    """An infinite time at the end spares the kernel a test."""
    order = np.argsort(times)
    return _Moments(np.append(times[order], np.inf), runs[order])


@kernel
def _write_log(reeb: Reeb, starts: _Moments, ends: _Moments, places: _Places, log: PartyLog, at: Any) -> None:
    """Handle some more changes. In one instant the order is: merges, spells start, spells end, splits."""
    for _ in range(_STEPS_PER_CALL):
        if at.vertex == len(reeb.time):
            return
        start = starts.time[at.started]
        end = ends.time[at.ended]
        spell = min(start, end)
        now = reeb.time[at.vertex]
        kind = reeb.kind[at.vertex]
        if spell > now or (spell == now and kind <= MERGE):
            _pass_vertex(reeb, places, log, at)
        elif start <= end:
            run = starts.run[at.started]
            at.started += 1
            places.grouped[run] = True
            _append(log, at, start, False, places.entity[run], places.strand[run])
        else:
            run = ends.run[at.ended]
            at.ended += 1
            places.grouped[run] = False
            _append(log, at, end, True, places.entity[run], ALONE)


@helper
def _pass_vertex(reeb: Reeb, places: _Places, log: PartyLog, at: Any) -> None:
    v = at.vertex
    at.vertex += 1
    kind = reeb.kind[v]
    strand = reeb.strand[reeb.side[v] if kind == SPLIT else reeb.trunk[v]]
    label = ALONE if kind == START else ABSENT if kind == END else strand
    for run in reeb.moves[reeb.first_move[v] : reeb.first_move[v + 1]]:
        places.strand[run] = strand
        if label < 0 or places.grouped[run]:
            _append(log, at, reeb.time[v], kind > MERGE, places.entity[run], label)


@helper
def _append(log: PartyLog, at: Any, time: float, closes: bool, entity: int, label: int) -> None:
    log.time[at.changes] = time
    log.closes[at.changes] = closes
    log.entity[at.changes] = entity
    log.label[at.changes] = label
    at.changes += 1


@kernel
def _answer(
    log: PartyLog, replay: _Replay, times: Floats, entities: Ints, questions: Ints, out: Parties, at: Any
) -> None:
    """Answer some more questions, which come in order of time."""
    for k in questions:
        while at.change < len(log.time):
            ahead = log.time[at.change] - times[k]
            if ahead > at.slack or (ahead >= -at.slack and log.closes[at.change]):
                break
            entity = log.entity[at.change]
            _resize(replay, replay.label[entity], -1)
            replay.label[entity] = log.label[at.change]
            _resize(replay, replay.label[entity], 1)
            at.change += 1
        label = replay.label[entities[k]]
        if label >= 0 and replay.number[label] < 0:
            replay.number[label] = at.parties
            at.parties += 1
        out.number[k] = replay.number[label] if label >= 0 else -1
        out.size[k] = replay.size[label] if label >= 0 else 1


@helper
def _resize(replay: _Replay, label: int, change: int) -> None:
    if label >= 0:
        replay.size[label] += change
        replay.number[label] = -1
