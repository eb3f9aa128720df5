"""The entry to all computation, and its cache."""

from __future__ import annotations

from collections.abc import Iterable
from concurrent.futures import Executor
from typing import Any

import numpy as np
import pandas as pd

from trajgroup._util.cache import Cache, CacheInfo
from trajgroup._util.display import paragraph
from trajgroup._util.parameters import check_count, check_eps
from trajgroup._util.progress import Callback, Progress, reporting, silent
from trajgroup.analysis.sensitivity import break_lengths
from trajgroup.analysis.suggestion import Suggestion, suggest
from trajgroup.analysis.sweep import sweep
from trajgroup.errors import UserError
from trajgroup.kernels.grouping import find_groups
from trajgroup.kernels.links import Links, find_links
from trajgroup.kernels.reeb import build_reeb
from trajgroup.kernels.widening import widen
from trajgroup.report import counted
from trajgroup.structure import Structure
from trajgroup.tracks import Trajectories

# Computed times less than this share of the whole span apart are one instant that rounding has split.
_TIE = 2.0**-44
_OBJECT_BYTES = 2048


class Engine:
    """Computes grouping structures for one data set, and remembers them.

    Parameters
    ----------
    tracks
        What :func:`trajgroup.read` returns.
    cache_bytes
        The most memory that remembered links and structures may take. The least recently used go first.
    threads
        How many threads look for links. By default one for each core, up to eight.
    """

    def __init__(
        self, tracks: Trajectories, *, cache_bytes: int = 512 << 20, threads: int | None = None
    ) -> None:
        if not isinstance(tracks, Trajectories):
            raise UserError(f"tracks is a {type(tracks).__name__}: pass it through trajgroup.read first.")
        if isinstance(cache_bytes, bool) or not isinstance(cache_bytes, int | float) or not cache_bytes >= 0:
            raise UserError(f"cache_bytes={cache_bytes!r}: give a number of bytes, or 0 for no cache.")
        self.tracks = tracks
        self._threads = None if threads is None else check_count(threads, "threads")
        self._cache = Cache(cache_bytes)
        self._suggestion: Suggestion | None = None

    def structure(self, eps: float, alpha: Any = 0, *, progress: Progress = None) -> Structure:
        """The Reeb graph and all maximal groups.

        Parameters
        ----------
        eps
            The radius of each entity's disc. Two entities are linked within ``2 * eps``.
        alpha
            Breaks in a link that last no longer than this are ignored.
        progress
            ``None`` shows a bar if the work is long, and ``False`` never. A function is called with the stage
            and the fraction done, and abandons the work by raising.
        """
        eps, alpha = check_eps(eps), self.tracks.clock.length(alpha, "alpha")
        self._cache.touch(eps)
        with reporting(progress) as report:
            return self._cache.get(
                (eps, alpha),
                lambda: self._build(eps, alpha, report),
                lambda structure: _weigh((*structure.reeb, *structure.table)),
            )

    def suggest(self) -> Suggestion:
        """Parameters to start from: ``eps``, ``alpha``, ``m`` and ``delta``, with the ``reason`` for them."""
        if self._suggestion is None:
            self._suggestion = suggest(self.tracks)
        return self._suggestion

    def sweep(
        self,
        eps: Any,
        alpha: Any = 0,
        m: Any = 2,
        delta: Any = 0,
        *,
        executor: Executor | None = None,
        progress: Progress = None,
    ) -> pd.DataFrame:
        """``groups``, ``share_in_groups`` and ``largest`` for each combination. The cache is left alone.

        Parameters
        ----------
        eps, alpha, m, delta
            One value each, or a list.
        executor
            Any ``concurrent.futures`` executor, which gets a task for each ε. By default this thread.
        """
        grid = {"eps": eps, "alpha": alpha, "m": m, "delta": delta}
        with reporting(progress) as report:
            return sweep(self.tracks, grid, self._threads, executor, report)

    def break_lengths(self, eps: float, *, progress: Progress = None) -> pd.Series:
        """How long each break in a link lasts, in ascending order. α bridges those that are no longer."""
        with reporting(progress) as report:
            return break_lengths(self.tracks, self.links(check_eps(eps), report))

    def cache_info(self) -> CacheInfo:
        """Hits, misses, entries, bytes and the bound. Links and structures are an entry each."""
        return self._cache.info()

    def links(self, eps: float, report: Callback = silent) -> Links:
        """The cached link intervals for an ε. Internal."""
        return self._cache.get(eps, lambda: find_links(self.tracks.runs, eps, report, self._threads), _weigh)

    def _build(self, eps: float, alpha: float, report: Callback) -> Structure:
        runs, tie = self.tracks.runs, self.tracks.span * _TIE
        reeb = build_reeb(runs, widen(runs, self.links(eps, report), alpha, tie), tie, report)
        return Structure(self.tracks, eps, alpha, tie, reeb, find_groups(reeb, len(runs.start), report))

    def __repr__(self) -> str:
        info = self.cache_info()
        return (
            f"<Engine: {counted(len(self.tracks), 'entity', 'entities')}; cache of {info.entries} entries, "
            f"{info.bytes / 2**20:.1f} MiB, {info.hits} hits, {info.misses} misses>"
        )

    def _repr_html_(self) -> str:
        return paragraph(self)


def _weigh(arrays: Iterable[np.ndarray]) -> int:
    return _OBJECT_BYTES + sum(array.nbytes for array in arrays)
