"""The one object that all views observe."""

from __future__ import annotations

from collections.abc import Hashable
from contextlib import AbstractContextManager
from dataclasses import replace
from typing import TYPE_CHECKING, Any, TypeAlias, TypeVar

import numpy as np
import pandas as pd
import traitlets as t

from trajgroup import Engine, Trajectories
from trajgroup._util.parameters import check_count, check_eps
from trajgroup._util.progress import Progress, reporting
from trajgroup.analysis.suggestion import Suggestion
from trajgroup.errors import UserError
from trajgroup.group import Group
from trajgroup.groups import Groups
from trajgroup_widgets.background.placing import Backdrop, place
from trajgroup_widgets.background.reading import checked_background
from trajgroup_widgets.background.values import Background
from trajgroup_widgets.scene.focus import Focus, on_entity
from trajgroup_widgets.scene.geometry import TrackGeometry
from trajgroup_widgets.scene.groups import GroupsScene
from trajgroup_widgets.scene.map.moment import opening_time
from trajgroup_widgets.scene.map.sight import FOLLOWS, usual_follow
from trajgroup_widgets.scene.motion.turns import Turn, find_turn
from trajgroup_widgets.scene.reeb.chart import STYLES
from trajgroup_widgets.scene.style.colouring import colour_modes
from trajgroup_widgets.scene.style.theme import THEMES
from trajgroup_widgets.scene.timeline.chart import SORTS
from trajgroup_widgets.scene.window import StructureScene, WindowScene, opening_window
from trajgroup_widgets.state.foresight import Foresight, Outlook
from trajgroup_widgets.state.locking import StateLock, is_locked, refuse_if_locked
from trajgroup_widgets.state.measuring import Measurer
from trajgroup_widgets.state.source import Source
from trajgroup_widgets.state.stored_view import essentials, show_view
from trajgroup_widgets.state.updater import Updater

PARAMETERS = ("eps", "alpha", "m", "delta")
_SUPPORTED = (
    *PARAMETERS,
    *("time", "window", "selection", "entity", "colour_by", "sort", "follow", "theme"),
    *("skip_gaps", "reeb_style"),
    *("background", "groups", "close", "observe", "unobserve"),
)
_SHORTEST_WINDOW = 1e-7  # as a share of all the time
_SLACKS_IN_A_WINDOW = 100  # at least, so that rounding cannot swap its ends
_ZOOM_MARGIN = 0.06  # around a group that is zoomed to, as a share of its duration

Time: TypeAlias = float | pd.Timestamp
Duration: TypeAlias = float | pd.Timedelta
_Read = TypeVar("_Read")
_Written = TypeVar("_Written")


class _Typed(t.TraitType[_Read, _Written]):
    """A trait that is read as one type and written as another. Even None goes to its validator."""


