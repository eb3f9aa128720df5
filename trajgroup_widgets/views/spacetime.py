"""The space-time cube."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from trajgroup_widgets.painters import wire
from trajgroup_widgets.painters.canvas import CubeSurface
from trajgroup_widgets.scene.style.headings import CAMERA_TOOLS, FIRST_CAMERA
from trajgroup_widgets.state import State
from trajgroup_widgets.views.view import View


class SpaceTimeView(View):
    """The tracks of a :class:`State` in x, y and time. It rotates in the browser."""

    name = "spacetime"

    def __init__(self, state: State) -> None:
        super().__init__(state, CubeSurface())

    def update(self) -> None:
        scene = self.state.scene
        cube = self.state.scene.window_scene.cube
        with self.surface.hold_sync():
            self.set_up(CAMERA_TOOLS)
            if self.differs("base", cube):
                self.surface.base = wire.cube_base(cube)
            if self.needs_drawing(scene):
                self.surface.scene = wire.cube_scene(scene, cube, scene.cube_shades) | {"draft": self.draft}
            self.surface.now = {"height": float(cube.height(np.array(self.state.offset)))}
            self.mark(
                lambda focus: wire.lines(cube.tubes(focus)) | {"colour": scene.colouring.of(focus)},
                scene,
            )

    def painter(self) -> Callable[..., str]:
        from trajgroup_widgets.painters.figures.cube import paint_cube

        return lambda part, size: paint_cube(part, size, self.state, self.surface.camera or FIRST_CAMERA)
