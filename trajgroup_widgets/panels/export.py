"""The tab that hands out tables, figures, a standalone page and Python lines."""

from __future__ import annotations

from collections.abc import Container
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from trajgroup._util.progress import Callback
from trajgroup_widgets.panels.delivering import Write, deliver, one_of
from trajgroup_widgets.panels.panel import TABLE_FORMATS, Request
from trajgroup_widgets.panels.tab import SlowTab
from trajgroup_widgets.panels.tables import TABLES, write_table
from trajgroup_widgets.scene.style.headings import TITLES
from trajgroup_widgets.video.encoders import video_formats

if TYPE_CHECKING:
    from trajgroup_widgets.panels.side import SidePanel

_FIGURES = {"overview": "All four views"} | TITLES
_FIGURE_FORMATS = ("svg", "pdf", "png")
_VIDEO_LENGTHS = {"10": "10 seconds", "20": "20 seconds", "60": "1 minute"}
_NETWORKS = {"graph.graphml": "Reduced Reeb graph (GraphML)", "association.graphml": "Association (GraphML)"}
_MAPS = {
    "paths.geojson": "Group paths (GeoJSON)",
    "events.geojson": "Merges and splits (GeoJSON)",
    "moves.geojson": "Who moved in each (GeoJSON)",
}


class ExportTab(SlowTab):
    """Files are named from the lists here, never by the browser."""

    name = "export"

    def __init__(self, panel: SidePanel) -> None:
        super().__init__(panel)
        self._form: dict[str, str] = {}

    def context(self) -> dict[str, Any]:
        option = TABLES.get(self._form.get("table", ""), TABLES["groups"]).option
        return {
            "option": option,
            "offered": option and option.offered(self.state.scene.geometry),
            "form": self._form,
            "tables": {what: offer.title for what, offer in TABLES.items()},
            "figures": _FIGURES,
            "figure_formats": _FIGURE_FORMATS,
            "video_lengths": _VIDEO_LENGTHS,
            "video_formats": video_formats(),
            "others": self._others(),
            "recipe": self.state.source.recipe(self.state.scene.result),
        }

    def do_choose(self, request: Request) -> None:
        self._form = request.fields

    def do_table(self, request: Request) -> None:
        self._form = request.fields
        what = _one_of(request, "table", TABLES)
        suffix = _one_of(request, "table_format", TABLE_FORMATS)
        options: dict[str, Any] = {"members": "without_members" not in request.fields}
        if option := TABLES[what].option:
            text = str(request.fields.get(option.name, "")).strip()
            options[option.name] = text.rstrip(";").split(";") if len(option.steps) > 1 else text
        self._deliver(
            f"{what}.{suffix}",
            lambda path, report: write_table(self.state.groups.core, path, report, **options),
        )

    def do_other(self, request: Request) -> None:
        name = _one_of(request, "other", self._others())
        members = "without_members" not in request.fields
        self._deliver(name, lambda path, report: write_table(self.state.groups.core, path, report, members))

    def do_figure(self, request: Request) -> None:
        from trajgroup_widgets.painters.figures.fonts import fonts_for
        from trajgroup_widgets.painters.figures.page import save

        what = _one_of(request, "figure", _FIGURES)
        suffix = _one_of(request, "figure_format", _FIGURE_FORMATS)
        draw = self.panel.figures[what]

        def write(path: Path, report: Callback) -> None:
            save(draw(), path)
            if suffix != "svg":  # An SVG file has its text as text, for the fonts of whoever opens it.
                self.state.notice = fonts_for(self.state.scene).advice

        self._deliver(f"{what}.{suffix}", write)

    def do_video(self, request: Request) -> None:
        seconds = int(_one_of(request, "video_length", _VIDEO_LENGTHS))
        suffix = _one_of(request, "video_format", video_formats())
        self._deliver(
            f"trajgroup.{suffix}", lambda path, report: self.panel.save_video(path, seconds, progress=report)
        )

    def do_page(self, request: Request) -> None:
        from trajgroup_widgets.standalone import export_state

        self._deliver("trajgroup.html", lambda path, report: export_state(self.state, path, progress=report))

    def do_script(self, request: Request) -> None:
        self._deliver(
            "groups.py", lambda path, _: path.write_text(self.state.source.recipe(self.state.groups), "utf-8")
        )

    def _others(self) -> dict[str, str]:
        return _NETWORKS | (_MAPS if self.state.tracks.space.geographic else {})

    def _deliver(self, name: str, write: Write) -> None:
        self.start(name, partial(deliver, self.panel, name, write))


def _one_of(request: Request, field: str, choices: Container[str]) -> str:
    return one_of(request.fields.get(field), choices, field)
