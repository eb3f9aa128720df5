"""The two charts over time: the reduced Reeb graph and the timeline of groups."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from traitlets import Bunch

from trajgroup_widgets.painters import wire
from trajgroup_widgets.painters.canvas import ChartSurface
from trajgroup_widgets.painters.parcels import packing
from trajgroup_widgets.painters.plot import Drawing, Plot, pack_picture
from trajgroup_widgets.scene.focus import Focus
from trajgroup_widgets.scene.groups import GroupsScene
from trajgroup_widgets.scene.picture import Chart
from trajgroup_widgets.scene.reeb.chart import STYLES, opened_group, reeb_chart
from trajgroup_widgets.scene.style.headings import ZOOM_TOOLS
from trajgroup_widgets.scene.timeline.chart import SORTS, Arrangement, TimelineChart
from trajgroup_widgets.state import State
from trajgroup_widgets.state.foresight import Call, Outlook
from trajgroup_widgets.views.view import View

if TYPE_CHECKING:
    from trajgroup_widgets.painters.figures.page import Painter

_USUAL_SIZE = (1094, 190)  # pixels, until the browser has told the true size
_SAME_WINDOW = 1e-13  # the relative error of a window that has been to the browser and back


class _Rendering(NamedTuple):
    chart: Chart
    drawing: Drawing
    overlay: wire.Message


def _render(make_chart: Callable[..., Chart], scene: GroupsScene, *options: Any) -> _Rendering:
    chart = make_chart(scene, *options)
    return _Rendering(chart, pack_picture(chart.picture), wire.overlay(chart.picture, scene.theme))


def _outline(chart: Chart, focus: Focus) -> wire.Message:
    return wire.pixels(chart.marks(focus))


class ChartView(View):
    """A chart that bqplot paints, under a canvas that takes the pointer and draws the labels and marks."""

    chart: Chart

    def __init__(self, state: State) -> None:
        self.plot = Plot()
        self._scroll = 0.0
        self._call: Call = ()  # that has made the chart
        super().__init__(state, ChartSurface(), self.plot.figure)
        self.surface.observe(self.refresh, "size")
        self.surface.observe(self._steer, "gesture")

    def chart_call(self, outlook: Outlook, size: tuple[int, int], draft: bool) -> Call:
        """What makes the chart for an outlook, as a draft or in full. The scene and the size come first."""
        raise NotImplementedError

    def foresee(self, outlook: Outlook) -> Iterator[Call]:
        call = self.chart_call(outlook, self.surface.measure(_USUAL_SIZE), self.state.dragging)
        chart = self.chart
        if call != self._call:
            yield _render, *call
            chart = self.state.foresight.result(_render, *call).chart
        if outlook.selected:
            yield _outline, chart, outlook.selected

    def draw(self) -> None:
        """Bring the chart up to date."""
        state = self.state
        scene = state.scene
        size = self.surface.measure(_USUAL_SIZE)
        with self.surface.hold_sync():
            if self.needs_drawing(self.chart_call(state.outlook, size, draft=False)):
                self._call = self.chart_call(state.outlook, size, self.draft)
                self.chart, drawing, overlay = state.foresight.result(_render, *self._call)
                self._scroll = min(max(self._scroll, 0.0), self.chart.overflow)
                self.plot.show(drawing)
                self.surface.scene = overlay | {
                    "limits": scene.axis.position(scene.geometry.window).tolist(),
                    "scroll": self._scroll,
                    "overflow": self.chart.overflow,
                }
            self.mark(partial(state.foresight.result, _outline, self.chart), self.chart)
            self.surface.now = {"time": float(scene.axis.position(self.state.offset))}

    def painter(self) -> Painter:
        from trajgroup_widgets.painters.figures.chart import paint_chart

        outlook = self.state.outlook
        make_chart, scene, _, *options = self.chart_call(outlook, _USUAL_SIZE, draft=False)
        return lambda part: paint_chart(part, scene, make_chart(scene, part.size, *options), outlook.selected)

    def handle(self, event: wire.Message) -> None:
        state = self.state
        axis = state.scene.axis
        start, end = axis.position(state.scene.window).tolist()
        now = float(axis.position(state.offset))
        match event:
            case {"type": "tool", "name": "zoom", "value": 0}:
                state.window = None
            case {"type": "tool", "name": "zoom", "value": factor}:
                middle = now if start <= now <= end else (start + end) / 2
                half = (end - start) / factor / 2
                state.zoom(middle - half, middle + half)
            case {"type": "nudge", "by": share}:
                offset = float(axis.offset(min(max(now + share * (end - start), start), end)))
                state.time = state.tracks.clock.time(offset)
            case {"type": "next", "by": step}:
                self._select_next(step)
            case {"type": "open"} if state.selection is not None:
                self.expand(state.selection)
            case _:
                super().handle(event)

    def expand(self, group: int) -> None:
        """What a double click on a group does."""
        self.state.zoom_to_group(group)

    def _select_next(self, step: int) -> None:
        self.update()  # Another thread may have published a scene that it has not yet announced.
        order = self.chart.order()
        if not order:
            return
        position = 0
        if self.state.selection in order:
            position = (order.index(self.state.selection) + step) % len(order)
        self.state.select(order[position])
        self.state.foresight.expect({"selection": order[(position + step) % len(order)]})

    def _steer(self, change: Bunch) -> None:
        wish = change.new
        with packing(self.surface), self.answering():
            self._scroll = float(wish["scroll"])
            self.state.dragging = bool(wish["dragging"])
            shown = self.state.scene.axis.position(self.state.scene.window)
            if not np.allclose(wish["window"], shown, rtol=_SAME_WINDOW, atol=0):
                self.state.zoom(*wish["window"])
        self.refresh()


class ReebView(ChartView):
    """The reduced Reeb graph, as a named strand for each entity or as ribbons.

    Parameters
    ----------
    state
        The :class:`State` to show. Any number of widgets can share one.
    """

    name = "reeb"
    ends_parcel = True
    watches = (*ChartView.watches, "reeb_style")

    def chart_call(self, outlook: Outlook, size: tuple[int, int], draft: bool) -> Call:
        style = self.state.reeb_style
        opened = opened_group(outlook.scene, style, outlook.selected)
        held = getattr(self, "chart", None) if draft else None
        return reeb_chart, outlook.scene, size, style, opened, held

    def update(self) -> None:
        state = self.state
        style = {"name": "style", "label": "How to draw", "choices": list(STYLES), "value": state.reeb_style}
        self.set_up([style, *ZOOM_TOOLS])
        self.draw()

    def handle(self, event: wire.Message) -> None:
        match event:
            case {"type": "tool", "name": "style", "value": style}:
                self.state.reeb_style = style
            case _:
                super().handle(event)


class TimelineView(ChartView):
    """A bar for each maximal group, thicker the more members it has.

    Parameters
    ----------
    state
        The :class:`State` to show. Any number of widgets can share one.
    """

    name = "timeline"
    watches = (*ChartView.watches, "sort", "opened")
    chart: TimelineChart
    _fold = True

    def chart_call(self, outlook: Outlook, size: tuple[int, int], draft: bool) -> Call:
        arrangement = Arrangement(self.state.sort, self._fold, self.state.opened, self._scroll)
        return TimelineChart, outlook.scene, size, arrangement, draft

    def update(self) -> None:
        state = self.state
        sort = {"name": "sort", "label": "Sort the groups", "choices": [f"by {sort}" for sort in SORTS]}
        fold = {"name": "fold", "text": "fold similar", "label": "Fold similar groups", "value": self._fold}
        self.set_up([sort | {"value": f"by {state.sort}"}, fold])
        if self.differs("order", state.source, state.sort, self._fold):
            self._scroll = 0.0
        self.draw()
        if self.differs("scrolled to", state.selection) and (more := self.chart.scroll_to(state.selection)):
            self._scroll += more
            self.draw()

    def handle(self, event: wire.Message) -> None:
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
