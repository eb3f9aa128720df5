"""One page of the side panel."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import partial
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np

from trajgroup._util.arrays import Ints
from trajgroup._util.progress import Callback
from trajgroup._util.sharing import Check
from trajgroup_widgets.scene.groups import GroupsScene
from trajgroup_widgets.scene.style import words
from trajgroup_widgets.scene.style.mentions import mention
from trajgroup_widgets.state import State
from trajgroup_widgets.state.foresight import Call, LongCall, Outlook
from trajgroup_widgets.state.worker import Task, Worker

if TYPE_CHECKING:
    from trajgroup_widgets.panels.side import SidePanel

# The questions along the top of the panel. Each has one or more pages.
WHAT = "Summary"
GROUPS = "Groups"
COMPANY = "Who with whom"
REAL = "Is it real?"
DATA = "Data"

_STARTED = "Reading the groups"
_PATIENCE = 0.3  # seconds for which an outdated page may stand without a word


def rows_of(scene: GroupsScene, ids: Ints) -> list[dict[str, Any]]:
    """What a template says about each of some groups. ``who`` names its members."""
    structure = scene.structure
    if np.isin(ids, scene.families.ids).all():
        runs = [scene.runs_of(group) for group in ids]
    else:
        members = structure.group_members(ids)
        runs = [members.of(k) for k in range(len(ids))]
    return [
        {
            **words.about_group(structure, int(group)),
            "who": mention(scene.geometry.names, structure.entities_of(its_runs)),
        }
        for group, its_runs in zip(ids, runs, strict=True)
    ]


class Tab:
    """A template, with the methods that its buttons call. All but `close` run under the state's lock."""

    name: ClassVar[str]  # of its template
    question: ClassVar[str] = ""  # A tab without one is opened from the toolbar.
    title: ClassVar[str] = ""  # among the pages of its question

    def __init__(self, panel: SidePanel) -> None:
        self.panel = panel
        self.state: State = panel.state
        self.reset()

    def reset(self) -> None:
        """Forget what belongs to the data that were shown before."""

    def inputs(self) -> tuple[object, ...]:
        """What the page depends on besides the scene and its own actions."""
        return ()

    def prepare(self) -> None:
        """Start the work that the page needs."""

    def foresee(self, outlook: Outlook) -> Iterable[Call]:
        """The calls that the page would wait for in an outlook."""
        return ()

    def leave(self) -> None:
        """Another page shows. Stop the work that only this one needs."""

    def context(self) -> dict[str, Any]:
        """The variables of the template."""
        return {}

    def cursor(self) -> float:
        """Where the time is in the page's plots, as a share of their width, or -1. It costs no new page."""
        return -1

    def is_about_to_change(self) -> bool:
        """Whether new content is due in a moment, so that the browser can be spared this page."""
        return False

    def close(self) -> None:
        """Stop any work."""


class SlowTab(Tab):
    """A page with a job in the background, about some `subject`."""

    def __init__(self, panel: SidePanel) -> None:
        self.task = Task(self.name, panel.state.lock, panel.refresh)
        self._timer = Worker("patience")
        super().__init__(panel)

    def reset(self) -> None:
        self.task.cancel()
        self.subject: object = None
        self._is_following = False

    def inputs(self) -> tuple[object, ...]:
        return self.task.status, id(self.task.result)

    def start(self, subject: object, job: Callable[[Callback], Any]) -> None:
        """Run a job that the user has asked for."""
        self.subject = subject
        self._is_following = False
        self.task.start(job)

    def follow(self, subject: object, job: Callable[[Callback], Any]) -> None:
        """Run a job whose result the page shows, unless it has run for this subject."""
        if subject != self.subject:
            self.subject = subject
            self._is_following = True
            self.task.start(job, _STARTED)
            self._timer.submit(self._lose_patience, _PATIENCE)
        elif not self.task.status:
            self._timer.cancel()

    def follow_call(self, subject: object, call: LongCall) -> None:
        """The same for a call. If it was foreseen, no job is needed."""
        foreseen = self.state.foresight.find(call)
        if foreseen is None or subject == self.subject:
            self.follow(subject, partial(call[0], *call[1:]))
            return
        self.subject = subject
        self.task.cancel()
        self.task.result = foreseen

    @property
    def found(self) -> Any:
        """The result for the present subject, or None until it is there."""
        return None if self.task.status else self.task.result

    def is_about_to_change(self) -> bool:
        """Most jobs take a few milliseconds. Only one that takes longer shows that it is working."""
        return self.task.status == _STARTED

    def leave(self) -> None:
        if self._is_following and self.task.status:
            self.task.cancel()
            self.subject = None

    def close(self) -> None:
        self.task.close()
        self._timer.close()

    def _lose_patience(self, check: Check) -> None:
        with self.state.lock:
            check()
            if self.task.status == _STARTED:
                self.task.status = "Working"
                self.panel.refresh()
