"""The map at the current time."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from trajgroup_widgets.painters import wire
from trajgroup_widgets.painters.canvas import MapSurface
from trajgroup_widgets.scene.map.moment import FOLLOWS, moment, view_box
from trajgroup_widgets.scene.style.headings import ZOOM_TOOLS
from trajgroup_widgets.state import State
from trajgroup_widgets.views.view import View


class MapView(View):
    """Discs, links, tails and group outlines of a :class:`State` at its time."""

    name = "map"
    watches = (*View.watches, "follow")

    def __init__(self, state: State) -> None:
        super().__init__(state, MapSurface())

    def update(self) -> None:
        state = self.state
        scene = self.state.scene
        follow = {
            "name": "follow",
            "label": "What the map follows",
            "choices": FOLLOWS,
            "value": state.follow,
        }
        followed = state.selected if state.follow == "selection" else None
        with self.surface.hold_sync():
            self.set_up([follow, *ZOOM_TOOLS])
            if self.differs("now", scene, state.time, state.follow, followed):
                self._now = now = moment(scene, state.offset)
                chosen = now.xy[np.isin(now.entity, followed.members if followed else [])]
                self._box = view_box(scene.geometry, scene.structure.eps, state.follow, now.xy, chosen)
                subject = f"{id(scene.geometry)} {state.follow}"  # A new one undoes panning and zooming.
                words = {"when": scene.when(state.offset), "subject": subject}
                self.surface.now = wire.map_moment(scene, self._now, self._box) | words
            self.mark(lambda focus: wire.map_mark(scene, focus))

    def painter(self) -> Callable[..., str]:
        from trajgroup_widgets.painters.figures.map import paint_map

        return lambda part, size: paint_map(part, size, self.state, self._now, self._box, self.surface.camera)

    def handle(self, event: dict[str, Any]) -> None:
        if event["type"] == "tool":
            self.state.follow = event["value"]
        else:
            super().handle(event)
