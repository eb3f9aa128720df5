"""Keeps a state's scene in step with its traits: a filter at once, a structure in the background."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from trajgroup.groups import Groups
from trajgroup.structure import Structure
from trajgroup_widgets.scene.groups import GroupsScene
from trajgroup_widgets.scene.style.theme import THEMES
from trajgroup_widgets.scene.window import StructureScene, WindowScene
from trajgroup_widgets.state.worker import Abandoned, Worker, explain, paced

if TYPE_CHECKING:
    from trajgroup_widgets.state.traits import State


class Updater:
    """A result is published only under the state's lock, and only if it is still the one that is wanted."""

    def __init__(self, state: State) -> None:
        self._state = state
        self.worker = Worker("structure")

    def is_current(self, structure: Structure) -> bool:
        state = self._state
        return (structure.tracks, structure.eps, structure.alpha) == (state.tracks, state.eps, state.alpha)

    def react(self, change: Any) -> None:
        state = self._state
        state.notice = ""
        if not state.is_outdated():
            self.worker.cancel()
            self._publish(state.scene.window_scene)
        elif change["name"] in ("eps", "alpha"):
            state.problem = ""
            state.busy = "Computing"
            self.worker.submit(self._compute)

    def finish(self) -> Groups:
        """Do on this thread whatever is left to do."""
        while True:
            with self._state.lock:
                if not self._state.is_outdated():
                    self._publish(self._state.scene.window_scene)
                    return self._state.scene.groups
                self.worker.cancel()
            self._compute(lambda: None, rethrow=True)

    def _compute(self, check: Callable[[], None], rethrow: bool = False) -> None:
        state = self._state
        with state.lock:
            wanted = source, eps, alpha = state.source, state.eps, state.alpha
            old = state.scene.window_scene
            length = state.tracks.clock.length(alpha, "alpha")
        try:
            structure_scene = StructureScene(
                source.engine, old.geometry, eps, length, paced(check, self._show_progress)
            )
            check()
            window_scene = WindowScene(structure_scene, old.window, old.cube).warm()
            with state.lock:
                if self.is_current(window_scene.structure):
                    self._publish(window_scene)
        except Abandoned:
            raise
        except BaseException as error:
            with state.lock:
                if wanted == (state.source, state.eps, state.alpha):
                    state.problem = explain(error) if isinstance(error, Exception) else "Interrupted."
                    state.busy = ""
            if rethrow:
                raise

    def _show_progress(self, text: str) -> None:
        state = self._state
        if state.lock.acquire(blocking=False):  # Whoever holds the lock may be waiting for this computation.
            try:
                state.busy = text if state.is_outdated() else ""
            finally:
                state.lock.release()

    def _publish(self, window_scene: WindowScene) -> None:
        """A scene of this structure for the other traits, unless that is the one already there."""
        state = self._state
        old = self._state.scene
        clock = self._state.tracks.clock
        if state.window != tuple(map(clock.time, window_scene.window)):
            window_scene = WindowScene(
                window_scene.structure_scene, (clock.offset(state.window[0]), clock.offset(state.window[1]))
            )
        groups = old.groups
        same = window_scene.structure is old.structure
        if not same or (groups.m, groups.delta) != (state.m, state.delta):
            groups = window_scene.structure.groups(state.m, state.delta)
        look = state.colour_by, THEMES[state.theme]
        with state.hold_trait_notifications():
            state.busy = state.problem = ""
            if (window_scene, groups, *look) != (old.window_scene, old.groups, old.colouring.mode, old.theme):
                state.scene = GroupsScene(window_scene, groups, *look)
                state.pointed = None
            if not same:
                state.opened = frozenset()
            if state.selection is not None and not (same and groups.passes[state.selection]):
                state.selection = None
