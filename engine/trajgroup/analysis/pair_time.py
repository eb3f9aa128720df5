"""The time that pairs spend in common groups, summed over all pairs, on tracks that are cut or shifted.

Whether two entities share a group at some time depends only on the tracks within δ + α of it, the *horizon*.
So the sum over a long time is that over blocks which overlap by two horizons, less that over the overlaps.
Only one block is ever copied, and only its structure is ever held.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from trajgroup._util.arrays import Floats
from trajgroup.analysis.stretches import Stretches, copy_out
from trajgroup.core import CoreGroups, Reeb, Settings, build, build_graph, find_links
from trajgroup.tracks import Trajectories

BLOCK_FIXES = 1 << 19  # Enough to repay the set-up of a structure.
_FEWEST_FIXES_EACH = 512  # in a block, since all links are found again at its start
_FEWEST_HORIZONS = 32  # in a block, so that the overlaps add an eighth to the work at most
_SAMPLES_PER_BLOCK = 64  # times of fixes, among which the borders are chosen


class Plan(NamedTuple):
    """How to work through some tracks. The result does not depend on `threads`."""

    settings: Settings
    borders: Floats  # of the blocks, from -∞ to ∞
    threads: int | None = None

    @property
    def horizon(self) -> float:
        return self.settings.delta + self.settings.alpha


def plan_blocks(tracks: Trajectories, settings: Settings) -> Plan:
    """Blocks with about equally many fixes."""
    times = tracks.runs.times
    blocks = len(times) // max(BLOCK_FIXES, _FEWEST_FIXES_EACH * len(tracks))
    shortest = _FEWEST_HORIZONS * (settings.delta + settings.alpha)
    sample = np.random.default_rng(0).choice(times, _SAMPLES_PER_BLOCK * blocks)
    borders = [0.0]
    for time in np.sort(sample)[_SAMPLES_PER_BLOCK::_SAMPLES_PER_BLOCK]:
        if min(time - borders[-1], tracks.span - time) > shortest:
            borders.append(time)
    return Plan(settings, np.array([-np.inf, *borders[1:], np.inf]))


def pair_time(groups: CoreGroups, show: Callable[[float], None]) -> float:
    """For groups that are already there."""
    if groups.delta == 0:
        return _in_components(groups.structure.reeb, groups.m)
    return float(groups.pairs(lambda stage, fraction: show(fraction)).time.sum())


def pair_time_of(
    tracks: Trajectories, stretches: Stretches, plan: Plan, show: Callable[[float], None]
) -> float:
    """For some stretches of the tracks. `show` hears the share that is done."""
    blocks = len(plan.borders) - 1
    total = 0.0
    for k in range(blocks):
        low, high = plan.borders[k : k + 2, None]
        block = stretches.within(low - plan.horizon, high + plan.horizon)
        total += _in_one_go(tracks, block, plan, show, k / blocks)
        if k and plan.horizon:
            overlap = stretches.within(low - plan.horizon, low + plan.horizon)
            total -= _in_one_go(tracks, overlap, plan, show, k / blocks)
    return max(total, 0.0)


def _in_one_go(
    tracks: Trajectories, stretches: Stretches, plan: Plan, show: Callable[[float], None], done: float
) -> float:
    def report(stage: str, fraction: float) -> None:
        show(done)

    if len(stretches.run) < 2:
        return 0.0
    runs = copy_out(tracks.runs, stretches)
    copy = Trajectories(range(runs.entity[-1] + 1), runs, tracks.clock, tracks.space, tracks.report)
    eps, alpha, m, delta = plan.settings
    links = find_links(copy, eps, report, plan.threads)
    if delta == 0:
        return _in_components(build_graph(copy, links, alpha, report), m)
    groups = build(copy, eps, alpha, report, plan.threads, links).filter(m, delta)
    return pair_time(groups, lambda fraction: show(done))


def _in_components(reeb: Reeb, m: int) -> float:
    """At δ = 0, two entities share a group whenever they share a component of m or more."""
    edges = np.flatnonzero(reeb.size >= m)
    size = reeb.size[edges].astype(float)
    return float((size * (size - 1) / 2 * (reeb.edge_ends(edges) - reeb.edge_starts(edges))).sum())
