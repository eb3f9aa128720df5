"""What was named on the command line. These are the only paths that are not a visitor's own."""

from __future__ import annotations

import os
import warnings
from dataclasses import dataclass, field, replace
from typing import Any

from trajgroup._util.progress import Callback
from trajgroup_widgets.app.dashboard.examples import EXAMPLES
from trajgroup_widgets.state.source import LAUNCH, Source
from trajgroup_widgets.state.stored_view import StoredView


@dataclass(frozen=True)
class Launch:
    files: list[str] = field(default_factory=list)
    options: dict[str, Any] = field(default_factory=dict)
    parameters: dict[str, Any] = field(default_factory=dict)  # and the background, and the stops to leave out
    folder: str = os.curdir  # in which the dashboard was started, and from which the Python lines run

    @property
    def names(self) -> list[str]:
        return list(map(self._name, self.files))

    def source(self, report: Callback) -> Source:
        """The files, or else the first example, with the view that a new visitor gets."""
        if self.files:
            source = read_quietly(self.files, self.names, self.options, report, LAUNCH)
        else:
            title, example = next(iter(EXAMPLES.items()))
            source = example.source(title, LAUNCH)
        view = source.view or StoredView(traits={"background": None})
        parameters = dict(self.parameters)
        if stops := parameters.pop("stops", None):
            source = source.narrow(**source.narrowing | {"stops": stops})
        return replace(source, view=view.overridden(parameters))

    def _name(self, path: str) -> str:
        try:
            name = os.path.relpath(path, self.folder)
        except ValueError:  # Windows has no relative path to another drive.
            return path
        # From a linked folder ".." leads elsewhere, and "." would make a poor title.
        return path if name.split(os.sep)[0] in (os.curdir, os.pardir) else name


def read_quietly(
    paths: list[str], names: list[str], options: dict[str, Any], report: Callback, origin: str
) -> Source:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)  # The page shows them, from the report.
        return Source.read(paths, names, options, report, origin)
