"""The two charts over time: the reduced Reeb graph and the timeline of groups."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from trajgroup_widgets.painters import wire
from trajgroup_widgets.painters.canvas import ChartSurface
from trajgroup_widgets.painters.plot import Plot
from trajgroup_widgets.scene.reeb.chart import ReebChart
from trajgroup_widgets.scene.style.headings import ZOOM_TOOLS
from trajgroup_widgets.scene.timeline.chart import SORTS, Arrangement, TimelineChart
from trajgroup_widgets.state import State
from trajgroup_widgets.views.view import View

_USUAL_SIZE = (1094, 190)
_MARGIN = 0.06  # around a group that is zoomed to, as a share of its duration


class ChartView(View):
    chart: Any

    def __init__(self, state: State) -> None:
        self.plot = Plot()
        self._scroll = 0.0
        super().__init__(state, ChartSurface(), self.plot.figure)
        self.surface.observe(self.refresh, "size")
        self.surface.observe(self._steer, "gesture")

    def make_chart(self, size: tuple[int, int], draft: bool) -> Any:
        raise NotImplementedError

    def draw(self, *inputs: Any) -> None:
        state = self.state
        size = self.surface.measure(_USUAL_SIZE)
        with self.surface.hold_sync():
            if self.needs_drawing(state.scene, size, *inputs):
                self.chart = self.make_chart(size, self.draft)
                self.plot.show(self.chart.picture, state.scene.theme)
                steering = {"limits": state.scene.geometry.window, "scroll": self._scroll}
                overflow = getattr(self.chart, "overflow", 0)
                self.surface.scene = wire.chart(self.chart.picture) | steering | {"overflow": overflow}
            self.mark(lambda focus: wire.pixels(self.chart.marks(focus)), self.chart)
            self.surface.now = {"time": state.offset}

    def painter(self) -> Callable[..., str]:
        from trajgroup_widgets.painters.figures.chart import paint_chart

        return lambda part, size: paint_chart(part, self.make_chart(size, False), self.state)

    def handle(self, event: dict[str, Any]) -> None:
        state = self.state
        start, end = state.scene.window
        match event:
            case {"type": "tool", "name": "zoom", "value": 0}:
                state.window = None
            case {"type": "tool", "name": "zoom", "value": factor}:
                middle = state.offset if start <= state.offset <= end else (start + end) / 2
                state.zoom(middle - (end - start) / factor / 2, middle + (end - start) / factor / 2)
            case {"type": "nudge", "by": share}:
                state.time = state.tracks.clock.time(
                    min(max(state.offset + share * (end - start), start), end)
                )
            case {"type": "next", "by": step}:
                self._select_next(step)
            case {"type": "open"} if state.selection is not None:
                self.expand(state.selection)
            case _:
                super().handle(event)

    def expand(self, group: int) -> None:
        zoom_to_group(self.state, group)

    def order(self) -> list[int]:
        """The groups that the arrow keys go through."""
        return list(dict.fromkeys(self.chart.picture.targets[:, 4].astype(int).tolist()))

    def _select_next(self, step: int) -> None:
        order = self.order()
        now = self.state.selection
        if order:
            self.state.select(order[(order.index(now) + step) % len(order) if now in order else 0])

    def _steer(self, change: Any) -> None:
        with self.answering(), self.state.hold_trait_notifications():
            wish = change["new"]
            self._scroll = float(wish["scroll"])
            self.state.dragging = bool(wish["dragging"])
            if not np.allclose(wish["window"], self.state.scene.window, 1e-13, 0):
                self.state.zoom(*wish["window"])
        self.refresh()


def zoom_to_group(state: State, group: int) -> None:
    table = state.scene.structure.table
    start = float(table.start[group])
    end = float(table.end[group])
    margin = _MARGIN * (end - start) or state.scene.geometry.step
    state.zoom(start - margin, end + margin)


class ReebView(ChartView):
    """The reduced Reeb graph of a :class:`State`, as ribbons that merge and split."""

    name = "reeb"

    def make_chart(self, size: tuple[int, int], draft: bool) -> ReebChart:
        return ReebChart(self.state.scene, size, draft)

    def update(self) -> None:
        self.set_up(ZOOM_TOOLS)
        self.draw()


class TimelineView(ChartView):
    """A bar for each maximal group of a :class:`State`."""

    name = "timeline"
    watches = (*ChartView.watches, "sort", "opened")
    _fold = True

    def make_chart(self, size: tuple[int, int], draft: bool) -> TimelineChart:
        arrangement = Arrangement(self.state.sort, self._fold, self.state.opened, self._scroll)
        chart = TimelineChart(self.state.scene, size, arrangement, draft)
        self._scroll = min(max(self._scroll, 0.0), chart.overflow)
        return chart

    def update(self) -> None:
        state = self.state
        sort = {"name": "sort", "label": "Sort the groups", "choices": [f"by {sort}" for sort in SORTS]}
        fold = {"name": "fold", "text": "fold similar", "label": "Fold similar groups", "value": self._fold}
        self.set_up([sort | {"value": f"by {state.sort}"}, fold])
        if self.differs("order", state.source, state.sort, self._fold):
            self._scroll = 0.0
        self.draw(state.sort, self._fold, state.opened, self._scroll)
        if self.differs("scrolled to", state.selection) and (more := self.chart.scroll_to(state.selection)):
            self._scroll += more
            self.update()

    def handle(self, event: dict[str, Any]) -> None:
        match event:
            case {"type": "tool", "name": "sort", "value": text}:
                self.state.sort = text.removeprefix("by ")
            case {"type": "tool", "name": "fold"}:
                self._fold = not self._fold
                self.refresh()
            case _:
                super().handle(event)

    def expand(self, group: int) -> None:
        self.state.opened ^= {self.state.scene.families.representative(group)}

    def order(self) -> list[int]:
        return self.state.scene.families.ids[self.chart.rows].tolist()
