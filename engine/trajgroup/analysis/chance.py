"""Whether entities are in groups together more than they would be by chance.

The statistic is the overall association. The share of time in any group would not do: in a large herd it
stays near one under any shift, because some other animal always draws the same one.

A shifted track has a seam. Left alone, that makes independent tracks significant too often, in two ways:

- It ends groups that chance would have continued. So the true tracks are cut at such seams too, and the null
  is scaled up by the share that they lose.
- It deals each pair a new position, so their luck averages over two parts, of shares h and 1 − h, where the
  true tracks have one. That leaves at least h² + (1 − h)² of the variance, which is 2/3 on average. So the
  null is widened by that much, which errs on the side of caution for tracks that mix quickly.

No shift can keep a drift, such as the spreading from a release point. So that is looked for, and reported.
"""

from __future__ import annotations

import numbers
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import partial
from html import escape
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from trajgroup._util.arrays import Floats
from trajgroup._util.parameters import check_count
from trajgroup._util.progress import Callback
from trajgroup.analysis.association import time_in_pairs
from trajgroup.analysis.drift import GATHERING, SPREADING, find_drift
from trajgroup.analysis.pair_time import (
    BLOCK_FIXES,
    Block,
    pair_time,
    pair_time_in,
    pair_times_when_cut,
    plan_blocks,
)
from trajgroup.analysis.shifting import draw_shifts, find_stints, shifted
from trajgroup.analysis.stretches import Stretches
from trajgroup.analysis.tasks import Show, check_executor, holding, run_all, run_here
from trajgroup.core import CoreGroups, usable_cores
from trajgroup.errors import UserError
from trajgroup.tracks import Trajectories
from trajgroup.tracks.clock import describe_number

_LEVEL = 0.05  # of significance
_SEAM_TRIALS = 10  # sets of true tracks that are cut, to learn what seams cost
_TRUE_BLOCK = 0.25  # of the usual size, since true tracks have far more links than shifted ones
_COPIES_PER_BLOCK = 3  # The work on a block takes about so many times the memory of its fixes.
_VARIANCE_LEFT = 2 / 3  # the mean of h² + (1 − h)² for h uniform in [0, 1]
_ROUNDING = 1e-6  # A shifted result that falls short of the observed one by this share still reaches it.
_DRIFTS = {
    SPREADING: "begin close and then spread, as after a common release. Test again without the first part",
    GATHERING: "draw together towards the end, as at a common goal. Test again without the last part",
}


@dataclass(frozen=True, eq=False, repr=False)
class Chance:
    """The result of :meth:`trajgroup.Groups.against_chance`.

    Attributes
    ----------
    observed : float
        Of the time that two entities are both tracked, the share that they spend in a common group.
    null : pandas.Series
        The same for each set of shifted tracks, corrected for their seams. NaN if δ is too long to test.
    p_value : float
        One-sided: the share of all the results, the observed one included, that reach the observed one.
    sentence : str
        The finding in plain words.
    drift : str
        ``"spreading"`` or ``"gathering"`` if the entities are clearly closer together at the start or at the
        end of their tracks, and otherwise empty. That alone lowers the p-value, and the sentence says so.
    """

    observed: float
    null: pd.Series
    p_value: float
    sentence: str
    drift: str = ""

    def __repr__(self) -> str:
        return self.sentence

    def _repr_html_(self) -> str:
        return f"<p>{escape(self.sentence)}</p>"


class _Shifting(NamedTuple):
    """One repeat, in all blocks."""

    seed: tuple[int, int]
    blocks: list[Block]

    def run(self, tracks: Trajectories, show: Show) -> float:
        """The association of the shifted tracks."""
        stints = find_stints(tracks)
        stretches = shifted(tracks.runs, stints, draw_shifts(stints, np.random.default_rng(self.seed)))
        parts = (
            pair_time_in(tracks, stretches, block, holding(show, k / len(self.blocks)))
            for k, block in enumerate(self.blocks)
        )
        return _share(sum(parts), stretches)


class _Cutting(NamedTuple):
    """All trials of the seams, in one block."""

    seed: int
    block: Block

    def run(self, tracks: Trajectories, show: Show) -> float:
        """The block's part of the pair time that the true tracks keep, on average."""
        stints = find_stints(tracks)
        shifts = [draw_shifts(stints, np.random.default_rng((self.seed, k))) for k in range(_SEAM_TRIALS)]
        seams = (stints.start + np.array(shifts))[:, stints.of_run]
        return float(pair_times_when_cut(tracks, seams, self.block, holding(show, 0.0)).mean())


