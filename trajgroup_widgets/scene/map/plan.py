"""All that decides what the map shows, except the time."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from trajgroup._util.arrays import Bools, Floats, Ints
from trajgroup_widgets.background.placing import Backdrop
from trajgroup_widgets.scene.focus import Focus
from trajgroup_widgets.scene.geometry import MapBox
from trajgroup_widgets.scene.groups import GroupsScene
from trajgroup_widgets.scene.map.arrows import Arrow, box_of
from trajgroup_widgets.scene.map.routes import Routes
from trajgroup_widgets.scene.map.shapes import FEW, MapShapes, map_shapes
from trajgroup_widgets.scene.map.sight import view_box
from trajgroup_widgets.scene.map.sites import Site


class MapPlan(NamedTuple):
    scene: GroupsScene
    backdrop: Backdrop
    follow: str
    selected: Focus | None
    route: Routes | None  # of the selection
    arrows: list[Arrow]  # of the selected merge or split, on which the map closes in
    sites: list[Site]

    @property
    def box_depends_on(self) -> object:
        """The selection, if it can change the area to show."""
        return self.arrows or (None if self.follow == "whole area" else self.selected)

    @property
    def has_tails(self) -> bool:
        """Among many, a selection's route takes their place."""
        return self.selected is None or self.scene.window_scene.most_present <= FEW

    def at(self, offset: float) -> tuple[MapShapes, MapBox]:
        """What is on the map at a time, and the area to show."""
        shapes = map_shapes(self.scene, offset, self.has_tails)
        return shapes, self._box(shapes.now.entity, shapes.now.xy)

    def box(self, offset: float) -> MapBox:
        """The area alone, which is quicker."""
        [xy] = self.scene.geometry.on_map(np.array([offset]), slack=self.scene.structure.slack)
        present = np.flatnonzero(~np.isnan(xy[:, 0]))
        return self._box(present, xy[present])

    def marked(self, entities: Ints) -> Bools:
        """Which of these are selected."""
        return np.isin(entities, self.selected.members if self.selected else [])

    def _box(self, entities: Ints, xy: Floats) -> MapBox:
        scene = self.scene
        if self.arrows and self.follow != "selection":
            return box_of(self.arrows, scene.structure.eps)
        followed = xy[self.marked(entities)] if self.follow == "selection" else None
        route = self.route.box() if self.route and self.follow == "everyone now" else None
        return view_box(
            scene.geometry, scene.structure.eps, self.follow, xy, followed, route, self.backdrop.box
        )
