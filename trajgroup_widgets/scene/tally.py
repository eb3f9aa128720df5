"""Groups counted for any m and δ, in a time that does not grow with their number."""

from __future__ import annotations

import numpy as np

from trajgroup._util.arrays import Ints
from trajgroup.core import CoreStructure


class Tally:
    """The sizes and durations of a structure's groups, and nothing else of it.

    Attributes
    ----------
    sizes
        Those that occur, ascending.
    """

    def __init__(self, structure: CoreStructure) -> None:
        table = structure.table
        self._slack = structure.slack
        self._span = structure.tracks.span or 1.0
        # A duration goes into the fraction, so one sorted array orders by size and then by duration.
        self._keys = table.size + table.durations() / (2 * self._span)
        self._keys.sort()
        counts = np.bincount(table.size)
        self.sizes: Ints = np.flatnonzero(counts)
        self._ends = np.cumsum(counts[self.sizes])

    def by_size(self, delta: float) -> Ints:
        """For each of `sizes`, how many groups last at least δ."""
        fraction = np.clip((delta - self._slack) / (2 * self._span), 0, 0.75)
        return self._ends - np.searchsorted(self._keys, self.sizes + fraction)

    def count(self, m: int, delta: float) -> int:
        return int(self.by_size(delta)[self.sizes >= m].sum())

    def longest(self, m: int) -> float:
        """The longest duration among the groups with at least m members. There must be one."""
        fractions = self._keys[self._ends - 1] - self.sizes
        return float(fractions[self.sizes >= m].max() * 2 * self._span)
