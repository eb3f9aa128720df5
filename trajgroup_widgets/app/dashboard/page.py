"""The dashboard's page: a notice while the first data load, and then the explorer."""

from __future__ import annotations

import threading
from typing import Any

import ipywidgets as w
from traitlets import Bunch

from trajgroup._util.progress import Callback
from trajgroup_widgets.app.dashboard.opener import Opener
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

    def __init__(self) -> None:
        self.opener = Opener(self._present, self.build)
        self.explorer: Explorer | None = None
        self._state: State | None = None
        self._lock = threading.Lock()
        self._connected = False
        super().__init__([self.opener], _dom_classes=["tg-root", "tg-dashboard", "tg-light"])

    def build(self, connected: bool = True) -> None:
        """Make the explorer, if its data are there and it is not made yet."""
        with self._lock:
            self._connected |= connected
            if self._state and not self.explorer:
                state = self._state
                self.explorer = Explorer(
                    state, _open_files=lambda: self.opener.act("open", Request(None, {}, []))
                )
                state.observe(self._follow_theme, "theme")
                self.children = (self.opener, self.explorer)

    def close(self) -> None:
        if getattr(self, "comm", None):
            close_parts(self)
        super().close()

    def _present(self, source: Source, parameters: dict[str, Any], report: Callback) -> None:
        if self._state:
            self._state.load(source, report, **parameters)
            return
        state = State(source, progress=report, **parameters)
        # The scenes' kernels compile here, and not on the thread that answers the browser.
        reeb_chart(state.scene, _ANY_SIZE)
        TimelineChart(state.scene, _ANY_SIZE, Arrangement())
        map_shapes(state.scene, state.offset)
        self._state = state
        if self._connected:
            self.build()

    def _follow_theme(self, change: Bunch) -> None:
        self.add_class(f"tg-{change.new}")
        self.remove_class(f"tg-{change.old}")


def launch(files: list[str], read_options: dict[str, Any], parameters: dict[str, Any]) -> Dashboard:
    """The dashboard on some files, or on the generated flock. A slow load goes on in the background."""
    dashboard = Dashboard()
    dashboard.opener.launch(files, read_options, parameters)
    dashboard.opener.task.wait(_PATIENCE)
    dashboard.build(connected=False)
    return dashboard
