"""Where the tracks on screen came from, so that Python lines can get them again."""

from __future__ import annotations

import math
import os
from dataclasses import dataclass, field, replace
from datetime import timedelta
from typing import Any

import pandas as pd

import trajgroup as tg
from trajgroup._util.progress import Progress
from trajgroup.errors import UserError
from trajgroup.groups import Groups
from trajgroup.io.common.options import stated
from trajgroup.io.saved import Saved, open_saved
from trajgroup.io.saved.narrowing import narrowed, narrowing_calls
from trajgroup.io.saved.values import checking
from trajgroup.report import counted
from trajgroup_widgets.state.stored_view import StoredView, from_json

# Where the dashboard has its data from.
LAUNCH = "launch"
UPLOAD = "upload"
EXAMPLE = "example"

_SECONDS = {"D": 86400, "h": 3600, "min": 60}


@dataclass(frozen=True)
class Source:
    """An engine, a title for its tracks, and the `code` that reads them."""

    engine: tg.Engine
    title: str = ""
    code: str = "tracks = ...  # the tracks that you gave to the explorer"
    whole: Source | None = None  # before narrowing
    narrowing: dict[str, Any] = field(default_factory=dict)  # see ``trajgroup.io.saved.narrowing``
    origin: str = ""
    view: StoredView | None = None  # to show with the tracks. A state's source has none.

    @classmethod
    def of(cls, data: Any, progress: Progress = None, **options: Any) -> Source:
        """From an engine, tracks, or whatever :func:`trajgroup.read` takes."""
        if isinstance(data, Source | tg.Engine | tg.Trajectories):
            if options:
                raise UserError(f"{', '.join(options)}= is for reading, and these tracks are already read.")
            if isinstance(data, Source):
                return data
            return cls(data if isinstance(data, tg.Engine) else tg.Engine(data))
        paths = data if isinstance(data, list | tuple) else [data]
        are_paths = all(isinstance(path, str | os.PathLike) for path in paths)
        return cls.read(data, [os.fspath(path) for path in paths] if are_paths else [], options, progress)

    @classmethod
    def read(
        cls, data: Any, names: list[str], options: dict[str, Any], progress: Progress, origin: str = ""
    ) -> Source:
        """Read files or other data. The title and the code know the files by these `names`."""
        title = os.path.basename(os.path.normpath(names[0])) if names else ""
        if len(names) > 1:
            title += f" and {len(names) - 1} more"
        argument = repr(names if len(names) > 1 else names[0]) if names else "data"
        remark = "" if names else "  # data as you gave it"
        code = f"tracks = {call('tg.read', argument, **options)}{remark}"
        saved = open_saved(data, stated(options))
        if saved is None:
            return cls(tg.Engine(tg.read(data, progress=progress, **options)), title, code, origin=origin)
        if saved.narrowing:
            code = f"from trajgroup.io.saved import read_whole\n\ntracks = read_whole({argument}){remark}"
        return cls(tg.Engine(saved.whole), title, code, origin=origin)._as_saved(saved)

    def narrow(self, **narrowing: Any) -> Source:
        """A part of the whole data, by the arguments of ``tracks.select`` and by ``stops``."""
        whole = self.whole or self
        narrowing = {name: value for name, value in narrowing.items() if value is not None}
        if not narrowing:
            return whole
        engine = tg.Engine(narrowed(whole.engine.tracks, narrowing))
        calls = [call(f"tracks.{method}", **given) for method, given in narrowing_calls(narrowing).items()]
        code = "\ntracks = ".join([whole.code, *calls])
        return replace(whole, engine=engine, code=code, whole=whole, narrowing=narrowing, view=None)

    def describe_narrowing(self) -> str:
        """A few words, or none if these are all the data."""
        if self.whole is None:
            return ""
        tracks = self.engine.tracks
        whole = self.whole.engine.tracks
        parts = []
        if "ids" in self.narrowing or (len(tracks) < len(whole) and "stops" not in self.narrowing):
            parts.append(f"{len(tracks):,} of {counted(len(whole), 'entity', 'entities')}")
        if self.narrowing.keys() & {"start", "end"}:
            parts.append("part of the time")
        clauses = [f"narrowed to {' and '.join(parts)}"] if parts else []
        if "stops" in self.narrowing:
            clauses.append(f"without stops {tracks.report.stop_rule}")
        text = ", ".join(clauses)
        return text[:1].upper() + text[1:]

    def recipe(self, groups: Groups) -> str:
        """Python lines that give these groups."""
        structure = groups.structure
        advice = ["# Put what you opened in the dashboard into the folder in which you run this."]
        return "\n".join(
            [
                "import trajgroup as tg\n",
                *(advice if self.origin == UPLOAD else []),
                self.code,
                "engine = tg.Engine(tracks)",
                f"structure = {call('engine.structure', eps=structure.eps, alpha=structure.alpha)}",
                f"groups = {call('structure.groups', m=groups.m, delta=groups.delta)}",
                "print(groups.to_frame())\n",
            ]
        )

    def _as_saved(self, saved: Saved) -> Source:
        with checking(self.title or "The file"):
            view = from_json(saved.view, saved.background)
        return replace(self.narrow(**saved.narrowing), view=view)


def call(function: str, *arguments: str, **options: Any) -> str:
    """The Python for a call. `arguments` are code already, and `options` are values."""
    keywords = [f"{name}={_literal(value)}" for name, value in options.items()]
    return f"{function}({', '.join([*arguments, *keywords])})"


def _literal(value: Any) -> str:
    """Python that needs no import. What has no literal is written as text, which trajgroup also takes."""
    if isinstance(value, timedelta):
        seconds = pd.Timedelta(value) / pd.Timedelta(seconds=1)
        for unit, size in _SECONDS.items():
            if seconds and seconds % size == 0:
                return repr(f"{seconds / size:.0f}{unit}")
        return repr(seconds)
    if isinstance(value, list):
        return f"[{', '.join(map(_literal, value))}]"
    finite = type(value) is float and math.isfinite(value)
    plain = finite or value is None or type(value) in (bool, int, str, tuple)
    return repr(value if plain else str(value))
