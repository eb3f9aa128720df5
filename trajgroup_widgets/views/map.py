"""The map at the current time."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from trajgroup_widgets.painters import wire
from trajgroup_widgets.painters.canvas import MapSurface
from trajgroup_widgets.scene.focus import Focus
from trajgroup_widgets.scene.geometry import MapBox
from trajgroup_widgets.scene.map.moment import FOLLOWS, view_box
from trajgroup_widgets.scene.map.shapes import MapShapes, map_shapes
from trajgroup_widgets.scene.style.headings import ZOOM_TOOLS
from trajgroup_widgets.state import State
from trajgroup_widgets.views.view import View

if TYPE_CHECKING:
    from trajgroup_widgets.painters.figures.page import Painter

_UNMOVED_CAMERA = {"zoom": 1.0, "x": 0.0, "y": 0.0}


class MapView(View):
    """Discs, links, tails and group outlines at the state's time. A link that only α keeps is dashed.

    Parameters
    ----------
    state
        The :class:`State` to show. Any number of widgets can share one.
    """

    name = "map"
    watches = (*View.watches, "follow")

    def __init__(self, state: State) -> None:
        super().__init__(state, MapSurface())

    def update(self) -> None:
        state = self.state
        scene = state.scene
        follow = {
            "name": "follow",
            "label": "What the map follows",
            "choices": FOLLOWS,
            "value": state.follow,
        }
        with self.surface.hold_sync():
            self.set_up([follow, *ZOOM_TOOLS])
            if self.differs("now", scene, state.time, state.follow, self._followed()):
                self.surface.now = wire.map_moment(scene, *self._shapes()) | {
                    "when": scene.when(state.offset),
                    "subject": f"{id(scene.geometry)} {state.follow}",  # A new one resets the camera.
                }
            self.mark(lambda focus: wire.map_mark(scene, focus))

    def painter(self) -> Painter:
        from trajgroup_widgets.painters.figures.map import paint_map

        scene = self.state.scene
        shapes, box = self._shapes()
        when = scene.when(self.state.offset)
        camera = self.surface.camera or _UNMOVED_CAMERA
        selected = self.state.selected
        return lambda part: paint_map(part, scene, shapes, when, box, camera, selected)

    def handle(self, event: wire.Message) -> None:
        if event["type"] == "tool":
            self.state.follow = event["value"]
        else:
            super().handle(event)

    def _followed(self) -> Focus | None:
        return self.state.selected if self.state.follow == "selection" else None

    def _shapes(self) -> tuple[MapShapes, MapBox]:
        """What is on the map now, and the area to show."""
        scene = self.state.scene
        shapes = map_shapes(scene, self.state.offset)
        now = shapes.now
        followed = self._followed()
        chosen = now.xy[np.isin(now.entity, followed.members if followed else [])]
        return shapes, view_box(scene.geometry, scene.structure.eps, self.state.follow, now.xy, chosen)
