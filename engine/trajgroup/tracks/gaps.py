"""Where an entity is absent between two of its fixes."""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from trajgroup._util.arrays import Bools, Floats, Ints
from trajgroup.report import counted
from trajgroup.tracks.clock import Clock

USUAL_STEPS = 10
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
    steps = np.diff(times)
    steps[entity[1:] != entity[:-1]] = np.nan
    if max_gap is None:
        limits = _default_limits(entity, steps)
    else:
        limits = np.full(entity[-1] + 1, clock.length(max_gap, "max_gap", infinite=True))
    # Steps of 0.1 are not all 0.1 in floating point, and max_gap=0.1 must bridge them all.
    rounding = 4 * math.ulp(times.max() + (abs(clock.origin) if isinstance(clock.origin, float) else 0))
    cut = steps > limits.min() + rounding
    cut[cut] = steps[cut] > limits[entity[1:][cut]] + rounding
    if breaks is not None:
        cut |= breaks
    share = float(steps[cut].sum() / np.nansum(steps)) if cut.any() else 0.0
    least = float(limits.min())
    if least > _LONGEST_TIMEDELTA and (clock.dated or math.isinf(least)):
        return Gaps(cut, math.inf, share, "Each entity is present from its first fix to its last.")
    rule = f"more than {clock.describe_length(least)} apart"
    if max_gap is None:
        rarer = f", or up to {clock.describe_length(limits.max())} for those with rarer fixes"
        rule += f" (the default max_gap: ten usual steps{rarer if limits.max() > 1.1 * least else ''})"
    found = f"{counted(int(cut.sum()), 'gap')}, {share:.0%} of the tracked time" if cut.any() else "no gaps"
    return Gaps(cut, clock.duration(least), share, f"An entity is absent between fixes {rule}: {found}.")


def _default_limits(entity: Ints, steps: Floats) -> Floats:
    count = int(entity[-1]) + 1
    within = steps[~np.isnan(steps)]
    if not len(within):
        return np.full(count, np.inf)
    owners = pd.Categorical.from_codes(entity[1:], range(count))
    medians = pd.Series(steps, copy=False).groupby(owners, observed=False).median().to_numpy()
    return USUAL_STEPS * np.fmax(medians, np.median(within, overwrite_input=True))
