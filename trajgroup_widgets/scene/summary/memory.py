"""What a summary has found out about a structure, kept for the summary at the next m or δ."""

from __future__ import annotations

from collections.abc import Hashable
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

from trajgroup._util.arrays import Ints
from trajgroup.core import CoreStructure

_MOST_FACTS = 2000  # of one kind. A drag through all of m and δ gathers a few hundred.

_facts: WeakKeyDictionary[CoreStructure, dict[str, dict[Hashable, Any]]] = WeakKeyDictionary()


def facts(structure: CoreStructure, kind: str, most: int = _MOST_FACTS) -> dict[Hashable, Any]:
    """A dict to look in and add to. Nothing is removed from it: a full one is replaced by another."""
    kinds = _facts.setdefault(structure, {})
    if kind not in kinds or len(kinds[kind]) > most:
        kinds[kind] = {}
    return kinds[kind]


def members_of(structure: CoreStructure, group: int) -> Ints:
    """A group's entity numbers."""
    known = facts(structure, "members")
    if group not in known:
        known[group] = structure.entities_of(structure.group_members(np.array([group])).runs)
    return np.asarray(known[group])