class State(t.HasTraits):
    """Parameters, time and selection, and the groups for them.

    Every trait can be set, observed and linked, from any thread. An observer runs on the thread that made the
    change, and may read `groups`. Times and durations are in the data's own units: numbers, or ``Timestamp``
    and ``Timedelta``. On dated tracks a duration may also be a text such as ``"90min"``, or seconds.
    ε may be a text such as ``"0.2 km"``.

    Parameters
    ----------
    data
        Tracks, a :class:`trajgroup.Engine`, or whatever :func:`trajgroup.read` takes.
    eps, alpha, m, delta
        The first parameters, as for :func:`trajgroup_widgets.explore`.
    background
        What lies under the map at first, as for the attribute.
    progress
        ``None`` shows a bar if the first result takes long, and ``False`` never. A function is called with
        the stage and the fraction done.
    **read_options
        Passed to :func:`trajgroup.read`.

    Attributes
    ----------
    eps : float
        The radius of each entity's disc, in the unit of the positions (metres for lon/lat). A new value is
        computed in the background, and the latest one wins.
    alpha : float or pandas.Timedelta
        The longest break in a link that is ignored. It is computed like `eps`.
    m : int
        The least number of members. A new value applies at once.
    delta : float or pandas.Timedelta
        The least duration. A new value applies at once.
    time : float or pandas.Timestamp
        The cursor.
    window : tuple
        The ``(start, end)`` of the time axis. Assign ``None`` for all the time. At first it is the period
        that has groups, if that is a small part of the whole.
    selection : int or None
        The id of the selected group. A group can be assigned too. A new ε or α renumbers the groups, and so
        clears the selection.
    entity : hashable or None
        The id of an entity, which is marked while no group is selected.
    skip_gaps : bool
        Whether long stretches in which fewer than two entities are tracked are cut from the time axis.
    reeb_style : str
        ``"strands"``, ``"ribbons"``, or ``"automatic"``: strands while at most 50 entities are present at
        once, and otherwise ribbons that open into the strands of a selected group.
    colour_by : str
        ``"group"`` gives each entity a colour, and companions related ones. The others are ``"size"``,
        ``"duration"``, ``"speed"``, ``"polarisation"`` or ``"attribute: NAME"``.
    sort : str
        The order of the timeline: ``"relatedness"``, ``"start"``, ``"size"`` or ``"duration"``.
    follow : str
        What the map shows: ``"whole area"``, ``"everyone now"`` or ``"selection"``.
    background : object or None
        What lies under the map. Assign the path of an image or of a GeoJSON file, the name of a tile provider
        or an address of tiles, or a dict such as ``{"image": path, "extent": (left, right, bottom, top)}``.
        :doc:`/maps` has all forms. Reading gives a checked value, which can be assigned again.
    theme : str
        ``"light"`` or ``"dark"``. It follows JupyterLab's theme, or in the dashboard the system's.

    Examples
    --------
    >>> from trajgroup.teaching import scenario
    >>> from trajgroup_widgets import State
    >>> state = State(scenario("collapse").tracks, eps=0.5)
    >>> len(state.groups)
    3
    >>> state.observe(lambda change: print("Now", len(state.groups)), "alpha")
    >>> state.alpha = 1.5
    Now 1
    >>> state.close()
    """

    eps = _Typed[float, float | str]()
    alpha = _Typed[Duration, Any]()
    m = _Typed[int, int]()
    delta = _Typed[Duration, Any]()
    time = _Typed[Time, Any]()
    window = _Typed[tuple[Time, Time], Any]()
    selection = _Typed[int | None, int | Group | None](None, allow_none=True)
    entity = _Typed[Hashable, Hashable](None, allow_none=True)
    skip_gaps = t.Bool(True)
    reeb_style = t.Enum(STYLES, STYLES[0])
    colour_by = t.Unicode("group")
    sort = t.Enum(SORTS, SORTS[0])
    follow = t.Enum(FOLLOWS, FOLLOWS[0])
    background = _Typed[Background | None, Any](None, allow_none=True)
    theme = t.Enum(list(THEMES), "light")

    # Internal, between the views.
    source = _Typed[Source, Source](None, allow_none=True)
    scene = t.Instance(GroupsScene)  # the latest result
    busy = t.Unicode()  # what is being computed
    problem = t.Unicode()  # why the scene is not the result for the parameters
    notice = t.Unicode()  # why the last request was refused
    pointed = t.Instance(Focus, allow_none=True)  # what is under the pointer
    opened = _Typed[frozenset[int], frozenset[int]](frozenset())  # the groups whose folded family shows
    turn = t.Instance(
        Turn, allow_none=True
    )  # the selected group's merge or split, if that is what was clicked
    measuring = t.Unicode()  # how far the measures for the colours are
    dragging = t.Bool(False)
    saved = t.Any()  # the essentials of the work when it was last opened or saved, if it has been

    def __init__(
        self,
        data: Any,
        *,
        eps: float | str | None = None,
        alpha: Any = None,
        m: int | None = None,
        delta: Any = None,
        background: Any = None,
        progress: Progress = None,
        **read_options: Any,
    ) -> None:
        super().__init__()
        self.updater = Updater(self)
        self.lock = StateLock(self.updater.settle, self._announce)
        self.foresight = Foresight(self)
        self.measurer = Measurer(self)
        self.suggestion: Suggestion | None = None  # if the first parameters were suggested
        self._selected: tuple[object, Focus | None] = (None, None)
        source = Source.of(data, progress, **read_options)
        self.load(source, progress, background, eps=eps, alpha=alpha, m=m, delta=delta)

    @property
    def groups(self) -> Groups:
        """The groups for the current parameters. Reading waits for them if they are still being computed."""
        return self.updater.finish()

    def close(self) -> None:
        """Stop the background work, and wait until it has stopped."""
        self.updater.worker.close()
        self.foresight.worker.close()
        self.measurer.task.close()

    # The rest is internal.

    @property
    def tracks(self) -> Trajectories:
        return self.source.engine.tracks

    @property
    def offset(self) -> float:
        """The cursor, as time since the first fix."""
        return self.tracks.clock.offset(self.time)

    @property
    def backdrop(self) -> Backdrop:
        """The background, placed on the map."""
        return place(self.background, self.tracks.space)

    @property
    def selected(self) -> Focus | None:
        """The selected group, or else the selected entity."""
        with self.lock:
            key = self.scene.structure, self.selection, self.entity
            if key != self._selected[0]:
                self._selected = key, self._find_selected()
            return self._selected[1]

    @property
    def outlook(self) -> Outlook:
        with self.lock:
            return Outlook(self.scene, self.selected)

    @property
    def selected_turn(self) -> Turn | None:
        """The selected merge or split. It lasts for as long as its group stays selected."""
        with self.lock:
            return self.turn if self.turn and self.turn.focus is self.selected else None

    def is_outdated(self) -> bool:
        """Whether the scene is that of another ε or α than the current ones."""
        return not self.updater.is_wanted(self.scene.structure_scene)

    def load(self, source: Source, progress: Progress = None, background: Any = None, **given: Any) -> None:
        """Show other data. Without ε, missing parameters are suggested. A failure changes nothing."""
        refuse_if_locked("Loading data")
        view = source.view and source.view.overridden(given | {"background": background})
        if view:
            source = replace(source, view=None)
            given = view.parameters
        engine = source.engine
        clock = engine.tracks.clock
        geometry = TrackGeometry(engine.tracks, source.title)
        if background is not None:
            background = checked_background(background, engine.tracks.space, geometry.box)
        elif self.source is not None and (source.whole or source) is (self.source.whole or self.source):
            background = self.background  # Only for the same data: the place of others may be a secret.
        with reporting(progress) as report:
            report("Choosing parameters", 0.0)
            chosen = _complete(engine, given)
            structure_scene = StructureScene(engine, geometry, chosen["eps"], chosen["alpha"], report)
            report("Drawing", 1.0)
        groups = structure_scene.result.groups(chosen["m"], chosen["delta"])
        axis = geometry.time_axis(self.skip_gaps)
        window = opening_window(groups.core, geometry.window, axis)
        scene = GroupsScene(WindowScene(structure_scene, window, axis), groups, "group", THEMES[self.theme])
        time = clock.time(opening_time(scene))
        follow = usual_follow(geometry, chosen["eps"])
        suggestion = engine.suggest() if given.get("eps") is None else None
        with self.lock:
            self.updater.worker.cancel()
            self.source = source
            self.scene = scene
            self.suggestion = suggestion
            self.set_parameters(chosen)
            self.time = time
            self.window = tuple(map(clock.time, window))
            self.follow = follow
            if background is not self.background:  # Narrowed tracks may lie far from it.
                self.background = background
            self.colour_by = "group"
            self.selection = self.entity = self.pointed = None
            self.opened = frozenset()
            self.busy = self.problem = self.notice = ""
            unfit = show_view(self, view) if view else ""
            self.saved = essentials(self) if view else None
        self.notice = unfit

    def is_unsaved(self) -> bool:
        return self.saved != essentials(self)

    def set_parameters(self, values: dict[str, Any]) -> None:
        """Set several parameters as one change."""
        with self.lock:
            for name, value in values.items():
                setattr(self, name, value)

    def select(
        self, group: int | None = None, entity: int | None = None, offset: float | None = None
    ) -> None:
        """Select by number as a click does, and bring the cursor to a time at which the group exists.

        A group of an outdated scene is not selected, because its number is about to mean another.
        """
        with self.lock:
            if offset is None:
                offset = self.offset
            if group is not None and not self.is_outdated():
                self.selection = group
                start, end = self.scene.structure.table.interval(group)
                if not start <= offset <= end:
                    offset = (start + end) / 2
                self.turn = find_turn(self.scene.structure, self.selected, offset)
            else:
                self.selection = None
                self.entity = None if entity is None else self.tracks.names[entity]
            self.time = self.tracks.clock.time(offset)

    def zoom(self, start: float, end: float) -> None:
        """Show a window of positions along the time axis, moved and cut to lie within the data."""
        with self.lock:
            axis = self.scene.axis
            first, last = axis.position(self.scene.geometry.window).tolist()
            shortest = max(
                (last - first) * _SHORTEST_WINDOW, _SLACKS_IN_A_WINDOW * self.scene.structure.slack
            )
            length = max(end - start, shortest)
            if length >= last - first:
                self.window = None
                return
            start = min(max(start, first), last - length)
            self.window = tuple(map(self.tracks.clock.time, axis.offset([start, start + length]).tolist()))

    def zoom_to_group(self, group: int) -> None:
        """Show the time in which a group exists."""
        with self.lock:
            start, end = self.scene.axis.position(self.scene.structure.table.interval(group)).tolist()
            margin = _ZOOM_MARGIN * (end - start) or self.scene.geometry.step
            self.zoom(start - margin, end + margin)

    # How traitlets is made to keep the rule of `locking`.

    if not TYPE_CHECKING:  # A type checker that sees this method accepts an assignment to any name.

        def __setattr__(self, name: str, value: Any) -> None:
            if not self.has_trait(name):
                super().__setattr__(name, value)
                return
            if name == "selection" and value is not None and not is_locked():
                self.updater.finish()  # The validator needs the groups, and may not wait for them.
            with self.lock:
                super().__setattr__(name, value)

    def notify_change(self, change: t.Bunch) -> None:
        self.lock.record(change)

    def hold_trait_notifications(self) -> AbstractContextManager[None]:  # type: ignore[override]
        return self.lock.postponing()

    def _announce(self, change: t.Bunch) -> None:
        """Tell the observers, unless a later change has overtaken this one and tells them itself."""
        value = getattr(self, change.name)
        if value is change.new or value == change.new:
            super().notify_change(change)

    def __dir__(self) -> list[str]:
        return list(_SUPPORTED)

    @t.validate("eps")
    def _check_eps(self, proposal: t.Bunch) -> float:
        return check_eps(proposal.value, self.tracks.space.unit)

    @t.validate("m")
    def _check_m(self, proposal: t.Bunch) -> int:
        return check_count(proposal.value, "m")

    @t.validate("alpha", "delta")
    def _check_duration(self, proposal: t.Bunch) -> Duration:
        clock = self.tracks.clock
        return clock.duration(clock.length(proposal.value, proposal.trait.name))

    @t.validate("time")
    def _check_time(self, proposal: t.Bunch) -> Time:
        clock = self.tracks.clock
        offset = clock.offset(proposal.value)
        return clock.time(offset) if clock.dated else float(proposal.value)

    @t.validate("window")
    def _check_window(self, proposal: t.Bunch) -> tuple[Time, Time]:
        window = proposal.value
        clock = self.tracks.clock
        offsets = []
        if window is None:
            offsets = list(self.scene.geometry.window)
        elif isinstance(window, tuple | list):
            offsets = [clock.offset(time, "window") for time in window]
        if len(offsets) != 2 or offsets[0] >= offsets[1]:
            raise UserError(f"window={window!r}: give a start and a later end, or None for all the time.")
        return clock.time(offsets[0]), clock.time(offsets[1])

    @t.validate("selection")
    def _check_selection(self, proposal: t.Bunch) -> int:
        group = proposal.value
        if self.is_outdated():
            raise UserError(f"selection={group!r}: ε or α has just changed, which renumbers the groups.")
        number = group.id if isinstance(group, Group) else group
        known = isinstance(number, int | np.integer) and int(number) in self.scene.groups
        if not known or (isinstance(group, Group) and self.scene.result.by_id(number) != group):
            raise UserError(
                f"selection={group!r} is not one of the groups at {self.scene.groups.describe()}."
            )
        return int(number)

    @t.validate("entity")
    def _check_entity(self, proposal: t.Bunch) -> Hashable:
        if proposal.value not in self.scene.geometry.numbers:
            raise UserError(f"entity={proposal.value!r} is not among tracks.ids.")
        return proposal.value

    @t.validate("colour_by")
    def _check_colour_by(self, proposal: t.Bunch) -> str:
        modes = colour_modes(self.tracks)
        if proposal.value not in modes:
            raise UserError(f"colour_by={proposal.value!r}: give one of {modes}.")
        return proposal.value

    @t.validate("background")
    def _check_background(self, proposal: t.Bunch) -> Background:
        whole = self.source.whole  # A background belongs to all the data, and narrowing keeps it.
        geometry = TrackGeometry(whole.engine.tracks) if whole else self.scene.geometry
        return checked_background(proposal.value, self.tracks.space, geometry.box)

    def _find_selected(self) -> Focus | None:
        if self.selection is not None:
            return self.foresight.result(GroupsScene.focus, self.scene, self.selection)
        if self.entity is not None:
            return on_entity(self.scene.geometry, self.scene.geometry.numbers[self.entity])
        return None


def _complete(engine: Engine, given: dict[str, Any]) -> dict[str, Any]:
    """The four parameters, checked, with defaults for those that are missing."""
    if given.get("eps") is None:
        suggestion = engine.suggest()
        defaults = {name: getattr(suggestion, name) for name in PARAMETERS}
    else:
        defaults = {"alpha": 0, "m": 2, "delta": 0}
    chosen = defaults | {name: value for name, value in given.items() if value is not None}
    clock = engine.tracks.clock
    return {
        "eps": check_eps(chosen["eps"], engine.tracks.space.unit),
        "alpha": clock.duration(clock.length(chosen["alpha"], "alpha")),
        "m": check_count(chosen["m"], "m"),
        "delta": clock.duration(clock.length(chosen["delta"], "delta")),
    }
