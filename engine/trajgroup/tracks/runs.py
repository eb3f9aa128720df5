"""The flat arrays that hold all fixes."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from trajgroup._util.arrays import Bools, Floats, Ints

_PIECE = 2**15


class Runs(NamedTuple):
    """Fixes in order of entity and time. A *run* is one closed interval in which an entity is present.

    All arrays are C-contiguous and writeable, so that each kernel is compiled once. Every entity has a run.
    """

    times: Floats  # (fixes,) offsets, finite, strictly increasing for an entity
    positions: Floats  # (fixes, 2 or 3) finite and Cartesian
    first: Ints  # (runs + 1,) int64; run r holds the fixes first[r]:first[r + 1]
    entity: Ints  # (runs,) int32, ascending
    start: Floats  # (runs,)
    end: Floats  # (runs,)


def make_runs(entity: Ints, times: Floats, positions: Floats, cut: Bools) -> Runs:
    """Runs from sorted fixes. ``cut[i]`` says that the entity is absent between fixes ``i`` and ``i + 1``."""
    first = np.flatnonzero(np.concatenate(([True], cut | (entity[1:] != entity[:-1]), [True])))
    times = np.require(times, np.float64, ["C", "W"])
    return Runs(
        times=times,
        positions=np.require(positions, np.float64, ["C", "W"]),
        first=first.astype(np.int64),
        entity=entity[first[:-1]].astype(np.int32),
        start=times[first[:-1]],
        end=times[first[1:] - 1],
    )


def step_lengths(positions: Floats) -> Floats:
    """The distance from each position to the next. It works in pieces, which stay in the cache."""
    lengths = np.empty(len(positions) - 1)
    for start in range(0, len(lengths), _PIECE):
        moves = np.diff(positions[start : start + _PIECE + 1], axis=0)
        lengths[start : start + _PIECE] = np.sqrt(np.einsum("ij,ij->i", moves, moves))
    return lengths
