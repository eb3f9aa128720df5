"""Where the tracks on screen came from, so that Python lines can get them again."""

from __future__ import annotations

import math
import os
from dataclasses import dataclass, replace
from datetime import timedelta
from typing import Any

import pandas as pd

import trajgroup as tg
from trajgroup._util.progress import Progress
from trajgroup.errors import UserError
from trajgroup.groups import Groups

_SECONDS = {"D": 86400, "h": 3600, "min": 60}


@dataclass(frozen=True)
class Source:
    """An engine, a title for its tracks, and the `code` that reads them."""

    engine: tg.Engine
    title: str = ""
    code: str = "tracks = ...  # the tracks that you gave to the explorer"
    whole: Source | None = None  # before narrowing

    @classmethod
    def of(cls, data: Any, progress: Progress = None, **options: Any) -> Source:
        """From an engine, tracks, or whatever :func:`trajgroup.read` takes."""
        if isinstance(data, Source | tg.Engine | tg.Trajectories):
            if options:
                raise UserError(f"{', '.join(options)}= is for reading, and these tracks are already read.")
            if isinstance(data, Source):
                return data
            return cls(data if isinstance(data, tg.Engine) else tg.Engine(data))
        engine = tg.Engine(tg.read(data, progress=progress, **options))
        paths = data if isinstance(data, list | tuple) else [data]
        if not all(isinstance(path, str | os.PathLike) for path in paths):
            return cls(engine, code=f"tracks = {call('tg.read', 'data', **options)}  # data as you gave it")
        return cls.of_files(engine, [os.fspath(path) for path in paths], options)

    @classmethod
    def of_files(cls, engine: tg.Engine, paths: list[str], options: dict[str, Any]) -> Source:
        """For tracks that were read from these paths with these options."""
        title = os.path.basename(os.path.normpath(paths[0]))
        argument = repr(paths[0])
        if len(paths) > 1:
            title += f" and {len(paths) - 1} more"
            argument = repr(paths)
        return cls(engine, title, f"tracks = {call('tg.read', argument, **options)}")

    def narrow(self, **narrowing: Any) -> Source:
        """A selection from the whole data, with the arguments of ``tracks.select``."""
        whole = self.whole or self
        narrowing = {name: value for name, value in narrowing.items() if value is not None}
        if not narrowing:
            return whole
        engine = tg.Engine(whole.engine.tracks.select(**narrowing))
        code = f"{whole.code}\ntracks = {call('tracks.select', **narrowing)}"
        return replace(whole, engine=engine, code=code, whole=whole)

    def recipe(self, groups: Groups) -> str:
        """Python lines that give these groups."""
        structure = groups.structure
        return "\n".join(
            [
                "import trajgroup as tg\n",
                self.code,
                "engine = tg.Engine(tracks)",
                f"structure = {call('engine.structure', eps=structure.eps, alpha=structure.alpha)}",
                f"groups = {call('structure.groups', m=groups.m, delta=groups.delta)}",
                "print(groups.to_frame())\n",
            ]
        )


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
