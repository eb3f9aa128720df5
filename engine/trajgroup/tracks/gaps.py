"""Where an entity is absent between two of its fixes."""

from __future__ import annotations

import math
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from trajgroup._util.arrays import Bools, Floats, Ints
from trajgroup.report import counted
from trajgroup.tracks.clock import Clock

USUAL_STEPS = 10
_FIXES_FOR_A_LOOP = 500  # for each entity
_LONGEST_TIMEDELTA = 9e9  # seconds


class Gaps(NamedTuple):
    cut: Bools  # (fixes - 1,) as make_runs takes it
    max_gap: Any  # the least limit, as a user's duration
    share: float  # of the time between each entity's first and last fix
    sentence: str


def find_gaps(
    entity: Ints, times: Floats, clock: Clock, max_gap: Any = None, breaks: Bools | None = None
) -> Gaps:
    """The steps between sorted fixes that are longer than `max_gap`, or among the known `breaks`.

    The default `max_gap` is ten times the larger of the entity's median step and the median of all steps.
    """
    if max_gap is None:
        limits = _default_limits(entity, times)
    else:
        limits = np.full(entity[-1] + 1, clock.length(max_gap, "max_gap", infinite=True))
    steps = _steps(entity, times)
    # Steps of 0.1 are not all 0.1 in floating point, and max_gap=0.1 must bridge them all.
    rounding = 4 * math.ulp(times.max() + (abs(clock.origin) if isinstance(clock.origin, float) else 0))
    cut = steps > limits.min() + rounding
    cut[cut] = steps[cut] > limits[entity[1:][cut]] + rounding
    if breaks is not None:
        cut |= breaks
    share = float(steps[cut].sum() / steps.sum(where=~np.isnan(steps))) if cut.any() else 0.0
    least = float(limits.min())
    if least > _LONGEST_TIMEDELTA and (clock.dated or math.isinf(least)):
        return Gaps(cut, math.inf, share, "Each entity is present from its first fix to its last.")
    rule = f"more than {clock.describe_length(least)} apart"
    if max_gap is None:
        rarer = f", or up to {clock.describe_length(limits.max())} for those with rarer fixes"
        rule += f" (the default max_gap: ten usual steps{rarer if limits.max() > 1.1 * least else ''})"
    found = f"{counted(int(cut.sum()), 'gap')}, {share:.0%} of the tracked time" if cut.any() else "no gaps"
    return Gaps(cut, clock.duration(least), share, f"An entity is absent between fixes {rule}: {found}.")


def _steps(entity: Ints, times: Floats) -> Floats:
    """The time from each fix to the next, or NaN after an entity's last."""
    steps = np.diff(times)
    steps[entity[1:] != entity[:-1]] = np.nan
    return steps


def _default_limits(entity: Ints, times: Floats) -> Floats:
    count = int(entity[-1]) + 1
    steps = _steps(entity, times)
    known = len(steps) - int(np.count_nonzero(np.isnan(steps)))
    if not known:
        return np.full(count, np.inf)
    if count * _FIXES_FOR_A_LOOP < len(steps):  # pandas would take three times their memory.
        first = np.searchsorted(entity, np.arange(count + 1, dtype=entity.dtype))
        medians = [_median(steps[low : high - 1], high - 1 - low) for low, high in pairwise(first)]
    else:
        owners = pd.Categorical.from_codes(entity[1:], range(count))
        medians = pd.Series(steps, copy=False).groupby(owners, observed=False).median().to_numpy()
    return USUAL_STEPS * np.fmax(medians, _median(steps, known))


def _median(values: Floats, known: int) -> float:
    """The median of so many `known` values, among which the others are NaN. It rearranges them."""
    if known < 1:
        return math.nan
    values.partition(known // 2)
    return float(values[: (known + 1) // 2].max() + values[known // 2]) / 2
