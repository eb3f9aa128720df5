"""The measures of groups, kept for each structure so that a new m or δ measures only the new groups."""

from __future__ import annotations

from weakref import WeakKeyDictionary

import numpy as np

from trajgroup._util.arrays import Bools, Floats
from trajgroup._util.progress import Callback, silent
from trajgroup.analysis.motion.measures import find_measures
from trajgroup.core import CoreGroups, CoreStructure

MEASURES = ("speed", "polarisation", "spread", "distance", "displacement")


class Measured:
    """Arrays with an entry for each group of a structure. Any thread may read those that are `known`."""

    def __init__(self, count: int) -> None:
        self.known: Bools = np.zeros(count, np.bool_)
        self.values: dict[str, Floats] = {name: np.full(count, np.nan) for name in MEASURES}


_measured: WeakKeyDictionary[CoreStructure, Measured] = WeakKeyDictionary()


def measured(structure: CoreStructure) -> Measured:
    """What has been measured so far."""
    return _measured.get(structure) or _measured.setdefault(structure, Measured(structure.table.group_count))


def measure(groups: CoreGroups, report: Callback = silent) -> Measured:
    """Measure those that are not yet known. That can take long."""
    store = measured(groups.structure)
    missing = groups.ids[~store.known[groups.ids]]
    if len(missing):
        found = find_measures(groups.structure, missing, report=report)
        for name, values in store.values.items():
            values[missing] = getattr(found, name)
        store.known[missing] = True
    return store
