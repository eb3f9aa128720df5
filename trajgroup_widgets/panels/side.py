"""The panel beside the views. Only the tab that shows does any work."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import partial
from typing import TYPE_CHECKING

from trajgroup_widgets.panels.browsing import GroupsTab, NowTab
from trajgroup_widgets.panels.data import DataTab, HelpTab
from trajgroup_widgets.panels.export import ExportTab
from trajgroup_widgets.panels.findings import ChanceTab, CompareTab, PairsTab
from trajgroup_widgets.panels.panel import Request, StatePanel, call
from trajgroup_widgets.panels.selection import SelectionTab
from trajgroup_widgets.panels.tab import Tab
from trajgroup_widgets.scene.style.mentions import entity_colour
from trajgroup_widgets.state import State

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_TABS = (SelectionTab, NowTab, GroupsTab, PairsTab, ChanceTab, CompareTab, DataTab, ExportTab, HelpTab)


class SidePanel(StatePanel):
    """The tabs. `figures` draws each view by its name, and all four as ``"overview"``."""

    watches = ("scene", "time", "selection", "entity", "opened", "dragging", "follow")

    def __init__(
        self, state: State, figures: Mapping[str, Callable[[], Figure]], save_video: Callable[..., None]
    ) -> None:
        super().__init__()
        self.state = state
        self.figures = figures
        self.save_video = save_video
        self.tabs: dict[str, Tab] = {kind.name: kind(self) for kind in _TABS}
        self.tab = self.tabs["selection"]
        self.is_shown = False  # Until a browser shows the panel, nobody would read a summary.
        self._actions = 0
        self.attach(state, "tg-side")

    def show_tab(self, name: str) -> None:
        self.tab = self.tabs[name]
        self.refresh()

    def greeted(self) -> None:
        self.is_shown = True
        self.refresh()

    def update(self) -> None:
        state = self.state
        tab = self.tab
        if self.differs("data", state.source):
            for each in self.tabs.values():
                each.reset()
        if self.differs("selection", state.selection) and state.selection is not None and not tab.title:
            tab = self.tab = self.tabs["selection"]
        if state.dragging and tab.name != "now":
            return
        if self.differs("page", tab, state.scene, self.is_shown, self._actions, *tab.inputs()):
            scene = state.scene
            shared = {
                "names": scene.geometry.names.short,
                "colour_of": partial(entity_colour, scene.colouring),
            }
            context = shared | tab.context()
            if not tab.is_about_to_change():
                self.show(tab.name, tabs=self.tabs.values(), tab=tab, state=state, **context)

    def dispatch(self, action: str, request: Request) -> None:
        if not call(self.tab, action, request):
            super().dispatch(action, request)
        self._actions += 1

    def do_tab(self, request: Request) -> None:
        self.show_tab(request.value)

    def do_group(self, request: Request) -> None:
        self.state.select(int(request.value))

    def do_entity(self, request: Request) -> None:
        self.tab = self.tabs["selection"]
        self.state.select(entity=int(request.value))

    def close(self) -> None:
        self.detach()  # First, so that no update starts a new job.
        for tab in getattr(self, "tabs", {}).values():
            tab.close()
        super().close()
