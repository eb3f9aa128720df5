"""The entry to all computation, and its cache."""

from __future__ import annotations

from collections.abc import Iterable
from concurrent.futures import Executor
from typing import Any

import numpy as np
import pandas as pd

from trajgroup._util.display import hides, paragraph
from trajgroup._util.parameters import check_count, check_eps
from trajgroup._util.progress import Callback, Progress, reporting, silent
from trajgroup.analysis.sensitivity import break_lengths
from trajgroup.analysis.suggestion import Suggestion, suggest
from trajgroup.analysis.sweep import sweep
from trajgroup.cache import Cache, CacheInfo
from trajgroup.core import Links, build, find_links
from trajgroup.errors import UserError
from trajgroup.report import counted
from trajgroup.structure import Structure
from trajgroup.tracks import Trajectories

_MIB = 1 << 20
_OBJECT_BYTES = 2048  # What a cached result takes besides its arrays.


@hides("links")
class Engine:
    """Computes grouping structures for one data set, and remembers them. Threads can share one engine.

    Parameters
    ----------
    tracks : Trajectories
        What :func:`trajgroup.read` returns.
    cache_bytes : int
        The most memory, in bytes, that remembered links and structures may take. The least recently used go
        first. The default is 512 MiB, and 0 remembers nothing.
    threads : int, optional
        How many threads may work at once. By default one for each core, up to eight.

    Attributes
    ----------
    tracks : Trajectories
        The data set.

    Examples
    --------
    Bo walks past Ann, who stands still. They are within 2ε = 2 of each other from time 2 to time 6.

    >>> import trajgroup as tg
    >>> xy = [[[0, 0], [-4, 0]], [[0, 0], [4, 0]]]
    >>> tracks = tg.Trajectories.from_arrays(xy, times=[0, 8], ids=["Ann", "Bo"])
    >>> tg.Engine(tracks).structure(eps=1).groups()[0]
    <Group 2: 2 members (Ann, Bo) from 2.0 to 6.0>
    """

    def __init__(
        self, tracks: Trajectories, *, cache_bytes: int = 512 * _MIB, threads: int | None = None
    ) -> None:
        if not isinstance(tracks, Trajectories):
            raise UserError(f"tracks is a {type(tracks).__name__}: pass it through trajgroup.read first.")
        if isinstance(cache_bytes, bool) or not isinstance(cache_bytes, int | float) or not cache_bytes >= 0:
            raise UserError(f"cache_bytes={cache_bytes!r}: give a number of bytes, or 0 for no cache.")
        self.tracks = tracks
        self._threads = None if threads is None else check_count(threads, "threads")
        self._cache = Cache(cache_bytes)
        self._suggestion: Suggestion | None = None

    def structure(self, eps: float | str, alpha: Any = 0, *, progress: Progress = None) -> Structure:
        """The Reeb graph and all maximal groups for one ε and α.

        The links are cached for each ε, so another α at the same ε is quick.

        Parameters
        ----------
        eps : float or str
            The radius ε of each entity's disc, in the unit of the positions, or in metres on longitude and
            latitude. A text such as ``"0.2 km"`` is converted. Two entities are linked within ``2 * eps``.
        alpha : float, timedelta or str
            Breaks in a link that last no longer than this are ignored. It is in the tracks' own time. On
            dated tracks give a ``timedelta``, a text such as ``"90min"``, or a number of seconds.
        progress : callable, False or None
            ``None`` shows a bar if the work is long, and ``False`` never does. A function is called with the
            stage and the fraction done, and abandons the work by raising.

        Returns
        -------
        Structure
            Its :meth:`~Structure.groups` gives the groups for any m and δ.

        Raises
        ------
        ValueError
            If a parameter is not valid, or the result would not fit in memory.

        Examples
        --------
        Cy strays from Ada and Ben for 1.5 units of time. An α of 2 bridges that.

        >>> import trajgroup as tg
        >>> from trajgroup.teaching import scenario
        >>> engine = tg.Engine(scenario("collapse").tracks)
        >>> [(group.start, group.end) for group in engine.structure(eps=0.5).groups(m=3)]
        [(0.0, 4.25), (5.75, 10.0)]
        >>> [(group.start, group.end) for group in engine.structure(eps=0.5, alpha=2).groups(m=3)]
        [(0.0, 10.0)]
        """
        eps = check_eps(eps, self.tracks.space.unit)
        alpha = self.tracks.clock.length(alpha, "alpha")
        self._cache.touch(eps)  # The links stay for as long as structures that were made from them are used.
        with reporting(progress) as report:
            return self._cache.get((eps, alpha), lambda: self._build(eps, alpha, report), _weigh_structure)

    def suggest(self) -> Suggestion:
        """Parameters to start from. They come from a seeded sample, so they are the same every time.

        Returns
        -------
        Suggestion
            ``eps``, ``alpha``, ``m`` and ``delta`` in the units of the tracks, and the ``reason`` for them.
            Read its ``caution`` first, and its ``alternatives`` for other scales. The values may change
            between releases.

        Examples
        --------
        >>> import trajgroup as tg
        >>> engine = tg.Engine(tg.datasets.flock(30, 100))
        >>> start = engine.suggest()
        >>> groups = engine.structure(start.eps, start.alpha).groups(start.m, start.delta)
        >>> len(groups) > 0
        True
        """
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
        """Try every combination of some parameters. The engine's cache is left alone.

        Parameters
        ----------
        eps : float or list
            Radii, in the unit of the positions or as texts such as ``"0.2 km"``.
        alpha : duration or list
            The longest breaks to ignore, in the tracks' own time, as for :meth:`structure`.
        m : int or list
            The fewest members of a group.
        delta : duration or list
            The shortest durations of a group, in the same form as `alpha`.
        executor : concurrent.futures.Executor, optional
            It gets a task for each ε. By default one is done after another.
        progress : callable, False or None
            ``None`` shows a bar if the work is long, and ``False`` never does. A function is called with the
            stage and the fraction done, and abandons the work by raising.

        Returns
        -------
        pandas.DataFrame
            A row for each combination: the four parameters, the number of ``groups``, the
            ``share_in_groups`` of all tracked time, and the size of the ``largest`` group.

        Examples
        --------
        >>> import trajgroup as tg
        >>> from trajgroup.teaching import scenario
        >>> engine = tg.Engine(scenario("collapse").tracks)
        >>> engine.sweep(eps=[0.1, 0.5, 1], m=3)[["eps", "groups", "share_in_groups"]]
           eps  groups  share_in_groups
        0  0.1       0             0.00
        1  0.5       2             0.85
        2  1.0       1             1.00
        """
        with reporting(progress) as report:
            return sweep(
                self.tracks,
                eps=eps,
                alpha=alpha,
                m=m,
                delta=delta,
                threads=self._threads,
                executor=executor,
                report=report,
            )

    def break_lengths(self, eps: float | str, *, progress: Progress = None) -> pd.Series:
        """How long each break in a link lasts. An α bridges the breaks that are no longer than it.

        Parameters
        ----------
        eps : float
            The radius ε, in the unit of the positions.
        progress : callable, False or None
            ``None`` shows a bar if the work is long, and ``False`` never does. A function is called with the
            stage and the fraction done, and abandons the work by raising.

        Returns
        -------
        pandas.Series
            Durations in the tracks' own time, in ascending order. A break that is only an absence is left
            out, because no α changes anything there.
        """
        with reporting(progress) as report:
            return break_lengths(self.tracks, self.links(check_eps(eps, self.tracks.space.unit), report))

    def cache_info(self) -> CacheInfo:
        """How full the cache is, and how well it has served.

        Returns
        -------
        CacheInfo
            ``hits``, ``misses``, ``entries``, ``bytes`` and ``max_bytes``.
        """
        return self._cache.info()

    def links(self, eps: float, report: Callback = silent) -> Links:
        """The cached links for an ε that has been checked. Internal."""
        return self._cache.get(eps, lambda: find_links(self.tracks, eps, report, self._threads), _weigh)

    def _build(self, eps: float, alpha: float, report: Callback) -> Structure:
        return Structure(build(self.tracks, eps, alpha, report, self._threads, self.links(eps, report)))

    def __repr__(self) -> str:
        info = self.cache_info()
        return (
            f"<Engine: {counted(len(self.tracks), 'entity', 'entities')}; cache of {info.entries} entries, "
            f"{info.bytes / _MIB:.1f} MiB, {info.hits} hits, {info.misses} misses>"
        )

    def _repr_html_(self) -> str:
        return paragraph(self)


def _weigh(arrays: Iterable[np.ndarray]) -> int:
    return _OBJECT_BYTES + sum(array.nbytes for array in arrays)


def _weigh_structure(structure: Structure) -> int:
    return _weigh((*structure.core.reeb, *structure.core.table))
