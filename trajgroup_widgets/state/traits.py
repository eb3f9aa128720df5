"""The one object that all views observe."""

from __future__ import annotations

import threading
from contextlib import nullcontext
from typing import Any

import numpy as np
import traitlets as t

from trajgroup import Engine, Trajectories
from trajgroup._util.parameters import check_count, check_eps
from trajgroup._util.progress import Progress, reporting
from trajgroup.errors import UserError
from trajgroup.group import Group
from trajgroup.groups import Groups
from trajgroup_widgets.scene.focus import Focus, on_entity
from trajgroup_widgets.scene.geometry import TrackGeometry
from trajgroup_widgets.scene.groups import GroupsScene
from trajgroup_widgets.scene.map.moment import FOLLOWS, opening_time, usual_follow
from trajgroup_widgets.scene.style.colouring import colour_modes
from trajgroup_widgets.scene.style.theme import THEMES
from trajgroup_widgets.scene.timeline.chart import SORTS
from trajgroup_widgets.scene.window import StructureScene, WindowScene
from trajgroup_widgets.state.source import Source
from trajgroup_widgets.state.updater import Updater

PARAMETERS = ("eps", "alpha", "m", "delta")


class _Checked(t.Any):
    """Unlike a plain ``Any``, it takes None to the validator too."""

    allow_none = False


