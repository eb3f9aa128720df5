"""The dashboard's page: a notice while the first data load, and then the explorer."""

from __future__ import annotations

import os
import threading
from typing import Any

import ipywidgets as w
from traitlets import Bunch

from trajgroup._util.progress import Callback
from trajgroup_widgets.app.dashboard.keeper import Keeper
from trajgroup_widgets.app.dashboard.launching import Launch
from trajgroup_widgets.app.dashboard.opener import Opener
from trajgroup_widgets.app.shelf import Shelf
from trajgroup_widgets.background.tiles import tiles_from
from trajgroup_widgets.explorer import Explorer
from trajgroup_widgets.panels.panel import Request
from trajgroup_widgets.scene.map.shapes import map_shapes
from trajgroup_widgets.scene.reeb.chart import reeb_chart
from trajgroup_widgets.scene.timeline.chart import Arrangement, TimelineChart
from trajgroup_widgets.state import State
from trajgroup_widgets.state.observer import close_parts
from trajgroup_widgets.state.source import Source

_ANY_SIZE = (800, 200)
_PATIENCE = 1.5  # Seconds that the page waits for the first picture before it goes out with a notice.


class Dashboard(w.Box):
    """The explorer and its dialog.

    Widgets that open while a page is connecting can be lost. So the explorer is made either before the page
    goes out, or after the browser has said that it is there.
    """

    def __init__(self, shelf: Shelf | None = None) -> None:
        self.opener = Opener(self._present, self.build, self._save)
        self.keeper = Keeper(shelf, self.opener) if shelf else None
        self.explorer: Explorer | None = None
        self._state: State | None = None
        self._lock = threading.Lock()
        self._connected = False
        parts = [self.opener, self.keeper, self.keeper.memory] if self.keeper else [self.opener]
        super().__init__(parts, _dom_classes=["tg-root", "tg-dashboard", "tg-light"])

    def build(self, connected: bool = True) -> None:
        """Make the explorer, if its data are there and it is not made yet."""
        self._connected |= connected
        try:
            self._add_explorer()
        except Exception as error:
            self.opener.state = None
            self.opener.report_failure(error)

    def close(self) -> None:
        if getattr(self, "comm", None):
            close_parts(self)
        super().close()

    def _add_explorer(self) -> None:
        with self._lock:
            if self._state and not self.explorer:
                self.explorer = Explorer(self._state, _open_files=self._open_files)
                self.children = (self.opener, self.explorer, *self.children[1:])

    def _open_files(self) -> None:
        self.opener.act("open", Request(None, {}, []))

    def _save(self) -> None:
        if self.explorer:
            self.explorer.save_button.act("save", Request(None, {}, []))

    def _present(self, source: Source, report: Callback) -> State:
        if self._state:
            self._state.load(source, report)
        else:
            self._state = self._first_state(source, report)
        if self._connected:
            self._add_explorer()
        return self._state

    def _first_state(self, source: Source, report: Callback) -> State:
        state = State(source, progress=report)
        # The scenes' kernels compile here, and not on the thread that answers the browser.
        reeb_chart(state.scene, _ANY_SIZE)
        TimelineChart(state.scene, _ANY_SIZE, Arrangement())
        map_shapes(state.scene, state.offset)
        state.observe(self._follow_theme, "theme")
        state.observe(lambda change: self.opener.refresh(), "saved")
        self._follow_theme(Bunch(new=state.theme))
        if self.keeper:
            self.keeper.follow(state)
        return state

    def _follow_theme(self, change: Bunch) -> None:
        self._dom_classes = ("tg-root", "tg-dashboard", f"tg-{change.new}")


def launch(
    files: list[str],
    read_options: dict[str, Any],
    parameters: dict[str, Any],
    folder: str = os.curdir,
    shelf: Shelf | None = None,
) -> Dashboard:
    """The dashboard on some files, or on the generated flock. A slow load goes on in the background.

    The Python lines name the files as from `folder`. Without a `shelf` no work is kept.
    """
    if "tiles" in parameters.get("background", {}):
        tiles_from(parameters["background"]["tiles"])  # So that figures of restored work may fetch them too.
    dashboard = Dashboard(shelf)
    dashboard.opener.launch(Launch(files, read_options, parameters, folder))
    dashboard.opener.task.wait(_PATIENCE)
    dashboard.build(connected=False)
    return dashboard
