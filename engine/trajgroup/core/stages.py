"""The stages from tracks to a grouping structure: links, α, the Reeb graph and the groups."""

from __future__ import annotations

from trajgroup._util.progress import Callback, silent
from trajgroup.core.results import CoreStructure
from trajgroup.kernels.groups.table import find_groups
from trajgroup.kernels.links.search import Links, search_links
from trajgroup.kernels.links.widening import widen
from trajgroup.kernels.reeb.graph import Reeb
from trajgroup.kernels.reeb.sweep import build_reeb
from trajgroup.tracks import Trajectories

# Computed times less than this share of the whole span apart are one instant that rounding has split.
_TIE = 2.0**-44


def find_links(
    tracks: Trajectories, eps: float, report: Callback = silent, threads: int | None = None
) -> Links:
    """The links for one ε. They take most of the time, and serve every α."""
    return search_links(tracks.runs, eps, report, threads)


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
    reeb = build_graph(tracks, links, alpha, report)
    table = find_groups(reeb, len(tracks.runs.start), report)
    slack = max(tracks.span * _TIE, tracks.clock.slack(tracks.span))
    return CoreStructure(tracks, eps, alpha, slack, reeb, table)


def build_graph(tracks: Trajectories, links: Links, alpha: float, report: Callback = silent) -> Reeb:
    """The Reeb graph alone, for what needs no groups."""
    tie = tracks.span * _TIE
    return build_reeb(tracks.runs, widen(tracks.runs, links, alpha, tie), tie, report)
