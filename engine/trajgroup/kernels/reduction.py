"""The reduced Reeb graph: how many of the chosen groups travel along each edge."""

from __future__ import annotations

import numpy as np

from trajgroup._util.arrays import Ints
from trajgroup.kernels.grouping import GroupTable
from trajgroup.kernels.jit import kernel
from trajgroup.kernels.reeb import MERGE, SPLIT, Reeb


def count_travellers(reeb: Reeb, table: GroupTable, by_source: Ints, by_target: Ints, runs: int) -> Ints:
    """For each edge, the number of groups on it, among those whose ids are given in both orders."""
    travellers = np.zeros(len(reeb.size), np.int64)
    _flow_back(reeb, table, by_source, by_target, np.zeros(runs, np.int64), travellers)
    return travellers


@kernel
def _flow_back(reeb: Reeb, table: GroupTable, by_source: Ints, by_target: Ints, led: Ints, on: Ints) -> None:
    """Groups flow like water against time. Each follows its first run, and `led` counts them for each run."""
    starting, ending = len(by_source) - 1, len(by_target) - 1
    for v in range(len(reeb.time) - 1, -1, -1):
        trunk = reeb.trunk[v]
        if reeb.kind[v] == SPLIT:
            on[trunk] = on[reeb.main[v]] + on[reeb.side[v]]
        while ending >= 0 and table.target[by_target[ending]] == v:
            led[table.first[by_target[ending]]] += 1
            on[trunk] += 1
            ending -= 1
        older = on[trunk]
        while starting >= 0 and table.source[by_source[starting]] == v:
            led[table.first[by_source[starting]]] -= 1
            older -= 1
            starting -= 1
        if reeb.kind[v] == MERGE and older:
            for k in range(reeb.first_move[v], reeb.first_move[v + 1]):
                on[reeb.side[v]] += led[reeb.moves[k]]
            on[reeb.main[v]] = older - on[reeb.side[v]]
