"""Close partners within a herd, such as mother and calf, found by who it is that stays near.

At one instant they may be little closer than other neighbours. Over time they stay so, and others do not.
"""

from __future__ import annotations

import numpy as np

from trajgroup.analysis.sampling import Contacts, separations
from trajgroup.tracks.runs import Runs

_PROBES = 600
_LOOKS = 21
_FEWEST = 0.1  # of the contacts are between partners
_STRAGGLERS = 0.1  # for each such contact, which may lie in the gap
_GAP = 2.0  # Other neighbours are usually at least so many times as far apart as the loosest partners.
_COVERED = 0.95  # of the partners' time


def find_bond(runs: Runs, contacts: Contacts, lag: float) -> float:
    """The link distance of partners who stay much closer than other neighbours, for `lag` either way.

    It is infinite if there are none.
    """
    random = np.random.default_rng(0)
    probes = contacts.some(_PROBES, random)
    start, end = probes.overlap(runs)
    start = np.maximum(start, probes.time - lag)[:, None]
    end = np.minimum(end, probes.time + lag)[:, None]
    times = np.minimum(start + random.random((len(start), _LOOKS)) * (end - start), end)
    distances = separations(runs, probes, times)
    usual = np.median(distances, axis=1)
    order = np.argsort(usual)
    usual = usual[order]
    counts = np.arange(max(int(_FEWEST * len(usual)), 1), int(len(usual) / (1 + _STRAGGLERS)))
    beyond = usual[(counts * (1 + _STRAGGLERS)).astype(int)]
    fitting = counts[beyond > _GAP * usual[counts - 1]]
    if not len(fitting):
        return np.inf
    return float(np.quantile(distances[order[: fitting[0]]], _COVERED)) or np.inf
