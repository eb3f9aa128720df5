"""The generated data that a visitor can try."""

from __future__ import annotations

from typing import Any, NamedTuple

import trajgroup as tg
from trajgroup_widgets.state.source import EXAMPLE, Source, call
from trajgroup_widgets.state.stored_view import StoredView


class Example(NamedTuple):
    generator: str  # in trajgroup.datasets
    arguments: dict[str, int]
    parameters: dict[str, Any]

    def source(self, title: str, origin: str = EXAMPLE) -> Source:
        tracks = getattr(tg.datasets, self.generator)(**self.arguments)
        code = f"tracks = {call(f'tg.datasets.{self.generator}', **self.arguments)}"
        return Source(tg.Engine(tracks), title, code, origin=origin, view=StoredView(self.parameters))


EXAMPLES = {
    "400 birds": Example("flock", {}, {"eps": 5.25, "m": 4, "delta": 100}),
    "30 birds": Example(
        "flock", {"entities": 30, "steps": 500}, {"eps": 5.25, "alpha": 10, "m": 3, "delta": 40}
    ),
    "60 random walkers": Example("crowd", {"entities": 60, "steps": 300}, {"eps": 4, "m": 2, "delta": 15}),
}
