"""What the four linked views share: pointing, selecting, and a figure for print."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from os import PathLike
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple

import ipywidgets as w
from traitlets import Bunch

from trajgroup_widgets.painters.canvas import Surface
from trajgroup_widgets.painters.figures import png, with_picture
from trajgroup_widgets.painters.parcels import Packed, packing, post_early
from trajgroup_widgets.painters.wire import Message
from trajgroup_widgets.scene.focus import Focus, on_entity
from trajgroup_widgets.scene.motion.turns import aimed_at
from trajgroup_widgets.scene.style.headings import Tool, heading
from trajgroup_widgets.state import State
from trajgroup_widgets.state.observer import OUTDATED_CLASS, Container

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from trajgroup_widgets.painters.figures.page import Painter


class _Target(NamedTuple):
    """What is under the pointer."""

    group: int | None
    entity: int | None
    offset: float | None


class View(Packed, Container):
    """A painted view of a state."""

    name: ClassVar[str]
    ends_parcel: ClassVar[bool] = False  # whether the browser starts on it while the kernel makes the next
    watches: ClassVar[tuple[str, ...]] = (
        "scene",
        "time",
        "selection",
        "entity",
        "pointed",
        "dragging",
        "busy",
        "problem",
    )

    def __init__(self, state: State, surface: Surface, *beneath: w.Widget) -> None:
        self.surface = surface
        self.draft = False  # whether what is drawn has less detail, to keep up with a drag
        self._selected_shape: Message | None = None
        self._pointed: Focus | None = None  # what the pointer was last on in this view
        surface.add_class("tg-overlay")
        super().__init__([*beneath, surface])
        surface.observe(self._point, "pointer")
        surface.on_msg(self._hear)
        self.attach(state, "tg-view", f"tg-{self.name}")

    def figure(self) -> Figure:
        """Draw the view for print, once the groups for the current parameters are there.

        Returns
        -------
        matplotlib.figure.Figure
            What the view shows, with its axes, the legend and the parameters.
        """
        from trajgroup_widgets.painters.figures.page import single

        self.state.measurer.finish()
        with self.state.lock:
            scene = self.state.scene
            paint = self.painter()
        return single(scene, self.name, paint)

    def save(self, path: str | PathLike[str]) -> None:
        """Write the view's figure to a file.

        Parameters
        ----------
        path
            A name that ends in ``.svg``, ``.pdf`` or ``.png``.

        Examples
        --------
        >>> from trajgroup.teaching import scenario
        >>> from trajgroup_widgets import ReebView, State
        >>> view = ReebView(State(scenario("outing").tracks, eps=0.5))
        >>> view.save("merges.svg")
        >>> view.close()
        """
        from trajgroup_widgets.painters.figures.page import save

        save(self.figure(), path)

    # The rest is internal.

    def refresh(self, change: object = None) -> None:
        with self.state.lock:
            super().refresh()
            if not (self.ends_parcel and self._attached):
                return
            state = self.state
            # What was foreseen is soon ready, and is painted quicker all at once.
            if (
                self.differs("post", state.scene, state.selected)
                and not state.foresight.has_foreseen_the_present
            ):
                post_early()

    def painter(self) -> Painter:
        """Take note, under the lock, of what the view shows. The painter then needs no lock to draw it."""
        raise NotImplementedError

    def needs_drawing(self, *inputs: object) -> bool:
        """Whether the inputs are new, or a drag has ended and left a draft behind."""
        needed = self.differs("scene", *inputs) or (self.draft and not self.state.dragging)
        if needed:
            self.draft = self.state.dragging
        return needed

    def set_up(self, tools: list[Tool]) -> None:
        self.surface.setup = heading(self.name, self.state.scene.theme, tools)

    def mark(self, shape: Callable[[Focus], Message], *inputs: object) -> None:
        """Send the selection and what is pointed at, each in the form that `shape` gives it."""
        selected = self.state.selected
        pointed = self.state.pointed
        if self.differs("selected", selected, *inputs):
            self._selected_shape = shape(selected) if selected else None
        if self.differs("marks", selected, pointed, *inputs):
            self.surface.marks = {
                "selected": self._selected_shape,
                "pointed": shape(pointed) if pointed else None,
            }
        if pointed is None:
            self.surface.tip = {"target": {}, "lines": []}

    def passing_classes(self) -> list[str]:
        return [OUTDATED_CLASS] if self.state.busy or self.state.problem else []

    def handle(self, event: Message) -> None:
        """React to an event from the browser."""
        if event["type"] != "click":
            return
        target = self._target(event)
        if event.get("axis") and target.offset is not None:
            self.state.time = self.state.tracks.clock.time(target.offset)
        else:
            group = None if event.get("entityOnly") else target.group
            fork = None if event.get("entityOnly") else self._fork(target)
            group, offset = fork or (group, target.offset)
            self.state.select(group, target.entity, offset)

    def _fork(self, target: _Target) -> tuple[int, float] | None:
        """The group that begins or ends where a click in a chart is, and when."""
        if target.offset is None or self.name == "spacetime":
            return None
        return aimed_at(self.state.scene, target.offset, target.group, target.entity)

    def _target(self, event: Message) -> _Target:
        """The group, entity and time that the browser names, as far as they still exist."""
        scene = self.state.scene
        entity = event.get("entity")
        if entity is not None and not 0 <= entity < len(scene.tracks):
            entity = None
        offset = None
        if "at" in event:
            offset = float(scene.axis.at_share(event["at"], scene.window))
        group = event.get("group", -1)
        if "group" not in event and entity is not None and offset is not None:
            group = scene.group_of(entity, offset)
        return _Target(group if group in scene.groups else None, entity, offset)

    def _focus(self, target: _Target) -> Focus | None:
        """The group of a target, with a word on its entity first, or else the entity."""
        entity = None if target.entity is None else on_entity(self.state.scene.geometry, target.entity)
        if target.group is None:
            return entity
        group = self.state.scene.focus(target.group)
        about_entity = entity.lines if entity else []
        return replace(group, lines=about_entity + group.lines)

    def _point(self, change: Bunch) -> None:
        with packing(self.surface), self.answering():
            state = self.state
            focus = self._focus(self._target(change.new))
            lines = focus.lines if focus else []
            self.surface.tip = {"target": change.new, "lines": lines}
            # Word that the pointer has left this view can come after word from the next one.
            own = state.pointed if state.pointed is self._pointed else None
            if lines != (own.lines if own else []):
                state.pointed = self._pointed = focus
                if focus and focus.group >= 0:
                    state.foresight.expect({"selection": focus.group})

    def _hear(self, widget: Surface, event: Message, buffers: list[memoryview]) -> None:
        with packing(self.surface), self.answering():
            self.handle(event)

    def _repr_mimebundle_(self, **options: Any) -> dict[str, Any]:
        return with_picture(super()._repr_mimebundle_(**options), lambda: png(self.figure()))

    def __repr__(self) -> str:
        return f"<{type(self).__name__} of {self.state.scene.result!r}>"
