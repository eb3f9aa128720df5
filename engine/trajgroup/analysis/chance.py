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
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import partial
from html import escape
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
import pandas as pd

from trajgroup._util.parameters import check_count
from trajgroup._util.progress import Callback
from trajgroup.analysis.shifting import draw_shifts, find_stints, only_cut, shifted
from trajgroup.analysis.tasks import check_executor, run_all
from trajgroup.analysis.totals import overall_association
from trajgroup.errors import UserError
from trajgroup.tracks import Trajectories
from trajgroup.tracks.clock import describe_number

if TYPE_CHECKING:
    from trajgroup.groups import Groups

_LEVEL = 0.05
_SEAM_TRIALS = 10
_VARIANCE_LEFT = 2 / 3
_ROUNDING = 1e-6


@dataclass(frozen=True, eq=False, repr=False)
class Chance:
    """The result of :meth:`Groups.against_chance`.

    Attributes
    ----------
    observed
        Of the time that two entities are both tracked, the share that they spend in a common group.
    null
        The same for each set of shifted tracks, corrected for their seams. NaN if δ is too long to test.
    p_value
        One-sided: the share of all the results, the observed one included, that reach the observed one.
    sentence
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


class _Job(NamedTuple):
    setting: tuple[float, float, int, float]  # ε, α, m and δ, with durations in offsets
    seed: tuple[int, int]
    shift: bool  # or only cut
    threads: int | None


def against_chance(
    groups: Groups, repeats: Any, seed: Any, executor: Executor | None, report: Callback
) -> Chance:
    repeats, seed = check_count(repeats, "repeats"), _check_seed(seed)
    check_executor(executor)
    structure, show = groups.structure, partial(report, "Shifting tracks")
    setting = structure.eps, structure.alpha_length, groups.m, groups.delta_length
    draws = [(k, True) for k in range(repeats)] + [(k, False) for k in range(_SEAM_TRIALS)]
    jobs = [_Job(setting, (seed, k), shift, 1 if executor else None) for k, shift in draws]
    observed = overall_association(groups, lambda stage, fraction: show(0.0))
    results = np.array(run_all(_measure, structure.tracks, jobs, executor, show))
    survives = results[repeats:].mean() / observed if observed else 1.0
    scaled = results[:repeats] / survives if survives else np.full(repeats, np.nan)
    expected = min(scaled.mean(), 1.0)
    null = np.clip(scaled.mean() + (scaled - scaled.mean()) / np.sqrt(_VARIANCE_LEFT), 0, 1)
    p_value = (1 + np.count_nonzero(~(null < observed * (1 - _ROUNDING)))) / (1 + repeats)
    sentence = _describe(observed, expected, p_value, repeats, find_stints(structure.tracks).daily)
    return Chance(observed, pd.Series(null, name="null"), float(p_value), sentence)


def _check_seed(seed: Any) -> int:
    if isinstance(seed, bool) or not isinstance(seed, numbers.Integral) or int(seed) < 0:
        raise UserError(f"seed={seed!r}: give a whole number of zero or more.")
    return int(seed)


def _measure(tracks: Trajectories, job: _Job, report: Callback) -> float:
    from trajgroup.engine import Engine

    (eps, alpha, m, delta), stints = job.setting, find_stints(tracks)
    shifts = draw_shifts(stints, np.random.default_rng(job.seed))
    runs = (shifted if job.shift else only_cut)(tracks.runs, stints, shifts)
    altered = Trajectories(tracks.ids, runs, tracks.clock, tracks.space, tracks.report, tracks.attributes)
    structure = Engine(altered, cache_bytes=0, threads=job.threads).structure(eps, alpha, progress=report)
    return overall_association(structure.groups(m, delta), report)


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
