"""The stages from tracks to a grouping structure: links, α, the Reeb graph and the groups."""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress

from trajgroup._util.progress import Callback, silent
from trajgroup._util.sharing import usable_cores
from trajgroup.core.results import CoreStructure
from trajgroup.kernels.groups.table import GroupFinder
from trajgroup.kernels.links.crossings import Links
from trajgroup.kernels.links.search import search_links
from trajgroup.kernels.links.widening import widen
from trajgroup.kernels.reeb.graph import Reeb
from trajgroup.kernels.reeb.sweep import build_reeb
from trajgroup.tracks import Trajectories

# Computed times less than this share of the whole span apart are one instant that rounding has split.
_TIE = 2.0**-44
_LINKS_FOR_A_THREAD = 30_000  # With fewer, starting it costs more than it saves.


def find_links(
    tracks: Trajectories, eps: float, report: Callback = silent, threads: int | None = None
) -> Links:
    """The links for one ε. They take most of the time, and serve every α."""
    return search_links(tracks.runs, eps, report, threads)


def robust_links(tracks: Trajectories, links: Links, alpha: float) -> Links:
    """The links widened by α. With α = 0 they then give the same structure."""
    return widen(tracks.runs, links, alpha, tracks.span * _TIE)


def build(
    tracks: Trajectories,
    eps: float,
    alpha: float = 0.0,
    report: Callback = silent,
    threads: int | None = None,
    links: Links | None = None,
) -> CoreStructure:
    """The structure for one ε and α. Nothing is cached, so pass the `links` for that ε if you have them."""
    if links is None:
        links = find_links(tracks, eps, report, threads)
    finder = GroupFinder(len(tracks.runs.start))
    if len(links.a) < _LINKS_FOR_A_THREAD or (threads or usable_cores()) == 1:
        reeb = build_graph(tracks, links, alpha, report)
    else:
        with _following(finder) as follow:
            reeb = build_graph(tracks, links, alpha, report, follow)
    finder.advance(reeb, report)
    slack = max(tracks.span * _TIE, tracks.clock.slack(tracks.span))
    return CoreStructure(tracks, eps, alpha, slack, reeb, finder.table(reeb), threads)


def build_graph(
    tracks: Trajectories,
    links: Links,
    alpha: float,
    report: Callback = silent,
    follow: Callable[[Reeb], None] | None = None,
) -> Reeb:
    """The Reeb graph alone, for what needs no groups."""
    return build_reeb(tracks.runs, robust_links(tracks, links, alpha), tracks.span * _TIE, report, follow)


@contextmanager
def _following(finder: GroupFinder) -> Iterator[Callable[[Reeb], None]]:
    """Let a second thread find groups behind the sweep. It stops with the sweep, wherever it is."""
    stop = threading.Event()
    tasks: list[Future[None]] = []

    def check(stage: str, fraction: float) -> None:
        if stop.is_set():
            raise CancelledError

    with ThreadPoolExecutor(1, "trajgroup-groups") as pool:
        try:
            yield lambda reeb: tasks.append(pool.submit(finder.advance, reeb, check))
        finally:
            stop.set()
    for task in tasks:
        with suppress(CancelledError):
            task.result()
