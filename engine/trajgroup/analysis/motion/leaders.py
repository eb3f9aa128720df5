"""Who turns first: the delay at which the headings of two companions agree best."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from trajgroup._util import memory
from trajgroup._util.arrays import Floats, Ints
from trajgroup._util.jit import counters, helper, kernel
from trajgroup._util.progress import Callback, silent
from trajgroup.analysis.motion.headings import NOWHERE, count_samples, heading, is_heading, nearness, sample
from trajgroup.analysis.motion.steps import Steps, check_step
from trajgroup.core import Bouts, CoreGroups, EntitySets
from trajgroup.kernels.geometry import magnitude, point
from trajgroup.tracks.runs import Runs
from trajgroup.tracks.space import Ground
from trajgroup.tracks.trajectories import id_index

_PRODUCTS_PER_CALL = 20_000_000
_COST_OF_SAMPLE = 20  # in products of two headings
_BYTES_PER_LAG = 160
_EQUALLY_GOOD = 1e-9  # Correlations this close differ by rounding, and the shorter delay wins.


class _Plan(NamedTuple):
    """Pair p has the bouts ``first[p]:first[p + 1]``. Each is sampled from its own start."""

    first: Ints
    step: Floats  # (pairs,)
    lags: Ints  # (pairs,) the greatest delay, in steps
    samples: Ints  # (bouts,)


class _Scratch(NamedTuple):
    """The first index is 0 for entity a, and 1 for b."""

    fix: Ints  # (2,)
    here: Floats  # (2, 3)
    # (2, 4, 2 * (lags + 1)) the latest headings, newest first, and a 1 for each that exists. This is a ring
    # that is written twice, so that the last lags + 1 entries are always side by side.
    past: Floats
    products: Floats  # (2, lags + 1) summed over the samples, where this entity's heading is the later one
    counts: Floats  # (2, lags + 1) how many products there are


class Leaders(NamedTuple):
    """An entry for each pair of entities ``a < b`` that shares a group. Without headings it is NaN."""

    a: Ints
    b: Ints
    delay: Floats
    correlation: Floats


def find_leaders(
    groups: CoreGroups,
    max_delay: float,
    step: float | None = None,
    report: Callback = silent,
    entities: Ints | None = None,
) -> Leaders:
    """The pairs among some `entities`, or all. `max_delay` and `step` are differences of offsets."""
    tracks = groups.tracks
    slack = groups.structure.slack
    bouts = groups.bouts(report, entities)
    a = tracks.runs.entity[bouts.a]
    b = tracks.runs.entity[bouts.b]
    starts = np.flatnonzero(np.diff(a, prepend=-1) | np.diff(b, prepend=-1))
    first = np.append(starts, len(a))
    pairs = EntitySets(2 * np.arange(len(first)), np.column_stack((a[starts], b[starts])).ravel())
    steps = Steps(tracks, step, entities).of(pairs)
    count = count_samples(bouts.end - bouts.start, np.repeat(steps, np.diff(first)), slack)
    within_reach = count_samples(np.full(len(steps), min(max_delay, tracks.span)), steps, slack)
    lags = np.minimum(within_reach, np.maximum.reduceat(count, starts)) - 1
    width = int(lags.max(initial=0)) + 1
    memory.require(width * _BYTES_PER_LAG, "So many delays would not fit in memory. Give a longer step.")

    plan = _Plan(first, steps, lags, count)
    products, counts = np.zeros((2, 2, width))
    scratch = _Scratch(np.zeros(2, np.int64), np.zeros((2, 3)), np.zeros((2, 4, 2 * width)), products, counts)
    out = Leaders(a[starts], b[starts], np.empty(len(steps)), np.empty(len(steps)))
    samples = int(count.sum())
    at = counters(pair=0, bout=0, sample=0, samples=0, slack=slack)
    while at["pair"] < len(steps):
        report("Comparing headings", at["samples"] / samples)
        _advance(tracks.runs, tracks.space.ground, bouts, plan, scratch, out, at)
    return out


def leader_frame(
    groups: CoreGroups, max_delay: Any, step: Any = None, report: Callback = silent
) -> pd.DataFrame:
    tracks = groups.tracks
    leaders = find_leaders(
        groups, tracks.clock.length(max_delay, "max_delay"), check_step(tracks, step), report
    )
    names = id_index(tracks.ids)
    columns = {
        "a": names[leaders.a],
        "b": names[leaders.b],
        "delay": tracks.clock.durations(leaders.delay),
        "correlation": leaders.correlation,
    }
    return pd.DataFrame(columns)


@kernel
def _advance(
    runs: Runs, ground: Ground, bouts: Bouts, plan: _Plan, scratch: _Scratch, out: Leaders, at: Any
) -> None:
    """Take some more samples, from sample `at.sample` of bout `at.bout` on."""
    work = 0
    while at.pair < len(plan.step) and work < _PRODUCTS_PER_CALL:
        step = plan.step[at.pair]
        ring = plan.lags[at.pair] + 1
        slot = -at.sample % ring
        time = bouts.start[at.bout] + at.sample * step
        for side in range(2):
            run = bouts.b[at.bout] if side else bouts.a[at.bout]
            fix = scratch.fix[side] if at.sample else runs.first[run]
            here, scratch.fix[side] = sample(runs, run, fix, time, nearness(step, at.slack))
            direction = (
                heading(ground, point(scratch.here, side), here, magnitude(here)) if at.sample else NOWHERE
            )
            scratch.here[side, 0], scratch.here[side, 1], scratch.here[side, 2] = here
            past = scratch.past[side]
            for copy in (slot, slot + ring):
                past[0, copy], past[1, copy], past[2, copy] = direction
                past[3, copy] = is_heading(direction)
        known = min(at.sample, ring)
        for side in range(2):
            _multiply(scratch, side, slot, known)
        work += known + _COST_OF_SAMPLE
        at.samples += 1
        at.sample += 1
        if at.sample == plan.samples[at.bout]:
            at.sample = 0
            at.bout += 1
            if at.bout == plan.first[at.pair + 1]:
                lag, out.correlation[at.pair] = _take_best(scratch, ring)
                out.delay[at.pair] = lag * step
                at.pair += 1


@helper
def _multiply(scratch: _Scratch, side: int, slot: int, known: int) -> None:
    """Set one entity's newest heading against the `known` latest of the other."""
    own = scratch.past[side]
    other = scratch.past[1 - side]
    x = own[0, slot]
    y = own[1, slot]
    z = own[2, slot]
    exists = own[3, slot]
    products = scratch.products[side]
    counts = scratch.counts[side]
    for lag in range(known):
        then = slot + lag
        products[lag] += x * other[0, then] + y * other[1, then] + z * other[2, then]
        counts[lag] += exists * other[3, then]


@helper
def _take_best(scratch: _Scratch, ring: int) -> tuple[float, float]:
    """The best delay in steps, and its mean product. The sums are cleared for the next pair."""
    best_lag = np.nan
    best = -np.inf
    for lag in range(ring):
        for side in range(1, -1, -1):
            if scratch.counts[side, lag]:
                mean = scratch.products[side, lag] / scratch.counts[side, lag]
                if mean > best + _EQUALLY_GOOD:
                    best = mean
                    best_lag = lag if side else -lag
            scratch.products[side, lag] = 0
            scratch.counts[side, lag] = 0
    return best_lag, min(max(best, -1.0), 1.0) if best > -np.inf else np.nan
