"""The tabs on who spends time with whom."""

from __future__ import annotations

from typing import Any

import numpy as np

from trajgroup._util.progress import Callback
from trajgroup.groups import Groups
from trajgroup_widgets.panels.checks import _describe
from trajgroup_widgets.panels.tab import COMPANY, SlowTab
from trajgroup_widgets.scene.summary.sentences import percent

_MATRIX = 48  # entities
_TOP_PAIRS = 8


class PairsTab(SlowTab):
    name = "pairs"
    question = COMPANY
    title = "Matrix"

    def prepare(self) -> None:
        groups = self.state.scene.result
        numbers = self.state.scene.geometry.numbers
        self.follow(groups, lambda report: _association(groups, numbers, report))

    def context(self) -> dict[str, Any]:
        return {"percent": percent}


def _association(groups: Groups, numbers: dict[Any, int], report: Callback) -> dict[str, Any]:
    """The matrix of the entities with the most company, ordered so that companions are neighbours."""
    from scipy.cluster.hierarchy import leaves_list, linkage
    from scipy.spatial.distance import squareform

    frame = groups.association(progress=report)
    clock = groups.structure.tracks.clock
    a = frame["a"].map(numbers).to_numpy(np.int64)
    b = frame["b"].map(numbers).to_numpy(np.int64)
    share = frame["share"].fillna(0).to_numpy()
    company = np.bincount(np.append(a, b), np.tile(share, 2), len(numbers))
    chosen = np.sort(np.argsort(-company, kind="stable")[:_MATRIX])
    inside = np.isin(a, chosen) & np.isin(b, chosen)
    matrix = np.zeros((len(chosen), len(chosen)))
    matrix[np.searchsorted(chosen, a[inside]), np.searchsorted(chosen, b[inside])] = share[inside]
    matrix += matrix.T
    order = np.arange(len(chosen))
    if len(chosen) > 2:
        order = leaves_list(
            linkage(squareform(1 - matrix.clip(0, 1), checks=False), "average", optimal_ordering=True)
        )
    matrix = matrix[np.ix_(order, order)]
    top = np.argsort(-frame["together"].to_numpy(), kind="stable")[:_TOP_PAIRS]
    return {
        "entities": chosen[order].tolist(),
        "cells": [(int(i), int(j), float(matrix[i, j])) for i, j in np.argwhere(matrix > 0)],
        "most": float(matrix.max()),
        "pairs": len(frame),
        "top": [(int(a[k]), int(b[k]), _describe(frame["together"].iloc[k], clock), share[k]) for k in top],
    }
