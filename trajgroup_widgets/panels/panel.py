"""A widget that shows a template, and calls a method when one of its buttons is pressed."""

from __future__ import annotations

from functools import partial
from typing import Any, NamedTuple

import jinja2
import traitlets as t

from trajgroup.report import counted
from trajgroup_widgets.painters import assets
from trajgroup_widgets.painters.canvas import STYLE
from trajgroup_widgets.painters.parcels import Carrier
from trajgroup_widgets.scene.groups import GroupsScene
from trajgroup_widgets.scene.style.mentions import entity_colour
from trajgroup_widgets.scene.style.messages import in_plain_words
from trajgroup_widgets.scene.style.theme import mix
from trajgroup_widgets.scene.style.words import signed
from trajgroup_widgets.scene.summary.sentences import percent
from trajgroup_widgets.state.observer import Observer

TABLE_FORMATS = {"csv": "CSV", "xlsx": "Excel", "parquet": "Parquet"}
TEMPLATES = jinja2.Environment(
    loader=jinja2.PackageLoader("trajgroup_widgets.panels"),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
    auto_reload=False,
)
TEMPLATES.filters.update(count=counted, plain=in_plain_words, signed=signed, zip=zip)
TEMPLATES.globals.update(mix=mix, percent=percent, table_formats=TABLE_FORMATS)


def look_of(scene: GroupsScene) -> dict[str, Any]:
    """The variables with which a template names and colours entities."""
    return {
        "tracks": scene.tracks,
        "names": scene.geometry.names.short,
        "colour_of": partial(entity_colour, scene.colouring),
        "theme": scene.theme,
    }


class Request(NamedTuple):
    """What the browser sends with an action."""

    value: Any  # of the button or field
    fields: dict[str, Any]  # all named fields in the panel
    buffers: list[Any]


class Panel(Carrier):
    """An element with ``data-action="x"`` calls ``do_x(request)``."""

    _esm = assets.script("panel")
    _css = STYLE
    html = t.Unicode().tag(sync=True)
    cursor = t.Float(-1).tag(sync=True)  # where ``.tg-now`` is, as a share of its parent's width
    takes_drops = t.Bool(False).tag(sync=True)

    def __init__(self, **traits: Any) -> None:
        super().__init__(**traits)
        self.on_msg(self._hear)

    def show(self, template: str, **context: Any) -> None:
        self.html = TEMPLATES.get_template(f"{template}.html").render(context)

    def download(self, name: str, content: bytes) -> None:
        self.send({"save": name}, [content])

    def act(self, action: str, request: Request) -> None:
        call(self, action, request)

    def greeted(self) -> None:
        """A browser has begun to show this panel."""

    def _hear(self, widget: Any, message: dict[str, Any], buffers: list[Any]) -> None:
        if message["action"] == "hello":
            self.greeted()
        else:
            self.act(
                str(message["action"]), Request(message.get("value"), message.get("fields", {}), buffers)
            )


class StatePanel(Observer, Panel):
    """A panel that shows a state."""

    def act(self, action: str, request: Request) -> None:
        with self.answering():
            self.state.notice = ""
            self.dispatch(action, request)
        self.refresh()

    def dispatch(self, action: str, request: Request) -> None:
        call(self, action, request)

    def close(self) -> None:
        self.detach()
        super().close()


def call(target: Any, action: str, request: Request) -> bool:
    """False if the target has no such action, as when a click crosses a change of tab."""
    method = getattr(target, f"do_{action}", None)
    if method:
        method(request)
    return method is not None
