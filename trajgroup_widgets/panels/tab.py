"""One page of the side panel."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, ClassVar

from trajgroup._util.progress import Callback
from trajgroup_widgets.scene.style import words
from trajgroup_widgets.state import State
from trajgroup_widgets.state.worker import Task

if TYPE_CHECKING:
    from trajgroup_widgets.panels.side import SidePanel


class Tab:
    """A template, with the methods that its buttons call. All but `close` run under the state's lock."""

    name: ClassVar[str]  # of its template
    title: ClassVar[str] = ""  # A tab without one is opened from the toolbar.

    def __init__(self, panel: SidePanel) -> None:
        self.panel = panel
        self.state: State = panel.state
        self.reset()

    def reset(self) -> None:
        """Forget what belongs to the data that were shown before."""

    def inputs(self) -> tuple[object, ...]:
        """What the page depends on besides the scene and its own actions."""
        return ()

    def context(self) -> dict[str, Any]:
        """The variables of the template."""
        return {}

    def close(self) -> None:
        """Stop any work."""

    def summary(self, group: int) -> dict[str, str]:
        """What a template says about a group."""
        return words.about_group(self.state.scene.structure, int(group))


class SlowTab(Tab):
    """A page with a job in the background, about some `subject`."""

    def __init__(self, panel: SidePanel) -> None:
        self.task = Task(self.name, panel.state.lock, panel.refresh)
        super().__init__(panel)

    def reset(self) -> None:
        self.task.cancel()
        self.subject: object = None

    def inputs(self) -> tuple[object, ...]:
        return self.task.status, id(self.task.result)

    def start(self, subject: object, job: Callable[[Callback], Any]) -> None:
        self.subject = subject
        self.task.start(job)

    def close(self) -> None:
        self.task.close()
