"""One maximal group."""

from __future__ import annotations

from collections.abc import Hashable
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from trajgroup._util.arrays import Ints
from trajgroup._util.display import paragraph
from trajgroup.analysis.lineage import parts
from trajgroup.kernels.members import Members

if TYPE_CHECKING:
    from trajgroup.groups import Groups
    from trajgroup.structure import Structure

_MEMBERS_PER_BATCH = 1 << 20
_NAMES_SHOWN = 8


class Roster:
    """The members of some groups on demand. Neighbours share a replay, so that a loop needs few. Internal."""

    def __init__(self, structure: Structure, ids: Ints) -> None:
        self._structure, self.ids = structure, ids
        self._batch: tuple[int, int, Members] | None = None

    def runs_of(self, position: int) -> Ints:
        batch = self._batch
        if batch is None or not batch[0] <= position < batch[1]:
            number = self._batch_numbers[position]
            low, high = np.searchsorted(self._batch_numbers, [number, number + 1])
            batch = self._batch = int(low), int(high), self._structure.member_runs(self.ids[low:high])
        return batch[2].of(position - batch[0])

    @cached_property
    def _batch_numbers(self) -> Any:
        return np.cumsum(self._structure.table.size[self.ids], dtype=np.int64) // _MEMBERS_PER_BATCH


class Group:
    """Entities that stay in one component from `start` to `end`, and to which neither can be added.

    Attributes
    ----------
    id
        Its number among all groups for this ε and α, in order of start. It does not change with m or δ.
    size
        The number of members.
    """

    def __init__(self, groups: Groups, position: int, roster: Roster | None = None) -> None:
        self._groups, self._position, self._roster = groups, position, roster or groups
        self._structure = groups.structure
        self.id = int(self._roster.ids[position])
        self.size = int(self._structure.table.size[self.id])

    @cached_property
    def members(self) -> tuple[Hashable, ...]:
        """The user's ids, in the order of ``tracks.ids``."""
        return self._structure.name_runs(self._roster.runs_of(self._position))

    @property
    def start(self) -> Any:
        return self._structure.tracks.clock.time(self._structure.table.start[self.id])

    @property
    def end(self) -> Any:
        return self._structure.tracks.clock.time(self._structure.table.end[self.id])

    @property
    def duration(self) -> Any:
        return self.end - self.start

    def came_from(self) -> pd.DataFrame:
        """Where the members were just before the start: a row for each component, most members first.

        ``size`` and ``members`` are those of this group that were in it, ``group`` is the id of the group
        that they formed (missing if they were fewer than m), and ``others`` counts the rest of the
        component. Members that were absent share a last row, in which ``present`` is false.
        """
        return parts(self._groups, self.id, self._roster.runs_of(self._position), before=True)

    def became(self) -> pd.DataFrame:
        """Where the members were just after the end, in the columns of :meth:`came_from`."""
        return parts(self._groups, self.id, self._roster.runs_of(self._position), before=False)

    def _key(self) -> tuple[Any, ...]:
        return id(self._structure.tracks), self._structure.eps, self._structure.alpha_length, self.id

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Group) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())

    def __repr__(self) -> str:
        names = ", ".join(map(str, self.members[:_NAMES_SHOWN])) + ", …" * (self.size > _NAMES_SHOWN)
        return f"<Group {self.id}: {self.size} members ({names}) from {self.start} to {self.end}>"

    def _repr_html_(self) -> str:
        return paragraph(self)
