"""Whether entities are in groups together more than they would be by chance.

The statistic is the overall association. The share of time in any group would not do: in a large herd it
stays near one under any shift, because some other animal always draws the same one.

A shifted track has a seam. Left alone, that makes independent tracks significant too often, in two ways:

- It ends groups that chance would have continued. So the true tracks are cut at such seams too, and the null
  is scaled up by the share that they lose.
- It deals each pair a new position, so their luck averages over two parts, of shares h and 1 − h, where the
  true tracks have one. That leaves at least h² + (1 − h)² of the variance, which is 2/3 on average. So the
  null is widened by that much, which errs on the side of caution for tracks that mix quickly.
"""

from __future__ import annotations

import numbers
from collections.abc import Callable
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
from trajgroup.analysis.association import overall_association
from trajgroup.analysis.shifting import Stints, draw_shifts, find_stints, only_cut, shifted
from trajgroup.analysis.tasks import check_executor, run_all
from trajgroup.core import CoreGroups, Settings, build
from trajgroup.errors import UserError
from trajgroup.tracks import Trajectories
from trajgroup.tracks.clock import describe_number
from trajgroup.tracks.runs import Runs

_LEVEL = 0.05  # of significance
_SEAM_TRIALS = 10  # sets of true tracks that are cut, to learn what seams cost
_VARIANCE_LEFT = 2 / 3  # the mean of h² + (1 − h)² for h uniform in [0, 1]
_ROUNDING = 1e-6  # A shifted result that falls short of the observed one by this share still reaches it.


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
    """

    observed: float
    null: pd.Series
    p_value: float
    sentence: str

    def __repr__(self) -> str:
        return self.sentence

    def _repr_html_(self) -> str:
        return f"<p>{escape(self.sentence)}</p>"


class _Trial(NamedTuple):
    settings: Settings
    seed: tuple[int, int]
    alter: Callable[[Runs, Stints, Floats], Runs]
    threads: int | None


def against_chance(
    groups: CoreGroups, repeats: Any, seed: Any, executor: Executor | None, report: Callback
) -> Chance:
    repeats = check_count(repeats, "repeats")
    seed = _check_seed(seed)
    check_executor(executor)
    show = partial(report, "Shifting tracks")
    threads = 1 if executor else None
    trials = [_Trial(groups.settings, (seed, k), shifted, threads) for k in range(repeats)]
    trials += [_Trial(groups.settings, (seed, k), only_cut, threads) for k in range(_SEAM_TRIALS)]
    observed = overall_association(groups, lambda stage, fraction: show(0.0))
    results = np.array(run_all(_measure, groups.tracks, trials, executor, show))
    scaled = _restore_mean(results[:repeats], results[repeats:], observed)
    null = _restore_variance(scaled)
    p_value = _p_value(observed, null)
    expected = min(scaled.mean(), 1.0)
    sentence = _describe(observed, expected, p_value, repeats, find_stints(groups.tracks).daily)
    return Chance(observed, pd.Series(null, name="null"), p_value, sentence)


def _restore_mean(when_shifted: Floats, when_cut: Floats, observed: float) -> Floats:
    """Scale up by the share that the true tracks lose at seams. All is NaN if they lose everything."""
    survives = when_cut.mean() / observed if observed else 1.0
    return when_shifted / survives if survives else np.full(len(when_shifted), np.nan)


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


def _measure(tracks: Trajectories, trial: _Trial, report: Callback) -> float:
    stints = find_stints(tracks)
    shifts = draw_shifts(stints, np.random.default_rng(trial.seed))
    runs = trial.alter(tracks.runs, stints, shifts)
    altered = Trajectories(tracks.ids, runs, tracks.clock, tracks.space, tracks.report, tracks.attributes)
    eps, alpha, m, delta = trial.settings
    structure = build(altered, eps, alpha, report, trial.threads)
    return overall_association(structure.filter(m, delta), report)


def _describe(observed: float, expected: float, p_value: float, repeats: int, daily: bool) -> str:
    found = f"Two entities tracked at the same time are in a common group {_percent(observed)} of that time"
    if np.isnan(expected):
        return f"{found}. That cannot be tested, because a shifted track is seldom unbroken for δ. Lower δ."
    if 1 / (1 + repeats) > _LEVEL:
        verdict = f"It takes {round(1 / _LEVEL) - 1} repeats or more to tell that from chance"
    else:
        verdict = "That is more than chance" if p_value <= _LEVEL else "Chance could explain that"
    return (
        f"{found}, against {_percent(expected)} when each track is shifted "
        f"{'by whole days' if daily else 'in time'}. "
        f"{verdict} (p = {describe_number(p_value)}, repeats: {repeats:,})."
    )


def _percent(share: float) -> str:
    return f"{describe_number(100 * share)}%"
