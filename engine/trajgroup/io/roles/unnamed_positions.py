"""The columns that hold the position, where no name says so: they are the ones that move smoothly."""

from __future__ import annotations

from itertools import combinations
from typing import NamedTuple

import numpy as np

from trajgroup._util.arrays import Floats
from trajgroup.io.cells.angles import looks_like_degrees
from trajgroup.io.roles.column_roles import Proposal
from trajgroup.io.roles.evidence import FEWEST_STEPS, Evidence, weigh
from trajgroup.io.roles.position_proposals import Pair
from trajgroup.io.roles.sample import Sample
from trajgroup.io.roles.time_proposals import UNNAMED_NUMBERS

_SMOOTH = 0.7  # a column's mean step, as a share of its spread
_NO_MOVER = 2.0  # the unrest given to a column that is a clock or a constant
_CLOSE = 1.5
_ENOUGH_STEPS = 30  # to take a pair without asking
_MOST_COLUMNS = 4
_MOST_PROPOSALS = 12


class Finding(NamedTuple):
    pairs: list[Pair]  # the best first, each in the order of the table
    is_safe: bool  # whether the first may be taken without asking
    like_degrees: set[Pair]


class _Trial(NamedTuple):
    """How the columns move under one id and time."""

    unrest: dict[int, float]  # the smoothest first
    evidence: Evidence
    is_clock: bool
    is_dated: bool

    @property
    def pair(self) -> Pair:
        x, y = sorted(list(self.unrest)[:2])
        return x, y

    @property
    def score(self) -> float:
        return sum(list(self.unrest.values())[:2])


def find_positions(sample: Sample, numeric: list[int], ids: list[Proposal], times: list[Proposal]) -> Finding:
    """`numeric` are the columns that might be x and y."""
    attempts = (
        _try(sample, numeric, id, time) for id in ids[:_MOST_PROPOSALS] for time in times[:_MOST_PROPOSALS]
    )
    trials = [trial for trial in attempts if trial]
    trials = sorted([trial for trial in trials if trial.is_clock] or trials, key=lambda trial: trial.score)
    if not trials:
        return Finding([], False, set())
    best = trials[0]
    movers = [position for position, unrest in best.unrest.items() if unrest < _SMOOTH]
    among_movers: list[Pair] = list(combinations(sorted(movers[:_MOST_COLUMNS]), 2))
    among_movers.sort(key=lambda pair: pair[1] - pair[0])  # x and y are usually neighbours.
    rivals = [trial.pair for trial in trials if trial.score <= _CLOSE * best.score]
    pairs = list(dict.fromkeys([*among_movers, *rivals]))
    is_whole = {position: not np.nan_to_num(sample.numbers(position) % 1).any() for position in numeric}
    pairs = [(x, y) for x, y in pairs if is_whole[x] == is_whole[y]] or pairs
    is_safe = len(pairs) == 1 and len(movers) == 2 and best.evidence.steps >= _ENOUGH_STEPS
    in_order = {pair: sample.points(*pair)[best.evidence.order] for pair in pairs}
    known = {pair: points[~np.isnan(points).any(axis=1)] for pair, points in in_order.items()}
    degrees = {
        pair for pair, points in known.items() if len(points) and looks_like_degrees(points, best.is_dated)
    }
    return Finding(pairs, is_safe, degrees)


def _try(sample: Sample, numeric: list[int], id: Proposal, time: Proposal) -> _Trial | None:
    free = [position for position in numeric if position not in (*id.columns, *time.columns)]
    if len(free) < 2 or set(id.columns) & set(time.columns):
        return None
    times = sample.times(time.columns)
    # With a position of its own for each row, every second row of an entity and time is a conflict.
    apart = np.arange(2.0 * len(times)).reshape(-1, 2)
    evidence = weigh(sample.codes(id.columns), times, apart)
    if not evidence.is_sound or evidence.steps < FEWEST_STEPS:
        return None
    unrest = {position: _unrest(sample.numbers(position), times, evidence) for position in free}
    is_dated = time.rank < UNNAMED_NUMBERS
    ranked = dict(sorted(unrest.items(), key=lambda item: item[1]))
    return _Trial(ranked, evidence, is_dated or evidence.is_regular, is_dated)


def _unrest(column: Floats, times: Floats, evidence: Evidence) -> float:
    values = column[evidence.order]
    steps = abs(np.diff(values))[evidence.is_step]
    steps = steps[~np.isnan(steps)]
    known = ~np.isnan(values)
    if not steps.any() or not np.ptp(times[evidence.order][known]):
        return _NO_MOVER
    if abs(np.corrcoef(values[known], times[evidence.order][known])[0, 1]) > 0.9999:
        return _NO_MOVER
    return float(steps.mean() / abs(values[known] - np.median(values[known])).mean())
