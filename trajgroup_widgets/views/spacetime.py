"""The space-time cube."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from trajgroup_widgets.painters import wire
from trajgroup_widgets.painters.canvas import CubeSurface
from trajgroup_widgets.scene.style.headings import CAMERA_TOOLS, FIRST_CAMERA, heading
from trajgroup_widgets.state import State
from trajgroup_widgets.state.foresight import Call, Outlook
from trajgroup_widgets.views.view import View

if TYPE_CHECKING:
    from trajgroup_widgets.painters.figures.page import Painter


class SpaceTimeView(View):
    """The tracks in x, y and time, as a cube that rotates in the browser.

    Parameters
    ----------
    state
        The :class:`State` to show. Any number of widgets can share one.
    """

    name = "spacetime"
    watches = (*View.watches, "background")

    def __init__(self, state: State) -> None:
        super().__init__(state, CubeSurface())

    def update(self) -> None:
        scene = self.state.scene
        cube = scene.window_scene.cube
        with self.surface.hold_sync():
            self.surface.setup = heading(self.name, scene.theme, CAMERA_TOOLS) | {
                "yDown": self.state.backdrop.y_down
            }
            if self.differs("base", cube):
                self.surface.base = wire.cube_base(cube)
            if self.differs("scene", scene):
                self.surface.scene = self.state.foresight.result(wire.cube_scene, scene)
            self.surface.now = {"height": float(cube.height(np.array(self.state.offset)))}
            self.mark(partial(self.state.foresight.result, wire.cube_mark, scene), scene)

    def foresee(self, outlook: Outlook) -> Iterator[Call]:
        if outlook.scene is not self.state.scene:
            yield wire.cube_scene, outlook.scene
        if outlook.selected:
            yield wire.cube_mark, outlook.scene, outlook.selected

    def painter(self) -> Painter:
        from trajgroup_widgets.painters.figures.cube import paint_cube

        scene = self.state.scene
        camera = self.surface.camera or FIRST_CAMERA
        selected = self.state.selected
        offset = self.state.offset
        y_down = self.state.backdrop.y_down
        return lambda part: paint_cube(part, scene, offset, camera, selected, y_down)
