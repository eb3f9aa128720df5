"""The map at the current time."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from typing import TYPE_CHECKING

from trajgroup_widgets.painters import map_wire, wire
from trajgroup_widgets.painters.canvas import MapSurface
from trajgroup_widgets.scene.focus import Focus
from trajgroup_widgets.scene.map.arrows import Arrow, arrows_of
from trajgroup_widgets.scene.map.plan import MapPlan
from trajgroup_widgets.scene.map.routes import Routes, route_of
from trajgroup_widgets.scene.map.sight import FOLLOWS, UNMOVED_CAMERA
from trajgroup_widgets.scene.map.sites import Site, split_sites
from trajgroup_widgets.scene.motion.turns import moves_in
from trajgroup_widgets.scene.style.headings import BACKGROUND_TOOL, ZOOM_TOOLS, follow_tool
from trajgroup_widgets.state import State
from trajgroup_widgets.state.foresight import Call, Outlook
from trajgroup_widgets.views.view import View

if TYPE_CHECKING:
    from trajgroup_widgets.painters.figures.page import Painter


class MapView(View):
    """Who is where at the state's time, over all tracks and the state's background.

    Each has a disc, a tail and links, and each party an outline. A link that only α keeps is dashed.

    Parameters
    ----------
    state
        The :class:`State` to show. Any number of widgets can share one.
    """

    name = "map"
    surface: MapSurface
    ends_parcel = True
    watches = (*View.watches, "follow", "background", "turn")

    def __init__(self, state: State) -> None:
        self._choose_background: Callable[[], None] | None = None
        self._route: Routes | None = None
        self._arrows: list[Arrow] = []
        self._sites: list[Site] = []
        super().__init__(state, MapSurface())

    def offer_backgrounds(self, choose: Callable[[], None]) -> None:
        """Add a button that calls `choose`."""
        self._choose_background = choose
        self.refresh()

    def update(self) -> None:
        state = self.state
        scene = state.scene
        plan = self.plan()
        tools = [follow_tool(FOLLOWS, state.follow), *ZOOM_TOOLS]
        with self.surface.hold_sync():
            self.set_up([*tools, BACKGROUND_TOOL] if self._choose_background else tools)
            if self.differs("base", scene.geometry, state.background):
                self.surface.base = map_wire.base(scene.geometry, plan.backdrop)
            if self.differs("style", scene, plan.sites):
                self.surface.scene = map_wire.style(scene, plan.sites)
            if self.differs("now", scene, state.time, state.follow, plan.box_depends_on, plan.has_tails):
                subject = f"{id(scene.geometry)} {state.follow} {id(state.selected_turn)}"
                shapes, box = plan.at(state.offset)
                self.surface.parties = map_wire.parties(shapes)
                self.surface.now = map_wire.moment(shapes.now, box) | {
                    "when": scene.when(state.offset),
                    "subject": subject,  # A new one resets the camera.
                }
            self.mark(self._shape, scene.colouring.mode, scene.theme, plan.arrows)

    def foresee(self, outlook: Outlook) -> Iterator[Call]:
        if not outlook.selected and not self.state.dragging:
            yield split_sites, outlook.scene
        if outlook.selected and outlook.selected is not self.state.selected:
            yield route_of, outlook.scene.geometry, outlook.selected

    @property
    def camera(self) -> Mapping[str, float]:
        """How the user has panned and zoomed."""
        return self.surface.camera or UNMOVED_CAMERA

    def plan(self) -> MapPlan:
        """What the map shows, at any time. Call it under the lock."""
        state = self.state
        selected = state.selected
        turn = state.selected_turn
        if self.differs("route", selected, turn, turn and state.scene.groups.delta):
            moves = turn and moves_in(turn, state.scene)
            travellers = moves.travellers if moves else selected
            geometry = state.scene.geometry
            self._route = state.foresight.result(route_of, geometry, travellers) if travellers else None
            self._arrows = arrows_of(moves, state.scene) if moves else []
        if self.needs_drawing(state.scene, selected is None):
            self._sites = [] if selected or self.draft else state.foresight.result(split_sites, state.scene)
        marks = selected, self._route, self._arrows, self._sites
        return MapPlan(state.scene, state.backdrop, state.follow, *marks)

    def painter(self) -> Painter:
        from trajgroup_widgets.painters.figures.map import paint_map

        plan = self.plan()
        offset = self.state.offset
        camera = self.camera
        return lambda part: paint_map(part, plan, offset, camera)

    def handle(self, event: wire.Message) -> None:
        match event:
            case {"type": "tool", "name": "follow", "value": follow}:
                self.state.follow = follow
            case {"type": "tool", "name": "background"} if self._choose_background:
                self._choose_background()
            case _:
                super().handle(event)

    def _shape(self, focus: Focus) -> wire.Message:
        shape: wire.Message = {"members": wire.array(focus.members, "i4")}
        if focus is self.state.selected and self._route:
            shape["route"] = map_wire.route(self.state.scene, self._route)
            shape["route"]["hasEnds"] = not self._arrows
            shape["arrows"] = [arrow._asdict() for arrow in self._arrows]
        return shape
