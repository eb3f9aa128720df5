"""The tabs that ask whether a result is real: the test against chance, and a comparison."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

import trajgroup as tg
from trajgroup._util.progress import Callback
from trajgroup.groups import Groups
from trajgroup.tracks.clock import Clock, describe_number
from trajgroup_widgets.panels.panel import Request
from trajgroup_widgets.panels.tab import REAL, SlowTab
from trajgroup_widgets.state.source import Source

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


class ChanceTab(SlowTab):
    name = "chance"
    question = REAL
    title = "Chance"

    def prepare(self) -> None:
        if self.subject not in (None, self.state.scene.result):
            self.reset()

    def context(self) -> dict[str, Any]:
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

    def do_download(self, request: Request) -> None:
        if chance := self.found:
            repeats = pd.RangeIndex(1, len(chance.null) + 1)
            columns = {"repeat": repeats, "null": chance.null.to_numpy(), "observed": chance.observed}
            table = pd.DataFrame(columns | {"p_value": chance.p_value})
            self.panel.download_table("chance", request.value, lambda report: table)

    def do_stop(self, request: Request) -> None:
        self.reset()


class Comparison(NamedTuple):
    rows: list[tuple[str, ...]]  # for people
    table: pd.DataFrame  # that of ``trajgroup.compare``, with the data and the parameters


class CompareTab(SlowTab):
    """The pinned result outlives narrowing, so that two seasons or two kinds of animal can be compared."""

    name = "compare"
    question = REAL
    title = "Compare"
    _pinned: tuple[Source, Groups] | None = None

    def prepare(self) -> None:
        if pinned := self._pinned:
            now = self.state.source, self.state.scene.result
            self.follow((pinned, now[1]), lambda report: _comparison(pinned, now, report))

    def context(self) -> dict[str, Any]:
        return {"pinned": self._pinned is not None}

    def do_pin(self, request: Request) -> None:
        self._pinned = self.state.source, self.state.scene.result

    def do_unpin(self, request: Request) -> None:
        self._pinned = None
        self.reset()

    def do_download(self, request: Request) -> None:
        if comparison := self.found:
            self.panel.download_table("comparison", request.value, lambda report: comparison.table)

    def do_restore(self, request: Request) -> None:
        if not self._pinned:
            return
        source, groups = self._pinned
        parameters = groups.core.settings._asdict()
        if source is self.state.source:
            self.state.set_parameters(parameters)
        else:
            self.start(self.subject, lambda report: self.state.load(source, report, **parameters))


def _comparison(pinned: tuple[Source, Groups], now: tuple[Source, Groups], report: Callback) -> Comparison:
    columns = []
    records = []
    for name, (source, groups) in {"pinned": pinned, "now": now}.items():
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
        data = {"name": name, "data": source.title, "narrowing": source.describe_narrowing()}
        parameters = {"eps": eps, "alpha": groups.structure.alpha, "m": m, "delta": groups.delta}
        records.append(data | parameters | row)
    rows = list(zip(["Data", "ε", "α", "m", "δ", *_STATISTICS.values()], *columns, strict=True))
    return Comparison(rows, pd.DataFrame(records))


def _describe(value: Any, clock: Clock, share: bool = False) -> str:
    if pd.isna(value):
        return "–"
    if isinstance(value, pd.Timedelta):
        return clock.describe_length(value.total_seconds())
    return f"{describe_number(100 * value)}%" if share else describe_number(float(value))
