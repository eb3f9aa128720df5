"""Measures the groups in the background while colour shows how they move."""

from __future__ import annotations

from typing import TYPE_CHECKING

from trajgroup.core import CoreGroups
from trajgroup_widgets.scene.groups import GroupsScene
from trajgroup_widgets.scene.motion.measures import measure
from trajgroup_widgets.state.worker import Task

if TYPE_CHECKING:
    from trajgroup_widgets.state.traits import State


class Measurer:
    """A scene is published at once with the colours that are known, and once more when all are."""

    def __init__(self, state: State) -> None:
        self._state = state
        self._groups: CoreGroups | None = None  # those that are being measured
        self.task = Task("measures", state.lock, self._tell)
        state.observe(self._follow, "scene")

    def finish(self) -> None:
        """Do on this thread whatever is left to do, until the scene has its result and all its colours."""
        state = self._state
        while True:
            groups = state.updater.finish().core
            with state.lock:
                if state.scene.colouring.is_complete:
                    return
                self.task.cancel()
            measure(groups)
            with state.lock:
                self._publish(groups)

    def _follow(self, change: object) -> None:
        with self._state.lock:
            scene = self._state.scene
            groups = None if scene.colouring.is_complete else scene.groups
            if groups is self._groups:
                return
            self._groups = groups
            self.task.cancel()
            self._state.measuring = ""
            if groups is not None:
                self.task.start(lambda report: measure(groups, report), "Measuring motion")
                self._state.measuring = self.task.status

    def _tell(self) -> None:
        self._state.measuring = "" if self.task.failed else self.task.status
        if self.task.failed:
            self._state.notice = self.task.status
        elif not self.task.status:
            self._publish(self._groups)

    def _publish(self, groups: CoreGroups | None) -> None:
        scene = self._state.scene
        if scene.groups is groups and not scene.colouring.is_complete:
            self._state.scene = GroupsScene(
                scene.window_scene, scene.result, scene.colouring.mode, scene.theme
            )
