"""The panel beside the views. Only the tab that shows does any work."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import TYPE_CHECKING, Any

import pandas as pd

from trajgroup._util.progress import Callback
from trajgroup.export.writer import describe_settings, write_frame
from trajgroup_widgets.painters.parcels import packing
from trajgroup_widgets.panels.browsing import GroupsTab, NowTab
from trajgroup_widgets.panels.checks import ChanceTab, CompareTab
from trajgroup_widgets.panels.company import NetworkTab, PairsTab
from trajgroup_widgets.panels.data import DataTab, HelpTab
from trajgroup_widgets.panels.delivering import deliver, one_of
from trajgroup_widgets.panels.export import ExportTab
from trajgroup_widgets.panels.panel import TABLE_FORMATS, TEMPLATES, Request, StatePanel, call, look_of
from trajgroup_widgets.panels.selection import SelectionTab
from trajgroup_widgets.panels.tab import Tab
from trajgroup_widgets.state import State
from trajgroup_widgets.state.foresight import Call, Outlook
from trajgroup_widgets.state.worker import Task

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_TABS = (
    SelectionTab,
    GroupsTab,
    NowTab,
    NetworkTab,
    PairsTab,
    ChanceTab,
    CompareTab,
    DataTab,
    ExportTab,
    HelpTab,
)


class SidePanel(StatePanel):
    """The tabs. `figures` draws each view by its name, and all four as ``"overview"``."""

    watches = ("scene", "time", "selection", "entity", "turn", "opened", "dragging", "follow")

    def __init__(
        self, state: State, figures: Mapping[str, Callable[[], Figure]], save_video: Callable[..., None]
    ) -> None:
        super().__init__()
        self.state = state
        self.figures = figures
        self.save_video = save_video
        self.courier = Task("download", state.lock, self._tell_failure)
        self.tabs: dict[str, Tab] = {kind.name: kind(self) for kind in _TABS}
        self.tab = self.tabs["selection"]
        self._questions: dict[str, Tab] = {}  # each with the page that it opens, which is the last one seen
        for tab in self.tabs.values():
            if tab.question:
                self._questions.setdefault(tab.question, tab)
        self.is_shown = False  # Until a browser shows the panel, nobody would read a summary.
        self._actions = 0
        self.attach(state, "tg-side")

    def show_tab(self, name: str) -> None:
        with self.state.lock:
            self._open(self.tabs[name])
        self.refresh()

    def greeted(self) -> None:
        self.is_shown = True
        self.refresh()

    def update(self) -> None:
        state = self.state
        if self.differs("data", state.source):
            for each in self.tabs.values():
                each.reset()
        if (
            self.differs("selection", state.selection)
            and state.selection is not None
            and not self.tab.question
        ):
            self._open(self.tabs["selection"])
        if self.differs("turn", state.turn) and state.turn and self.tab.name != "now":
            self._open(self.tabs["selection"])
        tab = self.tab
        if state.dragging and tab.name != "now":
            return
        is_new_tab = self.differs("tab", tab)
        if self._is_stale(tab):
            tab.prepare()
            self._is_stale(tab)  # What `prepare` has changed is drawn now, and need not be drawn again.
            if is_new_tab or not tab.is_about_to_change():
                self._draw(tab)
        self.cursor = tab.cursor()

    def foresee(self, outlook: Outlook) -> Iterable[Call]:
        return () if self.state.dragging else self.tab.foresee(outlook)

    def download_table(self, stem: str, suffix: Any, make: Callable[[Callback], pd.DataFrame]) -> None:
        """Make a table in the background and hand it over, whatever page shows by then."""
        name = f"{stem}.{one_of(suffix, TABLE_FORMATS, 'format')}"
        about = describe_settings(self.state.scene.groups, stem)
        self.courier.start(
            partial(deliver, self, name, lambda path, report: write_frame(make(report), path, about))
        )

    def download_picture(self, name: str, **context: Any) -> None:
        """Hand over one of the pictures in a page."""
        picture = TEMPLATES.get_template(f"{name}.svg").render(look_of(self.state.scene) | context)
        self.download(f"{name}.svg", picture.strip().encode())

    def _is_stale(self, tab: Tab) -> bool:
        return self.differs("subject", tab, self.state.scene, self.is_shown, self._actions, *tab.inputs())

    def _draw(self, tab: Tab) -> None:
        self.show(
            tab.name,
            state=self.state,
            tab=tab,
            questions=self._questions.values(),
            siblings=[each for each in self.tabs.values() if tab.question and each.question == tab.question],
            **look_of(self.state.scene),
            **tab.context(),
        )

    def _tell_failure(self) -> None:
        if self.courier.failed:
            self.state.notice = self.courier.status

    def _open(self, tab: Tab) -> None:
        if tab is not self.tab:
            self.tab.leave()
        self.tab = tab
        if tab.question:
            self._questions[tab.question] = tab

    def act(self, action: str, request: Request) -> None:
        with packing(self):
            if action == "aim":
                self._aim(int(request.value))
            else:
                super().act(action, request)

    def _aim(self, group: int) -> None:
        """The views outline the group of the button under the pointer, and prepare for a click on it."""
        state = self.state
        with self.answering():
            state.pointed = state.scene.focus(group) if group in state.scene.groups else None
            if state.pointed:
                state.foresight.expect({"selection": group})

    def dispatch(self, action: str, request: Request) -> None:
        if not call(self.tab, action, request):
            super().dispatch(action, request)
        self._actions += 1

    def do_tab(self, request: Request) -> None:
        self.show_tab(request.value)

    def do_group(self, request: Request) -> None:
        self.state.select(int(request.value))

    def do_entity(self, request: Request) -> None:
        self._open(self.tabs["selection"])
        self.state.select(entity=int(request.value))

    def close(self) -> None:
        self.detach()  # First, so that no update starts a new job.
        if hasattr(self, "tabs"):
            self.courier.close()
            for tab in self.tabs.values():
                tab.close()
        super().close()
