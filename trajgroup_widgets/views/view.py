"""What the four linked views share: pointing, selecting, and a figure for print."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from os import PathLike
from typing import TYPE_CHECKING, Any, ClassVar

from trajgroup_widgets.painters.canvas import Surface
from trajgroup_widgets.scene.focus import Focus, on_entity
from trajgroup_widgets.scene.style.headings import heading
from trajgroup_widgets.state import State
from trajgroup_widgets.state.observer import Container, with_picture

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class View(Container):
    name: ClassVar[str]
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

    draft = False

    def __init__(self, state: State, surface: Surface, *beneath: Any) -> None:
        self.surface = surface
        surface.add_class("tg-overlay")
        super().__init__([*beneath, surface])
        surface.observe(self._point, "pointer")
        surface.on_msg(self._hear)
        self.attach(state, "tg-view", f"tg-{self.name}")

    def figure(self) -> Figure:
        """The view as a matplotlib figure, with its axes and legend."""
        from trajgroup_widgets.painters.figures.page import single

        _ = self.state.groups
        with self.state.lock:
            return single(self.name, self.state.scene, self.painter())

    def save(self, path: str | PathLike[str]) -> None:
        """Write the figure as SVG, PDF or PNG."""
        from trajgroup_widgets.painters.figures.page import save

        save(self.figure(), path)

    # The rest is internal.

    def painter(self) -> Callable[..., str]:
        """A function that draws the view into a part of a figure, given its size, and returns its heading."""
        raise NotImplementedError

    def needs_drawing(self, *inputs: Any) -> bool:
        """Whether the inputs are new, or a drag has ended and left a `draft` with less detail behind."""
        needed = self.differs("scene", *inputs) or (self.draft and not self.state.dragging)
        if needed:
            self.draft = self.state.dragging
        return needed

    def set_up(self, tools: list[Any]) -> None:
        self.surface.setup = heading(self.name, self.state.scene.theme, tools)

    def mark(self, shape: Callable[[Focus], Any], *inputs: Any) -> None:
        """Send the selection and what is pointed at, each in the form that `shape` gives it."""
        selected = self.state.selected
        pointed = self.state.pointed
        if self.differs("selected", selected, *inputs):
            self._selected_shape = selected and shape(selected)
        if self.differs("marks", selected, pointed, *inputs):
            marks = {"selected": self._selected_shape, "pointed": pointed and shape(pointed)}
            self.surface.marks = marks | {"tip": pointed.lines if pointed else []}

    def passing_classes(self) -> list[str]:
        return ["tg-outdated"] * bool(self.state.busy or self.state.problem)

    def handle(self, event: dict[str, Any]) -> None:
        if event["type"] != "click":
            return
        group, entity, offset = self._target(event)
        if event.get("axis") and offset is not None:
            self.state.time = self.state.tracks.clock.time(offset)
        else:
            self.state.select(None if event.get("entityOnly") else group, entity, offset)

    def _target(self, event: dict[str, Any]) -> tuple[int | None, int | None, float | None]:
        """The group, entity and time that the browser names, as far as they still exist."""
        scene = self.state.scene
        entity = event.get("entity")
        offset = None
        if entity is not None and not 0 <= entity < len(scene.tracks):
            entity = None
        if "at" in event:
            start, end = scene.window
            offset = start + event["at"] * (end - start)
        group = event.get("group", -1)
        if "group" not in event and entity is not None and offset is not None:
            group = scene.group_of(entity, offset)
        passes = scene.groups.passes
        return group if 0 <= group < len(passes) and passes[group] else None, entity, offset

    def _point(self, change: Any) -> None:
        with self.answering():
            state = self.state
            group, entity, _ = self._target(change["new"])
            focus = None if entity is None else on_entity(state.tracks, entity)
            if group is not None:
                lines = focus.lines if focus else []
                focus = state.scene.focus(group)
                focus = replace(focus, lines=lines + focus.lines)
            if (focus and focus.lines) != (state.pointed and state.pointed.lines):
                state.pointed = focus

    def _hear(self, widget: Any, event: dict[str, Any], buffers: Any) -> None:
        with self.answering():
            self.handle(event)

    def _repr_mimebundle_(self, **options: Any) -> Any:
        from trajgroup_widgets.painters.figures.page import png

        return with_picture(super()._repr_mimebundle_(**options), lambda: png(self.figure()))

    def __repr__(self) -> str:
        return f"<{type(self).__name__} of {self.state.scene.groups!r}>"
