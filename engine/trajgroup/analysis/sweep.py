"""The headline figures for many settings."""

from __future__ import annotations

from concurrent.futures import Executor
from functools import partial
from itertools import product
from typing import Any, NamedTuple

import pandas as pd

from trajgroup._util.parameters import check_count, check_eps
from trajgroup._util.progress import Callback
from trajgroup.analysis.choices import several
from trajgroup.analysis.tasks import check_executor, run_all
from trajgroup.analysis.totals import headline
from trajgroup.tracks import Trajectories


class _Job(NamedTuple):
    """All settings with one ε, which share their links. Durations are in offsets."""

    eps: float
    alphas: list[float]
    filters: list[tuple[int, float]]
    threads: int | None


def sweep(
    tracks: Trajectories,
    grid: dict[str, Any],
    threads: int | None,
    executor: Executor | None,
    report: Callback,
) -> pd.DataFrame:
    """A row for each combination of the user's ``eps, alpha, m, delta`` in `grid`."""
    check_executor(executor)
    radii, sizes = (
        several(grid["eps"], "eps", check_eps),
        several(grid["m"], "m", partial(check_count, name="m")),
    )
    alphas, deltas = (several(grid[k], k, partial(tracks.clock.length, name=k)) for k in ("alpha", "delta"))
    jobs = [_Job(eps, alphas, list(product(sizes, deltas)), 1 if executor else threads) for eps in radii]
    results = run_all(_measure, tracks, jobs, executor, partial(report, "Trying settings"))
    return pd.DataFrame([row for rows in results for row in rows])


def _measure(tracks: Trajectories, job: _Job, report: Callback) -> list[dict[str, Any]]:
    from trajgroup.engine import Engine

    engine, rows = Engine(tracks, threads=job.threads), []  # Its own, so that the user's cache stays.
    for alpha in job.alphas:
        structure = engine.structure(job.eps, alpha, progress=report)
        rows += [headline(structure.groups(m, delta)) for m, delta in job.filters]
    return rows
