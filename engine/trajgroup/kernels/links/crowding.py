"""The refusal of an ε whose links would not fit in memory, long before they are all found."""

from __future__ import annotations

import math
import time
from functools import cached_property

import numpy as np

from trajgroup._util import memory
from trajgroup.kernels.positions import positions_at
from trajgroup.tracks.clock import describe_number
from trajgroup.tracks.runs import Runs

_BYTES_PER_LINK = 80  # At the peak. The graph and the groups check their own memory as they grow.
_BYTES_PER_LIVE_LINK = 200  # Where so many hold at once, there are more at other times.
# After so many links or so many seconds it is worth looking ahead.
_MANY_LINKS = 1_000_000
_LONG_SECONDS = 1.0
_INSTANTS = 5
_SAMPLE = 1500  # entities at each instant
_MODEST_LINKS = 10  # for each entity, at the ε that a refusal suggests


class MemoryGuard:
    """Watches one search for links."""

    def __init__(self, runs: Runs, eps: float) -> None:
        self._runs = runs
        self._eps = eps
        self._due = time.monotonic() + _LONG_SECONDS

    def check(self, found: int) -> None:
        """Raise `TooLargeError` if the links `found`, or those of one instant, are too many."""
        if found > _MANY_LINKS or time.monotonic() > self._due:
            links, smaller = self._busiest_instant
            memory.require(
                max(found * _BYTES_PER_LINK, links * _BYTES_PER_LIVE_LINK),
                f"eps={describe_number(self._eps)} links so many pairs that they would not fit in memory. "
                f"Try a smaller one, such as {describe_number(smaller)}, "
                "or select fewer entities or a shorter time.",
            )

    @cached_property
    def _busiest_instant(self) -> tuple[int, float]:
        """The most links at one of a few instants, estimated from a sample; and an ε that gives few."""
        from scipy.spatial.distance import pdist

        random = np.random.default_rng(0)
        links = 0
        smaller = self._eps / 4
        for places in positions_at(self._runs, np.sort(random.choice(self._runs.times, _INSTANTS))):
            places = places[~np.isnan(places[:, 0])]
            if len(places) > _MODEST_LINKS:
                distances = pdist(random.choice(places, min(len(places), _SAMPLE), replace=False))
                links = max(links, int(np.mean(distances <= 2 * self._eps) * math.comb(len(places), 2)))
                modest = float(np.quantile(distances, _MODEST_LINKS / len(places))) / 2
                if modest > 0:
                    smaller = min(smaller, modest)
        return links, smaller
