"""The headline figures for many settings."""

from __future__ import annotations

from concurrent.futures import Executor
from functools import partial
from itertools import product
from typing import Any, NamedTuple

import pandas as pd

from trajgroup._util.parameters import check_count, check_eps, several
from trajgroup._util.progress import Callback
from trajgroup.analysis.tasks import Show, check_executor, holding, run_all, run_here
from trajgroup.analysis.totals import headline
from trajgroup.core import build, find_links
from trajgroup.tracks import Trajectories


class _Job(NamedTuple):
    """All settings with one ε, which share their links. Durations are in offsets."""

    eps: float
    alphas: list[float]
    filters: list[tuple[int, float]]
    threads: int | None


def sweep(
    tracks: Trajectories,
    *,
    eps: Any,
    alpha: Any,
    m: Any,
    delta: Any,
    threads: int | None,
    executor: Executor | None,
    report: Callback,
) -> pd.DataFrame:
    """A row for each combination of the user's values, which are checked here."""
    check_executor(executor)
    radii = several(eps, "eps", partial(check_eps, unit=tracks.space.unit))
    sizes = several(m, "m", partial(check_count, name="m"))
    alphas = several(alpha, "alpha", partial(tracks.clock.length, name="alpha"))
    deltas = several(delta, "delta", partial(tracks.clock.length, name="delta"))
    filters = list(product(sizes, deltas))
    jobs = [_Job(radius, alphas, filters, 1 if executor else threads) for radius in radii]
    show = partial(report, "Trying settings")
    if executor:
        results = run_all(_measure, tracks, jobs, executor, show)
    else:
        results = run_here(_measure, tracks, jobs, 1, show)  # Each holds a whole structure, so one at a time.
    return pd.DataFrame([row for rows in results for row in rows])


def _measure(tracks: Trajectories, job: _Job, show: Show) -> list[dict[str, Any]]:
    report = holding(show, 0.0)
    links = find_links(tracks, job.eps, report, job.threads)
    rows = []
    for alpha in job.alphas:
        structure = build(tracks, job.eps, alpha, report, job.threads, links)
        rows += [headline(structure.filter(m, delta)) for m, delta in job.filters]
    return rows
