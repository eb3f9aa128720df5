"""The dialog that takes files, shows what was guessed about them, and lets a visitor correct it."""

from __future__ import annotations

import threading
import warnings
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

import trajgroup as tg
from trajgroup._util.progress import Callback
from trajgroup.errors import Choice, InputError, UserError
from trajgroup.io.peek import Preview, preview
from trajgroup_widgets.app.dashboard import fields
from trajgroup_widgets.app.dashboard.examples import EXAMPLES
from trajgroup_widgets.panels.panel import Panel, Request, call
from trajgroup_widgets.panels.uploads import MOST_BYTES, Upload
from trajgroup_widgets.scene.sketch import MAP_HEIGHT, WIDTH, Sketch, sketch_tracks
from trajgroup_widgets.state.source import Source
from trajgroup_widgets.state.worker import Task, explain

Present = Callable[[Source, dict[str, Any], Callback], None]
"""Puts data on screen with some parameters, or raises and leaves the screen as it was."""


class OpenQuestion(NamedTuple):
    doubt: str
    choices: list[Choice]


class Opener(Panel):
    options: dict[str, str]  # what the form holds
    question: OpenQuestion | None
    picked: int | None  # among the question's choices

    def __init__(self, present: Present, greeted: Callable[[], None]) -> None:
        super().__init__(takes_drops=True, _dom_classes=["tg-root"])
        self._present = present
        self._greeted = greeted
        self._lock = threading.RLock()
        self.task = Task("opener", self._lock, self.refresh)
        self._launch: tuple[list[str], dict[str, Any], dict[str, Any]] = [], {}, {}
        self._upload: Upload | None = None
        self.visible = False
        self.waiting = ""
        self._forget()

    def launch(self, files: list[str], options: dict[str, Any], parameters: dict[str, Any]) -> None:
        """Open what was named on the command line. These are the only paths that are not a visitor's own."""
        self._launch = files, options, parameters
        self.waiting = "The first start on a computer compiles the engine, which takes up to half a minute."
        self.act("launched", Request(None, {}, []))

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
                launched=bool(self._launch[0]),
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

    def do_close(self, request: Request) -> None:
        if not self.waiting:
            self.task.cancel()
        self.visible = False

    def do_example(self, request: Request) -> None:
        example = EXAMPLES[request.value]
        self._show(lambda report: example.source(request.value), example.parameters)

    def do_launched(self, request: Request) -> None:
        files, options, parameters = self._launch
        if files:
            self._show(lambda report: _read(files, options, report), parameters)
        else:
            title, example = next(iter(EXAMPLES.items()))
            self._show(lambda report: example.source(title), example.parameters | parameters)

    def do_offer(self, request: Request) -> None:
        self._forget()
        self.visible = True
        self._upload = Upload(request.value)
        self._ask(self._upload)

    def do_chunk(self, request: Request) -> None:
        if self._upload and request.value == self._upload.wanted():
            self._upload.add(memoryview(request.buffers[0]))
            self._ask(self._upload)

    def do_unreadable(self, request: Request) -> None:
        raise UserError(
            f"The browser could not read {request.value}. For a folder, choose its files or zip it."
        )

    def do_correct(self, request: Request) -> None:
        known = {field.name for field in fields.list_fields(self.sample, self.options)}
        self.options = {
            name: text.strip() for name, text in request.fields.items() if name in known and text.strip()
        }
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
        if source := self.source:
            self._show(lambda report: source, {})

    def close(self) -> None:
        if hasattr(self, "task"):
            self.task.close()
            self._forget()
        super().close()

    def _forget(self) -> None:
        self.task.cancel()
        if self._upload:
            self._upload.discard()
        self._upload = None
        self.paths: list[str] = []
        self.options = {}
        self.sample: Preview | None = None
        self.source: Source | None = None
        self.sketch: Sketch | None = None
        self.question = None
        self.picked = None

    def _ask(self, upload: Upload) -> None:
        if wanted := upload.wanted():
            self.task.status = f"Receiving, {upload.share:.0%}"
            self.send(wanted)
        else:
            self.paths = [str(path) for path in upload.paths]
            self._inspect()

    def _inspect(self) -> None:
        paths = self.paths
        options = fields.read_options(self.options, self.sample)

        def job(report: Callback) -> None:
            with suppress(InputError):  # Reading meets it too, and offers choices.
                sample = preview(paths, **options)
                with self._lock:
                    report("Reading", 0.0)
                    self.sample = sample
            try:
                source = _read(paths, options, report)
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
                self.source = source

        self.source = None
        self.task.start(job, "Reading")

    def _show(self, make: Callable[[Callback], Source], parameters: dict[str, Any]) -> None:
        def job(report: Callback) -> None:
            self._present(make(report), parameters, report)
            self.visible = False
            self.waiting = ""

        self.task.start(job, "Opening")


def _read(paths: list[str], options: dict[str, Any], report: Callback) -> Source:
    """The recipe has base names only, so that a visitor learns nothing of the server's folders."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)  # The page shows them, from the report.
        tracks = tg.read(paths, progress=report, **options)
    return Source.of_files(tg.Engine(tracks), [Path(path).name for path in paths], options)