def against_chance(
    groups: CoreGroups, repeats: Any, seed: Any, executor: Executor | None, report: Callback
) -> Chance:
    repeats = check_count(repeats, "repeats")
    seed = _check_seed(seed)
    check_executor(executor)
    show = partial(report, "Shifting tracks")
    show(0.0)
    runs = groups.tracks.runs
    together = pair_time(groups, holding(show, 0.0))
    observed = _share(together, Stretches.whole(runs))
    when_shifted, survives = _run_trials(groups, together, repeats, seed, executor, show)
    scaled = when_shifted / survives if survives > _ROUNDING else np.full(repeats, np.nan)
    null = _restore_variance(scaled)
    p_value = _p_value(observed, null)
    expected = min(scaled.mean(), 1.0)
    stints = find_stints(groups.tracks)
    drift = find_drift(runs, stints)
    sentence = _describe(observed, expected, p_value, repeats, stints.daily, drift)
    return Chance(observed, pd.Series(null, name="null"), p_value, sentence, drift)


def _run_trials(
    groups: CoreGroups, together: float, repeats: int, seed: int, executor: Executor | None, show: Show
) -> tuple[Floats, float]:
    """The association of each set of shifted tracks, and the share of the true one that survives seams."""
    tracks = groups.tracks
    side_by_side = _repeats_at_once(groups)
    plan = partial(plan_blocks, tracks, groups.settings, 1 if executor else usable_cores() // side_by_side)
    blocks = plan()
    jobs: list[_Shifting | _Cutting] = [_Shifting((seed, k), blocks) for k in range(repeats)]
    if groups.delta and together:  # At δ = 0 a seam costs nothing.
        jobs += [_Cutting(seed, block) for block in plan(_TRUE_BLOCK)]
    # The two kinds differ in cost, so they are mixed evenly. Then the share that is done tells the time left.
    places = [np.linspace(0, 1, count, endpoint=False) for count in (repeats, len(jobs) - repeats)]
    order = np.argsort(np.concatenate(places), kind="stable")
    mixed = [jobs[k] for k in order]
    results = np.empty(len(jobs))
    if executor:
        results[order] = run_all(_run, tracks, mixed, executor, show)
    else:
        results[order] = run_here(_run, tracks, mixed, side_by_side, show)
    return results[:repeats], results[repeats:].sum() / together if len(jobs) > repeats else 1.0


def _repeats_at_once(groups: CoreGroups) -> int:
    """One for each core, unless their blocks would take more memory than the tracks and their structure."""
    tracks = groups.tracks
    if len(tracks.runs.times) < 2 * BLOCK_FIXES:
        return usable_cores()
    fixes = sum(column.nbytes for column in tracks.runs)
    held = fixes + sum(column.nbytes for column in (*groups.structure.reeb, *groups.table))
    each = _COPIES_PER_BLOCK * fixes / len(plan_blocks(tracks, groups.settings, None))
    return int(np.clip(held / each, 1, usable_cores()))


def _run(tracks: Trajectories, job: _Shifting | _Cutting, show: Show) -> float:
    return job.run(tracks, show)


def _share(together: float, stretches: Stretches) -> float:
    tracked = time_in_pairs(stretches.start + stretches.delay, stretches.end + stretches.delay)
    return min(max(together / tracked, 0.0), 1.0) if tracked else 0.0


def _restore_variance(shares: Floats) -> Floats:
    mean = shares.mean()
    return np.clip(mean + (shares - mean) / np.sqrt(_VARIANCE_LEFT), 0, 1)


def _p_value(observed: float, null: Floats) -> float:
    """A NaN in the null counts as reaching the observed value."""
    below = int(np.count_nonzero(null < observed * (1 - _ROUNDING)))
    return (1 + len(null) - below) / (1 + len(null))


def _check_seed(seed: Any) -> int:
    if isinstance(seed, bool) or not isinstance(seed, numbers.Integral) or int(seed) < 0:
        raise UserError(f"seed={seed!r}: give a whole number of zero or more.")
    return int(seed)


def _describe(observed: float, expected: float, p_value: float, repeats: int, daily: bool, drift: str) -> str:
    found = f"Two entities tracked at the same time are in a common group {_percent(observed)} of that time"
    if np.isnan(expected):
        return f"{found}. That cannot be tested, because a shifted track is seldom unbroken for δ. Lower δ."
    if 1 / (1 + repeats) > _LEVEL:
        verdict = f"It takes {round(1 / _LEVEL) - 1} repeats or more to tell that from chance"
    elif p_value > _LEVEL:
        verdict = "Chance could explain that"
    else:
        verdict = "That is more than shifted tracks give" if drift else "That is more than chance"
    sentence = (
        f"{found}, against {_percent(expected)} when each track is shifted "
        f"{'by whole days' if daily else 'in time'}. "
        f"{verdict} (p = {describe_number(p_value)}, repeats: {repeats:,})."
    )
    if not drift:
        return sentence
    return f"{sentence} Caution: the test takes drift for company. These entities {_DRIFTS[drift]}."


def _percent(share: float) -> str:
    return f"{describe_number(100 * share)}%"
