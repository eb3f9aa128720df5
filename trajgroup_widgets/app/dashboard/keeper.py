"""Keeps a visitor's work for their next page, brings it back, and says so in a line under the explorer."""

from __future__ import annotations

import json
import threading
from collections.abc import Callable
from typing import Any

import anywidget
import traitlets as t

from trajgroup._util.progress import Callback
from trajgroup._util.sharing import Check
from trajgroup.errors import UserError
from trajgroup_widgets.app.dashboard.links import follow_link
from trajgroup_widgets.app.dashboard.notes import Notary, Note
from trajgroup_widgets.app.dashboard.opener import Opener
from trajgroup_widgets.app.shelf import KEPT_HOURS, Shelf
from trajgroup_widgets.painters import assets
from trajgroup_widgets.panels.panel import Panel, Request
from trajgroup_widgets.state import PARAMETERS, State
from trajgroup_widgets.state.source import LAUNCH, UPLOAD, Source
from trajgroup_widgets.state.worker import Worker, explain

_AFRESH = "afresh"  # The page's notice of a failure puts this after the # of the address.
_PAUSE_SECONDS = 0.4  # between two notes
_WATCHED = (
    *PARAMETERS,
    *("scene", "time", "selection", "entity", "reeb_style", "sort", "follow", "background"),
    *("saved", "dragging"),
)


class Memory(anywidget.AnyWidget):
    """The browser's storage and address bar. Once on the page, it sends what they hold."""

    _esm = assets.script("memory")
    hours = t.Int(KEPT_HOURS).tag(sync=True)
    note = t.Unicode().tag(sync=True)
    link = t.Unicode().tag(sync=True)
    is_exposed = t.Bool(False).tag(sync=True)  # Leaving the page would lose unsaved work.


class Keeper(Panel):
    """A note is written on a thread of its own, and never during a drag."""

    def __init__(self, shelf: Shelf, opener: Opener) -> None:
        super().__init__(_dom_classes=["tg-root", "tg-keeper"])
        self.memory = Memory(_dom_classes=["tg-memory"])
        self.memory.on_msg(self._arrive)
        self.worker = Worker("keeper")
        self.earlier: Note | None = None  # work that something else has displaced
        self.remark = ""  # why what was asked for is not on screen
        self.refusal = ""  # why the work is not kept
        self.is_asking = False  # whether to start afresh
        self._notary = Notary(shelf)
        self._opener = opener
        self._state: State | None = None
        self._lock = threading.Lock()  # over the notary's files
        self._drawing = threading.Lock()
        self._has_arrived = False
        self._is_due = False
        self._can_store = True

    def follow(self, state: State) -> None:
        self._state = state
        state.observe(self._schedule, _WATCHED)
        state.observe(self._expose, "source")
        self._schedule()

    def act(self, action: str, request: Request) -> None:
        super().act(action, request)
        self._draw()

    def do_ask(self, request: Request) -> None:
        self.is_asking = request.value == "yes"

    def do_dismiss(self, request: Request) -> None:
        self.remark = ""

    def do_afresh(self, request: Request) -> None:
        def delete(state: State) -> None:
            with self._lock:
                self._notary.delete(self.earlier)
                self.earlier = None

        self.is_asking = False
        self._opener.restore(self._opener.launched, delete, "Starting afresh")
        self._schedule()

    def do_earlier(self, request: Request) -> None:
        """The work on screen and the earlier work change places."""
        wanted = self.earlier
        if wanted is None or self._state is None:
            return
        try:
            with self._lock:
                current = self._notary.write(self._state)
                self._notary.disown()
        except UserError:
            self.remark = "Save the work on screen first, and then reload the page."
            return
        self._restore(wanted, current if current["unsaved"] else None)

    def close(self) -> None:
        if hasattr(self, "worker"):
            self.worker.close()
            self.memory.close()
        super().close()

    def _arrive(self, widget: Any, message: dict[str, Any], buffers: list[Any]) -> None:
        """A link wins over the note, unless it is the note's own, as after a reload."""
        if self._has_arrived:
            return
        self._can_store = bool(message.get("can_store"))
        link = str(message.get("link") or "")
        note = self._usable(_parse(message.get("note")))
        earlier = self._usable(note.pop("earlier", None)) if note else None
        if note and link in ("", note.get("link")):
            self._restore(note, earlier)
        else:
            is_displaced = note and note.get("unsaved") and (note.get("origin") != LAUNCH or not earlier)
            self.earlier = note if is_displaced else earlier
            if link not in ("", _AFRESH):
                self._open(
                    lambda report: follow_link(link, self._opener.launched(report)), lambda state: None
                )
        self._has_arrived = True
        self._schedule()

    def _usable(self, note: Any) -> Note | None:
        if not isinstance(note, dict):
            return None
        if self._notary.is_complete(note):
            return note
        if note.get("origin") == UPLOAD and note.get("unsaved"):
            self.remark = f"Your work on {note.get('title')!s:.60} is no longer kept."
        return None

    def _restore(self, note: Note, earlier: Note | None) -> None:
        def read(report: Callback) -> Source:
            with self._lock:
                return self._notary.read(note, lambda: self._opener.launched(report))

        def finish(state: State) -> None:
            self.earlier = earlier
            if note.get("unsaved"):
                state.saved = None

        self.earlier = note  # for another try, should this one fail
        self._open(read, finish)

    def _open(self, make: Callable[[Callback], Source], finish: Callable[[State], None]) -> None:
        """Show what `make` gives and call `finish`, or else show the data named at launch and say why."""
        is_made = False

        def make_or_launch(report: Callback) -> Source:
            nonlocal is_made
            try:
                source = make(report)
            except UserError as error:
                source = self._opener.launched(report)
                self.remark = str(error)
            else:
                is_made = True
            return source

        self._opener.restore(make_or_launch, lambda state: finish(state) if is_made else None, "Restoring")
        self._schedule()

    def _expose(self, change: t.Bunch) -> None:
        """New tracks take a moment to write."""
        self.memory.is_exposed = change.new.origin == UPLOAD

    def _schedule(self, change: object = None) -> None:
        """This runs at every step of a slider, so it only sets a flag. Play cannot put the note off."""
        if self._has_arrived and not self._is_due:
            self._is_due = True
            self.worker.submit(self._write, _PAUSE_SECONDS)

    def _write(self, check: Check) -> None:
        if self._opener.waiting:
            self._opener.task.wait()
        self._is_due = False
        state = self._state
        if state is None or state.dragging:
            return
        note = None
        self.refusal = "" if self._can_store else "This browser lets the page store nothing."
        try:
            with self._lock:
                note = self._notary.write(state)
                if self.earlier and not self._notary.is_complete(self.earlier):
                    self.earlier = None
        except Exception as error:
            self.refusal = explain(error)
        with self.memory.hold_sync():
            self.memory.link = note["link"] if note else ""
            if note:
                self.memory.note = json.dumps(note | {"earlier": self.earlier})
            self.memory.is_exposed = bool(self.refusal) and state.is_unsaved()
        self._draw()

    def _draw(self) -> None:
        with self._drawing:
            if state := self._state:
                self.show(
                    "keeper",
                    keeper=self,
                    source=state.source,
                    is_unsaved=state.is_unsaved(),
                    hours=KEPT_HOURS,
                )


def _parse(text: Any) -> Any:
    try:
        return json.loads(text)
    except (TypeError, ValueError):
        return None
