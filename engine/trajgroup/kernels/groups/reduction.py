"""The reduced Reeb graph: how many of the chosen groups travel along each edge."""

from __future__ import annotations

import numpy as np

from trajgroup._util.arrays import Ints
from trajgroup._util.jit import kernel
from trajgroup.kernels.groups.table import GroupTable
from trajgroup.kernels.reeb.graph import MERGE, SPLIT, Reeb


def count_travellers(reeb: Reeb, table: GroupTable, by_source: Ints, by_target: Ints, runs: int) -> Ints:
    """For each edge, the number of groups on it, among those whose ids are given in both orders."""
    travellers = np.zeros(len(reeb.size), np.int64)
    _flow_back(reeb, table, by_source, by_target, np.zeros(runs, np.int64), travellers)
    return travellers


@kernel
def _flow_back(
    reeb: Reeb, table: GroupTable, by_source: Ints, by_target: Ints, followers: Ints, travellers: Ints
) -> None:
    """Go back in time, adding each group where it ends and dropping it where it starts.

    At a merge a group takes the branch of its first run. `followers` counts the groups that follow each run.
    """
    starting = len(by_source) - 1
    ending = len(by_target) - 1
    for v in range(len(reeb.time) - 1, -1, -1):
        trunk = reeb.trunk[v]
        if reeb.kind[v] == SPLIT:
            travellers[trunk] = travellers[reeb.main[v]] + travellers[reeb.side[v]]
        while ending >= 0 and table.target[by_target[ending]] == v:
            followers[table.first[by_target[ending]]] += 1
            travellers[trunk] += 1
            ending -= 1
        older = travellers[trunk]
        while starting >= 0 and table.source[by_source[starting]] == v:
            followers[table.first[by_source[starting]]] -= 1
            older -= 1
            starting -= 1
        if reeb.kind[v] == MERGE and older:
            for k in range(reeb.first_move[v], reeb.first_move[v + 1]):
                travellers[reeb.side[v]] += followers[reeb.moves[k]]
            travellers[reeb.main[v]] = older - travellers[reeb.side[v]]
