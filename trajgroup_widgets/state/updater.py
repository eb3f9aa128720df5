"""Keeps a state's scene in step with its traits: a filter at once, a structure in the background."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from typing import TYPE_CHECKING

from trajgroup._util.sharing import Check
from trajgroup.groups import Groups
from trajgroup_widgets.scene.groups import GroupsScene, filter_scene
from trajgroup_widgets.scene.style.theme import THEMES
from trajgroup_widgets.scene.window import StructureScene, WindowScene
from trajgroup_widgets.state.locking import refuse_if_locked
from trajgroup_widgets.state.worker import Abandoned, Worker, explain, showing_progress

if TYPE_CHECKING:
    from trajgroup_widgets.state.traits import State

_STRUCTURE_TRAITS = {"eps", "alpha"}
_SCENE_TRAITS = _STRUCTURE_TRAITS | {"m", "delta", "window", "skip_gaps", "colour_by", "theme"}


class Updater:
    """A result is computed outside the state's lock, and published under it if it is still wanted."""

    def __init__(self, state: State) -> None:
        self._state = state
        self.worker = Worker("structure")
        self.publishing: Callable[[], AbstractContextManager[None]] = nullcontext  # around showing a result

    def is_wanted(self, scene: StructureScene) -> bool:
        """Whether a structure is the one for the state's tracks, ε and α."""
        state = self._state
        structure = scene.result
        return (structure.tracks, structure.eps, structure.alpha) == (state.tracks, state.eps, state.alpha)

    def settle(self, changed: set[str]) -> None:
        """At the end of a transaction, bring the scene up to date or start the work that will."""
        state = self._state
        if not changed & _SCENE_TRAITS:
            return
        state.notice = ""
        if not state.is_outdated():
            self.worker.cancel()
            self._publish(state.scene.window_scene)
        elif changed & _STRUCTURE_TRAITS:
            state.problem = ""
            state.busy = "Computing"
            self.worker.submit(self._compute)

    def finish(self) -> Groups:
        """Do on this thread whatever is left to do, and give the groups for the current parameters."""
        refuse_if_locked("Reading state.groups")
        while True:
            with self._state.lock:
                if not self._state.is_outdated():
                    return self._state.scene.result
                self.worker.cancel()
            self._compute(lambda: None, rethrow=True)

    def _compute(self, check: Check, rethrow: bool = False) -> None:
        state = self._state
        with state.lock:
            engine = state.source.engine
            eps = state.eps
            alpha = state.alpha
            shown = state.scene.window_scene
        try:
            with showing_progress(check, state.lock, self._show_progress) as report:
                structure_scene = StructureScene(engine, shown.geometry, eps, alpha, report)
            check()
            computed = WindowScene(structure_scene, shown.window, shown.axis, shown.cube).warm()
        except Abandoned:
            raise
        except BaseException as error:
            problem = explain(error) if isinstance(error, Exception) else "Interrupted."
            with state.lock:
                if (engine, eps, alpha) == (state.source.engine, state.eps, state.alpha):
                    state.problem = problem
                    state.busy = ""
            if rethrow:
                raise
            return
        with self.publishing(), state.lock:
            if self.is_wanted(structure_scene) and state.is_outdated():
                self._publish(computed)

    def _show_progress(self, text: str) -> None:
        if self._state.busy:
            self._state.busy = text

    def _publish(self, window_scene: WindowScene) -> None:
        """Show a structure with the state's window, m, δ and look. What has not changed is reused."""
        state = self._state
        old = state.scene
        clock = state.tracks.clock
        state.busy = state.problem = ""
        axis = window_scene.geometry.time_axis(state.skip_gaps)
        if state.window != tuple(map(clock.time, window_scene.window)) or axis is not window_scene.axis:
            start, end = map(clock.offset, state.window)
            window_scene = WindowScene(window_scene.structure_scene, (start, end), axis)
        renumbered = window_scene.structure is not old.structure
        look = state.colour_by, THEMES[state.theme]
        if renumbered or (old.result.m, old.result.delta) != (state.m, state.delta):
            state.scene = state.foresight.result(filter_scene, window_scene, state.m, state.delta, *look)
        elif window_scene is not old.window_scene or look != (old.colouring.mode, old.theme):
            state.scene = GroupsScene(window_scene, old.result, *look)
        if state.scene is not old:
            state.pointed = None
        if renumbered:
            state.opened = frozenset()
        if state.selection is not None and (renumbered or state.selection not in state.scene.groups):
            state.selection = None
