"""Time cut into slabs, and each run summarised by one *piece* for every slab it meets.

A piece is a box, for the spatial index, and an outline: the run's positions at `SLICES` + 1 even times,
the same for all runs whatever their own time stamps. Outlines only rule out; crossings come from the fixes.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from trajgroup._util.arrays import Floats, Ints
from trajgroup._util.jit import helper, kernel
from trajgroup.kernels.geometry import Point, along, dot, last_at_or_before, magnitude, minus, point
from trajgroup.tracks.runs import Runs

FIXES_PER_PIECE = 80
SLICES = 16
_PIECES_PER_SAMPLE = 4  # The edges of slabs are chosen among the times of a sample of the fixes.
_LEAST_OVERHANG = 1e-9  # The last slab is open at its end, so it must reach beyond the last fix.
_PADDING = 2.0**-44  # Relative. Far above any rounding in the exact test, so that no summary hides a link.


class Pieces(NamedTuple):
    """Where a run is during a slab ``[edges[s], edges[s + 1])``. Planar data have z = 0."""

    run: Ints  # (pieces,)
    slab: Ints
    box: Floats  # (pieces, 2, 3) low and high corner, grown by ε
    outline: Floats  # (pieces, 3, SLICES + 1)
    fix: Ints  # (pieces, SLICES) the run's last fix by the start of a slice, or else its first
    # (pieces, SLICES) the farthest that the run gets from an even motion along the outline, with room for
    # rounding. It is infinite where the run starts or ends, and NaN where it is absent.
    stray: Floats
    cuts: Floats  # (slabs, SLICES + 1) the times of the outlines


def cut_slabs(runs: Runs) -> tuple[Floats, Ints]:
    """The edges of slabs in which the average run has `FIXES_PER_PIECE` fixes, and the pieces in each."""
    samples = np.sort(runs.times[:: FIXES_PER_PIECE * _PIECES_PER_SAMPLE + 1])
    starts = np.sort(runs.start)
    ends = np.sort(runs.end)
    edges = np.empty(len(samples) + 2)
    edges = edges[: _choose_edges(samples, starts, ends, edges)].copy()
    return edges, np.searchsorted(starts, edges[1:]) - np.searchsorted(ends, edges[:-1])


@kernel
def _choose_edges(samples: Floats, starts: Floats, ends: Floats, edges: Floats) -> int:
    """Begin a new slab whenever the runs present have gathered enough fixes. Returns the number of edges."""
    edges[0] = starts[0]
    count = 1
    begun = 0
    over = 0
    previous = 0
    for k in range(len(samples)):
        time = samples[k]
        while begun < len(starts) and starts[begun] <= time:
            begun += 1
        while ends[over] < time:
            over += 1
        if (k - previous) * _PIECES_PER_SAMPLE >= begun - over and time > edges[count - 1]:
            edges[count] = time
            count += 1
            previous = k
    last_slab = max(ends[-1] - edges[count - 1], ends[-1] * _LEAST_OVERHANG, _LEAST_OVERHANG)
    edges[count] = ends[-1] + last_slab / SLICES
    return count + 1


def make_pieces(runs: Runs, edges: Floats, count: int, eps: float) -> Pieces:
    """The `count` pieces in the consecutive slabs between `edges`."""
    run, slab = np.empty((2, count), np.int64)
    cuts = np.minimum(np.linspace(edges[:-1], edges[1:], SLICES + 1, axis=1), edges[1:, None], order="C")
    box = np.empty((count, 2, 3))
    outline = np.empty((count, 3, SLICES + 1))
    fix = np.empty((count, SLICES), np.int64)
    stray = np.empty((count, SLICES))
    pieces = Pieces(run, slab, box, outline, fix, stray, cuts)
    _fill_pieces(runs, edges, eps, pieces)
    return pieces


@kernel
def _fill_pieces(runs: Runs, edges: Floats, eps: float, pieces: Pieces) -> None:
    p = 0
    for run in range(len(runs.start)):
        if runs.start[run] >= edges[-1] or runs.end[run] < edges[0]:
            continue
        slab = last_at_or_before(edges, 0, len(edges), runs.start[run])
        fix = last_at_or_before(runs.times, runs.first[run], runs.first[run + 1], edges[slab])
        while slab + 1 < len(edges) and edges[slab] <= runs.end[run]:
            pieces.run[p] = run
            pieces.slab[p] = slab
            fix = _summarise(runs, fix, eps, pieces, p)
            p += 1
            slab += 1


@helper
def _summarise(runs: Runs, fix: int, eps: float, pieces: Pieces, p: int) -> int:
    """Fill in the geometry of piece `p` from its first fix on, and return the last fix that it holds."""
    run = pieces.run[p]
    cuts = pieces.cuts[pieces.slab[p]]
    outline = pieces.outline[p]
    times = runs.times
    start = runs.start[run]
    end = runs.end[run]
    last = runs.first[run + 1] - 1
    b, noise = _locate(runs, fix, max(cuts[0], start))
    outline[0, 0], outline[1, 0], outline[2, 0] = b
    low = b
    high = b
    for k in range(SLICES):
        t0 = cuts[k]
        t1 = cuts[k + 1]
        first = fix
        a = b
        while fix < last and times[fix + 1] <= t1:
            fix += 1
        b, more = _locate(runs, fix, min(max(t1, start), end))
        outline[0, k + 1], outline[1, k + 1], outline[2, k + 1] = b
        low = _least(low, b)
        high = _most(high, b)
        noise = max(noise, more)
        chord = minus(b, a)
        rate = 1.0 / (t1 - t0)
        stray = 0.0
        for inner in range(first + 1, fix + 1):
            here = point(runs.positions, inner)
            low = _least(low, here)
            high = _most(high, here)
            off = minus(here, along(a, chord, (times[inner] - t0) * rate))
            stray = max(stray, dot(off, off))
        if start >= t0 or end < t1:
            stray = np.inf if start < t1 and end >= t0 else np.nan
        pieces.fix[p, k] = first
        pieces.stray[p, k] = stray
    padding = _PADDING * (magnitude(low) + magnitude(high) + noise + eps)
    for k in range(SLICES):
        pieces.stray[p, k] = np.sqrt(pieces.stray[p, k]) + padding
    for axis in range(3):
        pieces.box[p, 0, axis] = low[axis] - eps - padding
        pieces.box[p, 1, axis] = high[axis] + eps + padding
    return fix


@helper
def _locate(runs: Runs, fix: int, time: float) -> tuple[Point, float]:
    """The position at a time before the next fix, and a length to which its rounding error is relative."""
    here = point(runs.positions, fix)
    if time == runs.times[fix]:
        return here, 0.0
    step = minus(point(runs.positions, fix + 1), here)
    rate = 1.0 / (runs.times[fix + 1] - runs.times[fix])
    return along(here, step, (time - runs.times[fix]) * rate), magnitude(step) * (1.0 + time * rate)


@helper
def _least(a: Point, b: Point) -> Point:
    return min(a[0], b[0]), min(a[1], b[1]), min(a[2], b[2])


@helper
def _most(a: Point, b: Point) -> Point:
    return max(a[0], b[0]), max(a[1], b[1]), max(a[2], b[2])
