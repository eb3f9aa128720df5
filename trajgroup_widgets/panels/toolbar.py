"""The legend, and the buttons that are not about one view."""

from __future__ import annotations

from collections.abc import Callable

from trajgroup_widgets.panels.panel import Request, StatePanel
from trajgroup_widgets.scene.style.colouring import colour_modes
from trajgroup_widgets.state import State


class Toolbar(StatePanel):
    watches = ("scene", "measuring")

    def __init__(
        self, state: State, show_tab: Callable[[str], None], open_files: Callable[[], None] | None
    ) -> None:
        super().__init__()
        self._show_tab = show_tab
        self._open_files = open_files
        self.attach(state)

    def update(self) -> None:
        state = self.state
        legend = state.scene.colouring.legend
        if self.differs("toolbar", state.source, legend, state.colour_by, state.theme):
            modes = colour_modes(state.tracks)
            self.show("toolbar", state=state, legend=legend, modes=modes, can_open=bool(self._open_files))

    def do_colour(self, request: Request) -> None:
        self.state.colour_by = colour_modes(self.state.tracks)[int(request.value)]

    def do_theme(self, request: Request) -> None:
        self.state.theme = request.value

    def do_tab(self, request: Request) -> None:
        self._show_tab(request.value)

    def do_open(self, request: Request) -> None:
        if self._open_files:
            self._open_files()
