"""The refusal of an ε whose links would not fit in memory, long before they are all found."""

from __future__ import annotations

import math
import time
from functools import cached_property

import numpy as np

from trajgroup._util import memory
from trajgroup.kernels.locating import positions_at
from trajgroup.tracks.clock import describe_number
from trajgroup.tracks.runs import Runs

_PEAK_BYTES_PER_CROSSING = 100  # Through all later stages.
_MANY, _LONG = 2_000_000, 1.0  # So many crossings or seconds make it worth looking ahead.
_INSTANTS, _SAMPLE = 5, 1500
_MODEST_LINKS = 10  # for each entity, at the ε that a refusal suggests


class Crowding:
    def __init__(self, runs: Runs, eps: float) -> None:
        self._runs, self._eps = runs, eps
        self._due = time.monotonic() + _LONG

    def check(self, found: int) -> None:
        """Raise `TooLargeError` if so many crossings are too many, or those of a single instant will be."""
        if found > _MANY or time.monotonic() > self._due:
            links, smaller = self._busiest_instant
            memory.require(
                max(found, 2 * links) * _PEAK_BYTES_PER_CROSSING,
                f"eps={describe_number(self._eps)} links so many pairs that they would not fit in memory. "
                f"Try a smaller one, such as {describe_number(smaller)}, "
                "or select fewer entities or a shorter time.",
            )

    @cached_property
    def _busiest_instant(self) -> tuple[int, float]:
        """The most links at one of a few instants, estimated from a sample; and an ε that gives few."""
        from scipy.spatial.distance import pdist

        random, links, smaller = np.random.default_rng(0), 0, self._eps / 4
        for places in positions_at(self._runs, np.sort(random.choice(self._runs.times, _INSTANTS))):
            places = places[~np.isnan(places[:, 0])]
            if len(places) > _MODEST_LINKS:
                distances = pdist(random.choice(places, min(len(places), _SAMPLE), replace=False))
                links = max(links, int(np.mean(distances <= 2 * self._eps) * math.comb(len(places), 2)))
                smaller = min(
                    smaller, float(np.quantile(distances, _MODEST_LINKS / len(places))) / 2 or smaller
                )
        return links, smaller
