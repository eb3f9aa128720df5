"""The dialog that takes files, shows what was guessed about them, and lets a visitor correct it."""

from __future__ import annotations

import threading
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple
from urllib.parse import urlsplit

from trajgroup._util.progress import Callback
from trajgroup.errors import Choice, InputError, UserError
from trajgroup.io.peek import Preview, preview
from trajgroup_widgets.app.dashboard import fields
from trajgroup_widgets.app.dashboard.examples import EXAMPLES
from trajgroup_widgets.app.dashboard.launching import Launch, read_quietly
from trajgroup_widgets.background.values import TileBackground
from trajgroup_widgets.panels.panel import Panel, Request, call
from trajgroup_widgets.panels.uploads import MOST_BYTES, Receiver
from trajgroup_widgets.scene.sketch import MAP_HEIGHT, WIDTH, Sketch, sketch_tracks
from trajgroup_widgets.state import State
from trajgroup_widgets.state.source import LAUNCH, UPLOAD, Source
from trajgroup_widgets.state.stored_view import StoredView, take_view
from trajgroup_widgets.state.worker import Task, explain, log

Present = Callable[[Source, Callback], State]
"""Puts data on screen with their view, or raises and leaves the screen as it was."""


class OpenQuestion(NamedTuple):
    doubt: str
    choices: list[Choice]


class Reading(NamedTuple):
    paths: list[str]
    options: dict[str, str]  # as in the form


