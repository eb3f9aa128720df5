"""The dialog that chooses what lies under the map."""

from __future__ import annotations

from pathlib import Path

from trajgroup._util.progress import Callback
from trajgroup._util.quantities import read_number
from trajgroup.errors import UserError
from trajgroup_widgets.background.placing import check_fit
from trajgroup_widgets.background.reading import MOST_BYTES, read_files
from trajgroup_widgets.background.tiles import OFFERED, tiles_from
from trajgroup_widgets.background.values import Background
from trajgroup_widgets.painters import assets
from trajgroup_widgets.panels.panel import Request, StatePanel, call
from trajgroup_widgets.panels.uploads import Receiver
from trajgroup_widgets.state import State
from trajgroup_widgets.state.worker import Task, explain

_SIDES = ("left", "right", "bottom", "top")
_MOST_FILES = 3  # an image, its world file and its .prj


class BackgroundDialog(Receiver, StatePanel):
    """A visitor gives the contents of files, or picks tiles from a list. Never a path or an address."""

    _css = assets.style("background")
    watches = ("background", "source")

    def __init__(self, state: State) -> None:
        super().__init__()
        self.task = Task("background", state.lock, self.refresh)
        self.is_open = False
        self._files: dict[str, bytes] = {}
        self._fields: dict[str, str] = {}
        self._chosen: Background | None = None  # in this dialog
        self._given: Background | None = None  # in Python or on the command line
        self.attach(state, "tg-background")

    def open_dialog(self) -> None:
        self.is_open = True
        self.refresh()

    def update(self) -> None:
        state = self.state
        if self.differs("space", state.tracks.space, state.source.whole or state.source):
            self._forget()
            self._given = None
        if state.background not in (None, self._chosen):
            self._given = state.background
        geographic = state.tracks.space.geographic
        self.show(
            "background",
            dialog=self,
            current=state.background,
            given=self._given,
            geographic=geographic,
            offered=OFFERED,
            sides=dict(
                zip(_SIDES, ("west", "east", "south", "north") if geographic else _SIDES, strict=True)
            ),
            fields=self._fields,
            files=list(self._files),
        )

    def dispatch(self, action: str, request: Request) -> None:
        try:
            call(self, action, request)
        except Exception as error:
            self.task.fail(explain(error))

    def do_close(self, request: Request) -> None:
        self.task.cancel()
        self.drop_upload()
        self.is_open = False

    def do_none(self, request: Request) -> None:
        self._use(None)

    def do_given(self, request: Request) -> None:
        self._use(self._given)

    def do_tiles(self, request: Request) -> None:
        if request.value not in OFFERED:
            raise UserError("Choose tiles from the list.")
        self._use(tiles_from(request.value))

    def do_offer(self, request: Request) -> None:
        self._forget()
        if len(request.value) > _MOST_FILES or sum(file["size"] for file in request.value) > MOST_BYTES:
            raise UserError(
                f"Choose one image or outline of up to {MOST_BYTES // 10**6} MB, with its world file."
            )
        self.receive(request.value)

    def do_place(self, request: Request) -> None:
        self._fields = {name: str(request.fields.get(name, "")).strip() for name in (*_SIDES, "crs")}
        self._read()

    def close(self) -> None:
        self.detach()
        if hasattr(self, "task"):
            self.task.close()
            self.drop_upload()
        super().close()

    def received(self, paths: list[Path]) -> None:
        self._files = {path.name: path.read_bytes() for path in paths}
        self.drop_upload()
        self._read()

    def _read(self) -> None:
        """A large image takes seconds to decode, so that is done off the lock."""
        files = self._files
        geometry = self.state.scene.geometry
        typed = {side: self._fields.get(side, "") for side in _SIDES}
        sides = [read_number(text, side) for side, text in typed.items()] if any(typed.values()) else None
        crs = self._fields.get("crs")

        def job(report: Callback) -> None:
            background = read_files(files, geometry.tracks.space, sides, crs)
            check_fit(background, geometry.tracks.space, geometry.box)
            report("Placing", 1.0)
            with self.state.lock:
                self._chosen = self.state.background = background
                self.is_open = False

        self.task.cancel()
        self.task.start(job, "Placing")

    def _use(self, background: Background | None) -> None:
        self.task.cancel()
        self._chosen = self.state.background = background
        self.is_open = False

    def _forget(self) -> None:
        self.task.cancel()
        self.drop_upload()
        self._files = {}
        self._fields = {}
