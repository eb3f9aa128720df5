"""The tabs that compute something: who associates with whom, the test against chance, and a comparison."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd

import trajgroup as tg
from trajgroup._util.progress import Callback
from trajgroup.groups import Groups
from trajgroup.tracks.clock import Clock, describe_number
from trajgroup_widgets.panels.panel import Request
from trajgroup_widgets.panels.tab import SlowTab
from trajgroup_widgets.state import PARAMETERS
from trajgroup_widgets.state.source import Source

_MATRIX = 48
_TOP_PAIRS = 8
_REPEATS = 99
_BINS = 30
_STATISTICS = {
    "entities": "Entities",
    "groups": "Groups",
    "share_in_groups": "Time in groups",
    "largest": "Largest size",
    "median_size": "Median size",
    "median_duration": "Median duration",
    "association": "Pairs' time together",
    "merges": "Merges",
    "splits": "Splits",
}


class PairsTab(SlowTab):
    name = "pairs"
    title = "Pairs"

    def context(self) -> dict[str, Any]:
        groups = self.state.scene.groups
        numbers = self.state.scene.geometry.numbers
        if self.subject is not groups:
            self.start(groups, lambda report: _association(groups, numbers, report))
        return {"names": self.state.tracks.names}


def _association(groups: Groups, numbers: dict[Any, int], report: Callback) -> dict[str, Any]:
    """The matrix of the entities with the most company, ordered so that companions are neighbours."""
    from scipy.cluster.hierarchy import leaves_list, linkage
    from scipy.spatial.distance import squareform

    frame = groups.association(progress=report)
    clock = groups.structure.tracks.clock
    a, b = (frame[side].map(numbers).to_numpy(np.int64) for side in "ab")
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


class ChanceTab(SlowTab):
    name = "chance"
    title = "Chance"

    def context(self) -> dict[str, Any]:
        if self.subject not in (None, self.state.scene.groups):
            self.reset()
        if self.task.result is None:
            return {"repeats": _REPEATS}
        null = self.task.result.null.dropna()
        observed = self.task.result.observed
        most = 1.1 * max(observed, null.max() if len(null) else 0) or 1.0
        counts = np.histogram(null, _BINS, (0, most))[0]
        return {
            "repeats": _REPEATS,
            "bars": counts / max(counts.max(), 1),
            "observed": observed / most,
            "most": most,
        }

    def do_run(self, request: Request) -> None:
        groups = self.state.scene.groups
        self.start(groups, lambda report: groups.against_chance(_REPEATS, progress=report))

    def do_stop(self, request: Request) -> None:
        self.reset()


class CompareTab(SlowTab):
    """The pinned result outlives narrowing, so that two seasons or two kinds of animal can be compared."""

    name = "compare"
    title = "Compare"
    _pinned: tuple[Source, Groups] | None = None

    def context(self) -> dict[str, Any]:
        groups = self.state.scene.groups
        pinned = self._pinned
        if pinned and self.subject != (pinned, groups):
            self.start(
                (pinned, groups), lambda report: _comparison(pinned, (self.state.source, groups), report)
            )
        return {"pinned": pinned is not None}

    def do_pin(self, request: Request) -> None:
        self._pinned = self.state.source, self.state.scene.groups

    def do_unpin(self, request: Request) -> None:
        self._pinned = None
        self.reset()

    def do_restore(self, request: Request) -> None:
        if not self._pinned:
            return
        source, groups = self._pinned
        values = groups.structure.eps, groups.structure.alpha, groups.m, groups.delta
        parameters = dict(zip(PARAMETERS, values, strict=True))
        if source is not self.state.source:
            self.state.load(source, False, **parameters)
        with self.state.hold_trait_notifications():
            for name, value in parameters.items():
                setattr(self.state, name, value)


def _comparison(
    pinned: tuple[Source, Groups], now: tuple[Source, Groups], report: Callback
) -> list[tuple[str, ...]]:
    columns = []
    for source, groups in (pinned, now):
        groups.pairs(report)  # The slow part, and the one that can be abandoned.
        structure = groups.structure
        row = tg.compare({"": groups}).to_dict("records")[0]
        clock = structure.tracks.clock
        setting = [
            describe_number(structure.eps),
            clock.describe_length(structure.alpha_length),
            str(groups.m),
        ]
        values = [
            _describe(row[key], clock, key in ("share_in_groups", "association")) for key in _STATISTICS
        ]
        title = (source.title or "tracks") + ", narrowed" * bool(source.whole)
        columns.append([title, *setting, clock.describe_length(groups.delta_length), *values])
    return list(zip(["Data", "ε", "α", "m", "δ", *_STATISTICS.values()], *columns, strict=True))


def _describe(value: Any, clock: Clock, share: bool = False) -> str:
    if pd.isna(value):
        return "–"
    if isinstance(value, pd.Timedelta):
        return clock.describe_length(value.total_seconds())
    return f"{describe_number(100 * value)}%" if share else describe_number(float(value))