class Opener(Receiver, Panel):
    paths: list[str]
    options: dict[str, str]  # what the form holds
    question: OpenQuestion | None
    picked: int | None  # among the question's choices

    def __init__(self, present: Present, greeted: Callable[[], None], save: Callable[[], None]) -> None:
        super().__init__(takes_drops=True, _dom_classes=["tg-root"])
        self._present = present
        self._greeted = greeted
        self._save = save
        self.state: State | None = None  # what is on screen
        self._lock = threading.RLock()
        self.task = Task("opener", self._lock, self.refresh)
        self._launch = Launch()
        self._launched: Source | None = None  # kept until other data are shown
        self._accepted: Reading | None = None  # if that is what is on screen
        self.visible = False
        self.waiting = ""
        self._forget()

    def launch(self, launch: Launch) -> None:
        self._launch = launch
        self.waiting = "The first start on a computer compiles the engine, which takes up to half a minute."
        self.act("launched", Request(None, {}, []))

    def launched(self, report: Callback) -> Source:
        """The data named at launch."""
        if self._launched is None:
            self._launched = self._launch.source(report)
        return self._launched

    def restore(
        self, make: Callable[[Callback], Source], finish: Callable[[State], None], status: str
    ) -> None:
        """Show the data that `make` gives and call `finish`. Until then the page shows only the status."""
        with self._lock:
            self.visible = False
            self.waiting = "Large data take a moment."
            self._show(make, finish, status)
            self.refresh()

    def report_failure(self, error: Exception) -> None:
        with self._lock:
            self.task.fail(explain(error))
            self.refresh()

    def refresh(self) -> None:
        with self._lock:
            if self.task.failed:
                self.visible = True
                self.waiting = ""
            tracks = self.source.engine.tracks if self.source else None
            guesses = fields.guesses(self.sample, tracks)
            roles = [guesses.get(role, "") for role in ("id", "time", "x", "y", "z")]
            self.show(
                "open",
                form=self,
                fields=fields.list_fields(self.sample, self.options),
                guesses=guesses,
                chosen_columns={column for role in roles for column in (role, *role.split("+"))},
                width=WIDTH,
                map_height=MAP_HEIGHT,
                examples=EXAMPLES,
                launched=bool(self._launch.files),
                tiles=_tile_server(self.source),
                megabytes=MOST_BYTES // 10**6,
            )

    def greeted(self) -> None:
        self._greeted()

    def act(self, action: str, request: Request) -> None:
        with self._lock:
            try:
                call(self, action, request)
            except Exception as error:
                self.task.fail(explain(error))
            self.refresh()

    def do_open(self, request: Request) -> None:
        self.visible = True

    def do_field(self, request: Request) -> None:
        """A message has named a field. Unless the dialog is open on some files, it takes those on screen."""
        if not (self.visible and self.paths):
            reading = self._reading_on_screen()
            if reading is None or reading.paths != self.paths:
                self._forget()
            if reading is None:
                raise UserError("These tracks have no file to read again. Choose their files to change that.")
            self.visible = True
            self.paths = reading.paths
            self.options = dict(reading.options)
            self._inspect()
        self.send({"focus": request.value})

    def do_close(self, request: Request) -> None:
        if not self.waiting:
            self.task.cancel()
        self.visible = False

    def do_example(self, request: Request) -> None:
        example = EXAMPLES[request.value]
        self._show(lambda report: example.source(request.value))

    def do_launched(self, request: Request) -> None:
        self._show(self.launched)

    def do_save(self, request: Request) -> None:
        self._save()

    def do_offer(self, request: Request) -> None:
        self._forget()
        self.visible = True
        self.waiting = ""
        self.receive(request.value)

    def do_correct(self, request: Request) -> None:
        known = {field.name for field in fields.list_fields(self.sample, self.options)}
        form = {name: text.strip() for name, text in request.fields.items() if name in known and text.strip()}
        self.options = fields.with_units(form, self.options, self._units)
        self.question = None
        self._inspect()

    def do_choose(self, request: Request) -> None:
        """The question stays, so that a visitor can look at each reading in turn."""
        if self.question:
            self.picked = int(request.value)
            self.options = fields.as_form(self.question.choices[self.picked].options)
            self._inspect()

    def do_frame_rate(self, request: Request) -> None:
        if self.source:
            self.options["fps"] = f"{self.source.engine.tracks.report.frame_rate:g}"
            self._inspect()

    def do_restart(self, request: Request) -> None:
        self._forget()

    def do_accept(self, request: Request) -> None:
        source = self.source
        if source is None:
            return
        reading = Reading(self.paths, dict(self.options))
        on_screen = self._reading_on_screen()
        if self.state and on_screen and on_screen.paths == reading.paths:
            source = _with_parameters_of(self.state, source)
        self._show(lambda report: source, lambda state: setattr(self, "_accepted", reading))

    def close(self) -> None:
        if hasattr(self, "task"):
            self.task.close()
            self._forget()
        super().close()

    def _reading_on_screen(self) -> Reading | None:
        """None for an example, and for an upload whose files are gone."""
        if self._accepted and self._accepted.paths in (self.paths, self._launch.files):
            return self._accepted
        if self._launch.files and (self.state is None or self.state.source.origin == LAUNCH):
            return Reading(self._launch.files, fields.as_form(self._launch.options))
        return None

    def _forget(self) -> None:
        self.task.cancel()
        self.drop_upload()
        self.paths = []
        self.options = {}
        self._units: dict[str, str] = {}
        self.sample: Preview | None = None
        self.source: Source | None = None
        self.sketch: Sketch | None = None
        self.question = None
        self.picked = None

    def received(self, paths: list[Path]) -> None:
        self.paths = [str(path) for path in paths]
        self._inspect()

    def _inspect(self) -> None:
        paths = self.paths
        options = fields.read_options(self.options, self.sample)
        # Base names only, so that a visitor learns nothing of the server's folders.
        names = self._launch.names if paths == self._launch.files else [Path(path).name for path in paths]

        def job(report: Callback) -> None:
            with suppress(InputError):  # Reading meets it too, and offers choices. Saved work has no table.
                sample = preview(paths, **options)
                with self._lock:
                    report("Reading", 0.0)
                    self.sample = sample
            try:
                source = read_quietly(paths, names, options, report, UPLOAD)
            except InputError as error:
                if not error.choices:
                    raise
                with self._lock:
                    report("Reading", 1.0)
                    self.question = OpenQuestion(error.args[0], error.choices)
                    self.picked = None
                return
            sketch = sketch_tracks(source.engine.tracks)
            with self._lock:
                report("Reading", 1.0)
                self.sketch = sketch
                self._units = fields.shown_units(source.engine.tracks)
                self.source = source

        self.source = None
        self.task.start(job, "Reading")

    def _show(
        self,
        make: Callable[[Callback], Source],
        finish: Callable[[State], None] = lambda state: None,
        status: str = "Opening",
    ) -> None:
        def job(report: Callback) -> None:
            try:
                source = make(report)
                self.state = self._present(source, report)
            except UserError as error:
                log.error("A page could not open its data. %s", error)
                raise
            self._accepted = None
            finish(self.state)
            if source.origin != LAUNCH:
                self._launched = None
            with self._lock:
                report(status, 1.0)  # A job that has been replaced leaves the page to its successor.
                self.visible = False
                self.waiting = ""

        self.task.start(job, status)


def _with_parameters_of(state: State, source: Source) -> Source:
    """For the files on screen, read another way. In other units the parameters would mean something else."""
    old = state.tracks
    new = source.engine.tracks
    if source.view or old.space.unit != new.space.unit or old.clock.offset_unit != new.clock.offset_unit:
        return source
    view = take_view(state)
    return replace(source, view=StoredView(view.parameters, {"background": view.traits["background"]}))


def _tile_server(source: Source | None) -> str:
    """The host from which saved work loads its map. Whoever saved it chose that host."""
    background = source.view.traits.get("background") if source and source.view else None
    return urlsplit(background.url).netloc if isinstance(background, TileBackground) else ""
