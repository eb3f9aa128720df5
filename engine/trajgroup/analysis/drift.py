"""Whether entities spread out or draw together over the study, which shifts in time mistake for company."""

from __future__ import annotations

import numpy as np
import pandas as pd

from trajgroup._util.arrays import Bools, Floats, Ints
from trajgroup.analysis.sampling import locate, sightings_at
from trajgroup.analysis.shifting import Stints
from trajgroup.tracks.runs import Runs

SPREADING = "spreading"
GATHERING = "gathering"
_INSTANTS = 400
_MOST_SIGHTINGS = 400_000
_EDGE = 0.1  # The first or the last part of a stint, which is compared with its other half.
_LEAST_RATIO = 1.1  # of the distances. Less changes the association by too little to matter.
_PLAIN_RATIO = 2.0  # This much counts even when the entities are too few for a standard error.
_STANDARD_ERRORS = 2.0
# A herd that stays within this part of its range is close for another reason than where it began or ends.
_HERD_SHARE = 0.5


def find_drift(runs: Runs, stints: Stints) -> str:
    """`SPREADING`, `GATHERING` or nothing, from each entity's distance to the middle of those present."""
    count = int(np.clip(_MOST_SIGHTINGS // len(stints.start), 2 / _EDGE, _INSTANTS))
    times = np.unique(np.random.default_rng(0).choice(runs.times, count))
    instant, run, time = sightings_at(runs, times)
    places = locate(runs, run, time)
    middle = pd.DataFrame(places).groupby(instant).transform("mean").to_numpy()
    stint = stints.of_run[run]
    usable = (np.bincount(instant)[instant] > 1) & (stints.period[stint] > 0)
    if not usable.any():
        return ""
    distance = np.linalg.norm(places - middle, axis=1)[usable]
    extent = np.linalg.norm(places - places[usable].mean(axis=0), axis=1)[usable].mean()
    stint = stint[usable]
    phase = (time[usable] - stints.start[stint]) / stints.period[stint]
    for drift, age in ((SPREADING, phase), (GATHERING, 1 - phase)):
        near = _mean_by_stint(distance, stint, age < _EDGE)
        far = _mean_by_stint(distance, stint, age > 0.5)
        if _is_clearly_closer(near, far, extent):
            return drift
    return ""


def _mean_by_stint(distance: Floats, stint: Ints, chosen: Bools) -> Floats:
    """NaN for a stint of which nothing is chosen."""
    counts = np.bincount(stint, chosen)
    sums = np.bincount(stint, distance * chosen)
    return np.divide(sums, counts, out=np.full(len(counts), np.nan), where=counts > 0)


def _is_clearly_closer(near: Floats, far: Floats, extent: float) -> bool:
    both = np.isfinite(near + far)
    if both.sum() < 2:
        return False
    near = near[both]
    far = far[both]
    if far.mean() <= max(_LEAST_RATIO * near.mean(), _HERD_SHARE * extent):
        return False
    growth = far - near
    standard_error = growth.std(ddof=1) / np.sqrt(len(growth))
    return bool(far.mean() > _PLAIN_RATIO * near.mean() or growth.mean() > _STANDARD_ERRORS * standard_error)