class State(t.HasTraits):
    """Parameters, time and selection, and the result for them. Every trait can be set and observed.

    It takes what :func:`explore` takes. Times and durations are in the data's own units.

    Attributes
    ----------
    eps, alpha, m, delta
        A new ε or α is computed in the background, and a new m or δ at once.
    time, window
        The cursor, and the ``(start, end)`` of the time axis.
    selection, entity
        A group's id (a group can be assigned too) and an entity's id, or None. A new ε or α renumbers the
        groups, and so clears the selection.
    colour_by, sort, follow, theme
        How the views look.
    """

    eps: Any = _Checked()
    alpha: Any = _Checked()
    m: Any = _Checked()
    delta: Any = _Checked()
    time: Any = _Checked()
    window: Any = _Checked()
    selection: Any = t.Any(None)
    entity: Any = t.Any(None)
    colour_by = t.Unicode("group")
    sort = t.Enum(SORTS, SORTS[0])
    follow = t.Enum(FOLLOWS, FOLLOWS[0])
    theme = t.Enum(list(THEMES), "light")

    # Internal, between the views.
    source: Any = t.Any()
    scene: Any = t.Any()  # the latest result
    busy = t.Unicode()  # what is being computed
    problem = t.Unicode()  # why the scene is not the result for the parameters
    notice = t.Unicode()  # why the last request was refused
    pointed: Any = t.Any(None)  # the Focus under the pointer
    opened: Any = t.Any(frozenset())  # the groups whose folded family shows in the timeline
    dragging = t.Bool(False)

    def __init__(
        self,
        data: Any,
        *,
        eps: float | None = None,
        alpha: Any = None,
        m: int | None = None,
        delta: Any = None,
        progress: Progress = None,
        **read_options: Any,
    ) -> None:
        self.lock = threading.RLock()  # Held while a trait changes and its observers run, on any thread.
        self._selected: tuple[Any, Focus | None] = (None, None)
        super().__init__()
        self.updater = Updater(self)
        self.observe(self.updater.react, [*PARAMETERS, "window", "colour_by", "theme"])
        self.load(Source.of(data, progress, **read_options), progress, eps=eps, alpha=alpha, m=m, delta=delta)

    @property
    def groups(self) -> Groups:
        """The groups for the current parameters. Waits for them if they are still being computed."""
        return self.updater.finish()

    def close(self) -> None:
        """Stop the background work."""
        self.updater.worker.close()

    # The rest is internal.

    @property
    def tracks(self) -> Trajectories:
        return self.source.engine.tracks

    @property
    def offset(self) -> float:
        return self.tracks.clock.offset(self.time)

    @property
    def selected(self) -> Focus | None:
        """The selected group, or else the selected entity."""
        with self.lock:
            key = self.scene.structure, self.selection, self.entity
            if key != self._selected[0]:
                self._selected = key, self._find_selected()
            return self._selected[1]

    def load(self, source: Source, progress: Progress = None, **given: Any) -> None:
        """Show other data. Without ε, missing parameters are suggested. A failure changes nothing."""
        engine = source.engine
        clock = source.engine.tracks.clock
        with reporting(progress) as report:
            report("Choosing parameters", 0.0)
            eps, alpha, m, delta = _complete(engine, given)
            structure_scene = StructureScene(engine, TrackGeometry(engine.tracks), eps, alpha, report)
            report("Drawing", 1.0)
        window_scene = WindowScene(structure_scene, structure_scene.geometry.window)
        scene = GroupsScene(
            window_scene, structure_scene.structure.groups(m, delta), "group", THEMES[self.theme]
        )
        time = clock.time(opening_time(scene))
        follow = usual_follow(window_scene.geometry, eps)
        with self.lock, self.hold_trait_notifications():
            self.updater.worker.cancel()
            self.source = source
            self.scene = scene
            self.time = time
            self.follow = follow
            self.eps = eps
            self.alpha = clock.duration(alpha)
            self.m = m
            self.delta = clock.duration(delta)
            self.window = tuple(map(clock.time, window_scene.window))
            self.colour_by = "group"
            self.selection = None
            self.entity = None
            self.pointed = None
            self.opened = frozenset()
            self.busy = self.problem = self.notice = ""
            self.suggested = given.get("eps") is None

    def select(
        self, group: int | None = None, entity: int | None = None, offset: float | None = None
    ) -> None:
        """Select by number as a click does, and bring the cursor to a time at which the group exists."""
        with self.lock, self.hold_trait_notifications():
            offset = self.offset if offset is None else offset
            if group is not None and not self.is_outdated():
                self.selection = self._check_selection(group)
                table = self.scene.structure.table
                if not table.start[group] <= offset <= table.end[group]:
                    offset = (table.start[group] + table.end[group]) / 2
            else:
                self.selection = None
                self.entity = None if entity is None else self.tracks.names[entity]
            self.time = self.tracks.clock.time(offset)

    def zoom(self, start: float, end: float) -> None:
        """Show a window of offsets, moved and cut to lie within the data."""
        first, last = self.scene.geometry.window
        length = min(max(end - start, (last - first) * 1e-7, 100 * self.scene.structure.slack), last - first)
        start = min(max(start, first), last - length)
        self.window = self.tracks.clock.time(start), self.tracks.clock.time(start + length)

    def is_outdated(self) -> bool:
        return not self.updater.is_current(self.scene.structure)

    def __setattr__(self, name: str, value: Any) -> None:
        with self.__dict__.get("lock") or nullcontext():
            super().__setattr__(name, value)

    @t.validate(*PARAMETERS, "time", "window", "selection", "entity", "colour_by")
    def _validate_input(self, proposal: Any) -> Any:
        name = proposal["trait"].name
        value = proposal["value"]
        clock = self.tracks.clock
        match name:
            case "eps":
                return check_eps(value)
            case "m":
                return check_count(value, "m")
            case "alpha" | "delta":
                return clock.duration(clock.length(value, name))
            case "time":
                offset = clock.offset(value)
                return clock.time(offset) if clock.dated else float(value)
            case "window":
                return self._check_window(value)
            case "selection":
                return None if value is None else self._check_selection(value)
            case "entity" if value is not None and value not in self.scene.geometry.numbers:
                raise UserError(f"entity={value!r} is not among tracks.ids.")
            case "colour_by" if value not in colour_modes(self.tracks):
                raise UserError(f"colour_by={value!r}: give one of {colour_modes(self.tracks)}.")
        return value

    def _check_window(self, window: Any) -> tuple[Any, Any]:
        clock = self.tracks.clock
        if window is None:
            offsets = list(self.scene.geometry.window)
        else:
            offsets = (
                [clock.offset(time, "window") for time in window] if isinstance(window, tuple | list) else []
            )
        if len(offsets) != 2 or offsets[0] >= offsets[1]:
            raise UserError(f"window={window!r}: give a start and a later end, or None for all the time.")
        return clock.time(offsets[0]), clock.time(offsets[1])

    def _check_selection(self, group: Any) -> int:
        groups = self.groups if self.is_outdated() else self.scene.groups
        number = group.id if isinstance(group, Group) else group
        known = (
            isinstance(number, int | np.integer)
            and 0 <= number < len(groups.passes)
            and groups.passes[number]
        )
        if not known or (isinstance(group, Group) and groups.by_id(number) != group):
            raise UserError(f"selection={group!r} is not one of the groups at {groups.describe()}.")
        return int(number)

    def _find_selected(self) -> Focus | None:
        if self.selection is not None:
            return self.scene.focus(self.selection)
        return (
            None if self.entity is None else on_entity(self.tracks, self.scene.geometry.numbers[self.entity])
        )


def _complete(engine: Engine, given: dict[str, Any]) -> tuple[float, float, int, float]:
    """The four parameters, checked and with durations in offsets."""
    clock = engine.tracks.clock
    if given.get("eps") is None:
        suggestion = engine.suggest()
        defaults = {name: getattr(suggestion, name) for name in PARAMETERS}
    else:
        defaults = {"alpha": 0, "m": 2, "delta": 0}
    chosen = defaults | {name: value for name, value in given.items() if value is not None}
    alpha, delta = (clock.length(chosen[name], name) for name in ("alpha", "delta"))
    return check_eps(chosen["eps"]), alpha, check_count(chosen["m"], "m"), delta
