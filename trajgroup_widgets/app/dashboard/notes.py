"""The note from which a visitor's work is restored. Their browser holds it, and it names files on the shelf.

A note is JSON that lasts for one run of the server, so it has no version. It comes back from the browser, and
is checked like a saved file.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

import trajgroup as tg
from trajgroup.io.saved import Saved, read_whole, write_saved
from trajgroup.io.saved.narrowing import describe_narrowing, make_narrowing
from trajgroup.io.saved.values import checking, entry
from trajgroup_widgets.app.dashboard.links import write_link
from trajgroup_widgets.app.shelf import Shelf
from trajgroup_widgets.state import State
from trajgroup_widgets.state.source import LAUNCH, Source
from trajgroup_widgets.state.stored_view import from_json, take_view, to_json

Note = dict[str, Any]
FILES = ("tracks", "background")  # the names in a note whose values are tokens


class Notary:
    """Writes and reads the notes of one page. The tracks and the background are each written once."""

    def __init__(self, shelf: Shelf) -> None:
        self._shelf = shelf
        self._kept: dict[str, tuple[object, str]] = {}  # for each of FILES, what was put there and its token

    def write(self, state: State) -> Note:
        """Raises `UserError` if the shelf does not take a file."""
        with state.lock:
            source = state.source
            view = take_view(state)
            link = write_link(state) if source.origin == LAUNCH else ""
            note: Note = {"link": link, "theme": state.theme, "unsaved": state.is_unsaved()}
        whole = source.whole or source
        tracks = whole.engine.tracks
        note["view"], background = to_json(view)
        note["narrowing"] = describe_narrowing(source.narrowing)
        note |= {"run": self._shelf.run, "origin": whole.origin, "title": whole.title, "code": whole.code}
        note["tracks"] = self._keep(
            "tracks",
            None if whole.origin == LAUNCH else tracks,
            lambda path: write_saved(Saved(tracks, tracks), path),
        )
        note["background"] = self._keep(
            "background", background or None, lambda path: path.write_bytes(background)
        )
        return note

    def read(self, note: Note, launched: Callable[[], Source]) -> Source:
        """The data of a note with its view. Raises `UserError` if they are gone."""
        with checking("The note that this browser kept"):
            if entry(note, "origin", str) == LAUNCH:
                source = launched()
                whole = source.whole or source
            else:
                tracks = read_whole(self._file(note, "tracks"))
                title, code, origin = (entry(note, name, str) for name in ("title", "code", "origin"))
                whole = Source(tg.Engine(tracks), title, code, origin=origin)
                self._kept["tracks"] = tracks, note["tracks"]
            background = b""
            if note.get("background"):
                background = self._file(note, "background").read_bytes()
                self._kept["background"] = background, note["background"]
            view = from_json(entry(note, "view", dict), background)
            view.traits["theme"] = entry(note, "theme", str)
            return replace(whole.narrow(**make_narrowing(entry(note, "narrowing", dict))), view=view)

    def is_complete(self, note: Note) -> bool:
        """Whether a note is of this run, and its files are still there. They are kept for longer."""
        tokens = [note[name] for name in FILES if note.get(name)]
        return note.get("run") == self._shelf.run and all(map(self._shelf.renew, tokens))

    def delete(self, other: Note | None) -> None:
        """Delete the files of this page, and those of another note."""
        tokens = [token for _, token in self._kept.values()] + [(other or {}).get(name) for name in FILES]
        self._kept.clear()
        for token in tokens:
            self._shelf.delete(token)

    def disown(self) -> None:
        """Leave the files of this page to the note that has been set aside."""
        self._kept.clear()

    def _file(self, note: Note, name: str) -> Path:
        path = self._shelf.renew(note.get(name))
        if path is None:
            raise tg.InputError("Your earlier work is no longer kept.")
        return path

    def _keep(self, name: str, content: object, write: Callable[[Path], object]) -> str | None:
        kept, token = self._kept.get(name, (None, ""))
        if content is not None and kept is content and self._shelf.renew(token):
            return token
        self._shelf.release(token)
        self._kept.pop(name, None)
        if content is None:
            return None
        token = self._shelf.put(write)
        self._kept[name] = content, token
        return token
