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
from trajgroup_widgets.scene.summary.sentences import percent
from trajgroup_widgets.state.source import Source

_MATRIX = 48  # entities
_TOP_PAIRS = 8
_REPEATS = 99  # of the test against chance
_BINS = 30
_HEADROOM = 1.1  # of its histogram, beyond the largest value
_SHARES = ("share_in_groups", "association")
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
        groups = self.state.scene.result
        numbers = self.state.scene.geometry.numbers
        if self.subject is not groups:
            self.start(groups, lambda report: _association(groups, numbers, report))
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


class ChanceTab(SlowTab):
    name = "chance"
    title = "Chance"

    def context(self) -> dict[str, Any]:
        if self.subject not in (None, self.state.scene.result):
            self.reset()
        if self.task.result is None:
            return {"repeats": _REPEATS}
        null = self.task.result.null.dropna()
        observed = self.task.result.observed
        most = _HEADROOM * max(observed, null.max() if len(null) else 0) or 1.0
        counts = np.histogram(null, _BINS, (0, most))[0]
        return {
            "repeats": _REPEATS,
            "bars": counts / max(counts.max(), 1),
            "observed": observed / most,
            "most": most,
        }

    def do_run(self, request: Request) -> None:
        groups = self.state.scene.result
        self.start(groups, lambda report: groups.against_chance(_REPEATS, progress=report))

    def do_stop(self, request: Request) -> None:
        self.reset()


class CompareTab(SlowTab):
    """The pinned result outlives narrowing, so that two seasons or two kinds of animal can be compared."""

    name = "compare"
    title = "Compare"
    _pinned: tuple[Source, Groups] | None = None

    def context(self) -> dict[str, Any]:
        groups = self.state.scene.result
        pinned = self._pinned
        if pinned and self.subject != (pinned, groups):
            now = self.state.source, groups
            self.start((pinned, groups), lambda report: _comparison(pinned, now, report))
        return {"pinned": pinned is not None}

    def do_pin(self, request: Request) -> None:
        self._pinned = self.state.source, self.state.scene.result

    def do_unpin(self, request: Request) -> None:
        self._pinned = None
        self.reset()

    def do_restore(self, request: Request) -> None:
        if not self._pinned:
            return
        source, groups = self._pinned
        parameters = groups.core.settings._asdict()
        if source is self.state.source:
            self.state.set_parameters(parameters)
        else:
            self.start(self.subject, lambda report: self.state.load(source, report, **parameters))


def _comparison(
    pinned: tuple[Source, Groups], now: tuple[Source, Groups], report: Callback
) -> list[tuple[str, ...]]:
    columns = []
    for source, groups in (pinned, now):
        groups.core.pairs(report)  # The slow part, and the one that can be abandoned.
        row = tg.compare({"": groups}).to_dict("records")[0]
        clock = source.engine.tracks.clock
        eps, alpha, m, delta = groups.core.settings
        title = source.title or "tracks"
        if source.whole:
            title += ", narrowed"
        setting = [describe_number(eps), clock.describe_length(alpha), str(m), clock.describe_length(delta)]
        values = [_describe(row[key], clock, share=key in _SHARES) for key in _STATISTICS]
        columns.append([title, *setting, *values])
    return list(zip(["Data", "ε", "α", "m", "δ", *_STATISTICS.values()], *columns, strict=True))


def _describe(value: Any, clock: Clock, share: bool = False) -> str:
    if pd.isna(value):
        return "–"
    if isinstance(value, pd.Timedelta):
        return clock.describe_length(value.total_seconds())
    return f"{describe_number(100 * value)}%" if share else describe_number(float(value))
