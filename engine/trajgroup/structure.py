"""The grouping structure for one ε and α."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd

from trajgroup._util.display import hides, paragraph
from trajgroup._util.parameters import check_count
from trajgroup.analysis.encounters import encounters
from trajgroup.analysis.partition import partition
from trajgroup.analysis.sensitivity import group_counts
from trajgroup.core import CoreStructure
from trajgroup.graph import Graph
from trajgroup.groups import Groups
from trajgroup.tracks import Trajectories


@hides("core", "tracks")
class Structure:
    """The Reeb graph and all its maximal groups. Get one from :meth:`Engine.structure`.

    Attributes
    ----------
    eps : float
        The radius ε, in the unit of the positions.
    alpha : float or pandas.Timedelta
        The longest break in a link that is ignored, in the tracks' own time.
    """

    def __init__(self, core: CoreStructure) -> None:
        self.core = core
        self.tracks = core.tracks
        self.eps = core.eps
        self.alpha = core.tracks.clock.duration(core.alpha)

    @property
    def graph(self) -> Graph:
        """The whole Reeb graph."""
        return Graph(self.core, np.arange(self.core.reeb.edge_count), reduced=False)

    def groups(self, m: int = 2, delta: Any = 0) -> Groups:
        """The maximal groups that are large enough and last long enough. This only filters, so it is quick.

        Parameters
        ----------
        m : int
            The fewest members of a group.
        delta : float, timedelta or str
            The shortest duration of a group, in the tracks' own time. On dated tracks give a ``timedelta``,
            a text such as ``"90min"``, or a number of seconds.

        Returns
        -------
        Groups
            A sequence in order of start.

        Examples
        --------
        >>> from trajgroup.teaching import scenario
        >>> structure = scenario("collapse").structure()
        >>> [group.members for group in structure.groups(m=2)]
        [('Ada', 'Ben'), ('Ada', 'Ben', 'Cy'), ('Ada', 'Ben', 'Cy')]
        >>> [group.members for group in structure.groups(m=2, delta=5)]
        [('Ada', 'Ben')]
        """
        m = check_count(m, "m")
        delta = self.tracks.clock.length(delta, "delta")
        return Groups(self, self.core.filter(m, delta))

    def encounters(self, up_to: Any) -> pd.DataFrame:
        """Each change in the Reeb graph while α grows. This is the paper's process, for study.

        Parameters
        ----------
        up_to : float, timedelta or str
            The α to reach, in the tracks' own time. It starts from this structure's α.

        Returns
        -------
        pandas.DataFrame
            At ``alpha``, a split and a later merge meet at ``time``. ``members`` travelled from the split to
            the merge, ``left`` are those they split from, and ``joined`` those they merged with. ``kind`` is
            ``"collapse"`` if the last two are the same, and otherwise ``"passing"``.

        Raises
        ------
        ValueError
            If an entity is not present throughout.
        """
        return encounters(self.core, up_to)

    def group_counts(self, m: Any = None, delta: Any = None) -> pd.DataFrame:
        """The number of groups for many values of m and δ at once.

        Parameters
        ----------
        m : int or list, optional
            The fewest members. By default every size up to the largest.
        delta : duration or list, optional
            The shortest durations, in the tracks' own time. By default 21 from zero to the longest.

        Returns
        -------
        pandas.DataFrame
            A row for each m and a column for each δ, both in ascending order.
        """
        return group_counts(self.core, m, delta)

    def partition(self) -> list[Trajectories]:
        """Divide the entities into sets that never meet. Analysed apart, they give the same groups.

        Returns
        -------
        list of Trajectories
            The tracks of each set, largest first.
        """
        return partition(self.core)

    def __repr__(self) -> str:
        core = self.core
        return (
            f"<Structure: {core.describe()}; {core.reeb.vertex_count:,} vertices, "
            f"{core.reeb.edge_count:,} edges, {core.table.group_count:,} maximal groups of any size>"
        )

    def _repr_html_(self) -> str:
        return paragraph(self)
