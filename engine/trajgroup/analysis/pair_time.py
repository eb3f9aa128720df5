"""The time that pairs spend in common groups, summed over all pairs, on tracks that are cut or shifted.

Whether two entities share a group at some time depends only on the tracks within δ + α of it, the *horizon*.
So the sum over a long time is that over blocks which overlap by two horizons, less that over the overlaps.
Only one block is ever copied, and only its structure is ever held.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache, partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from trajgroup._util.arrays import Floats
from trajgroup._util.progress import Callback
from trajgroup.analysis.stretches import Stretches, copy_out, cut, cut_links
from trajgroup.core import CoreGroups, Links, Reeb, Settings, build, build_graph, find_links, robust_links
from trajgroup.tracks import Trajectories

BLOCK_FIXES = 1 << 19  # Enough to repay the set-up of a structure.
_FEWEST_FIXES_EACH = 512  # in a block, since all links are found again at its start
_FEWEST_HORIZONS = 32  # in a block, so that the overlaps add an eighth to the work at most
_SAMPLES_PER_BLOCK = 64  # times of fixes, among which the borders are chosen


class Block(NamedTuple):
    """A stretch of time, without its overlaps. The result does not depend on `threads`."""

    start: float
    end: float
    settings: Settings
    threads: int | None


def plan_blocks(
    tracks: Trajectories, settings: Settings, threads: int | None, size: float = 1
) -> list[Block]:
    """Blocks with about equally many fixes, which cover all time. `size` is relative to the usual."""
    times = tracks.runs.times
    count = int(len(times) / (size * max(BLOCK_FIXES, _FEWEST_FIXES_EACH * len(tracks))))
    shortest = size * _FEWEST_HORIZONS * (settings.delta + settings.alpha)
    sample = np.random.default_rng(0).choice(times, _SAMPLES_PER_BLOCK * count)
    borders = [0.0]
    for time in np.sort(sample)[_SAMPLES_PER_BLOCK::_SAMPLES_PER_BLOCK]:
        if min(time - borders[-1], tracks.span - time) > shortest:
            borders.append(time)
    return [Block(start, end, settings, threads) for start, end in pairwise([-np.inf, *borders[1:], np.inf])]


def pair_time(groups: CoreGroups, report: Callback) -> float:
    """For groups that are already there."""
    if groups.delta == 0:
        return _in_components(groups.structure.reeb, groups.m)
    return float(groups.pairs(report).time.sum())


def pair_time_in(tracks: Trajectories, stretches: Stretches, block: Block, report: Callback) -> float:
    """A block's part of the sum for some stretches of the tracks."""
    total = 0.0
    for sign, part in _terms(stretches, block):
        copy = _copy(tracks, part)
        links = find_links(copy, block.settings.eps, report, block.threads)
        total += sign * _from_links(copy, links, block, report)
    return total


def pair_times_when_cut(tracks: Trajectories, seams: Floats, block: Block, report: Callback) -> Floats:
    """A block's part of the sum for each row of `seams`, which holds a moment for each run to be cut at.

    A cut moves nobody, so the links are found once and are then cut too.
    """
    eps, alpha, _, _ = block.settings
    widened = block._replace(settings=block.settings._replace(alpha=0.0))
    totals = np.zeros(len(seams))
    for sign, part in _terms(Stretches.whole(tracks.runs), block):
        copy = _copy(tracks, part)
        links = robust_links(copy, find_links(copy, eps, report, block.threads), alpha)
        uncut = cache(partial(_from_links, copy, links, widened, report))
        for k, moments in enumerate(seams[:, part.run]):
            pieces = cut(copy.runs, moments)
            if len(pieces.run) == len(part.run):
                totals[k] += sign * uncut()
            else:
                totals[k] += sign * _from_links(
                    _copy(copy, pieces), cut_links(links, pieces), widened, report
                )
    return totals


def _terms(stretches: Stretches, block: Block) -> Iterator[tuple[int, Stretches]]:
    """What is in a block and its overlaps, which is added; and in its first overlap, which is subtracted."""
    horizon = block.settings.delta + block.settings.alpha
    ends = {1: block.end, -1: block.start} if horizon else {1: block.end}
    for sign, end in ends.items():
        part = stretches.within(block.start - horizon, end + horizon)
        if len(part.run) > 1:
            yield sign, part


def _copy(tracks: Trajectories, stretches: Stretches) -> Trajectories:
    runs = copy_out(tracks.runs, stretches)
    return Trajectories(range(runs.entity[-1] + 1), runs, tracks.clock, tracks.space, tracks.report)


def _from_links(tracks: Trajectories, links: Links, block: Block, report: Callback) -> float:
    eps, alpha, m, delta = block.settings
    if delta == 0:
        return _in_components(build_graph(tracks, links, alpha, report), m)
    return pair_time(build(tracks, eps, alpha, report, block.threads, links).filter(m, delta), report)


def _in_components(reeb: Reeb, m: int) -> float:
    """At δ = 0, two entities share a group whenever they share a component of m or more."""
    edges = np.flatnonzero(reeb.size >= m)
    size = reeb.size[edges].astype(float)
    return float((size * (size - 1) / 2 * (reeb.edge_ends(edges) - reeb.edge_starts(edges))).sum())
