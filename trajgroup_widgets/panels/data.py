"""The tabs about the data and about the picture: what was read, narrowing it, and how to read the views."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd

from trajgroup import Trajectories
from trajgroup.core import describe_distance
from trajgroup.tracks.selection import choose
from trajgroup_widgets.painters import assets
from trajgroup_widgets.panels.panel import Request
from trajgroup_widgets.panels.tab import DATA, SlowTab, Tab
from trajgroup_widgets.scene.style.naming import Names
from trajgroup_widgets.scene.style.words import attribute_text
from trajgroup_widgets.state import PARAMETERS

_MOST_CHOICES = 3000
_STEPS_IN_A_STOP = 10  # at least, in the duration that is offered. Fewer fixes may lie together by chance.
_WHOLE_SECONDS_FROM = 600  # In data that span more seconds, a time is rounded to the second.


class HelpTab(Tab):
    name = "help"

    def context(self) -> dict[str, Any]:
        return {"shared_help": assets.source("help.html")}  # The standalone page has it too.


class DataTab(SlowTab):
    """Narrowing makes a smaller data set and keeps the parameters. Those left out no longer link others."""

    name = "data"
    question = DATA
    _form: dict[str, Any]
    _stops: dict[str, Any]  # as they were last typed or left out
    _asked: dict[str, Any] | None = None  # the narrowing that the form last gave

    def reset(self) -> None:
        super().reset()
        narrowing = self.state.source.narrowing
        if narrowing and narrowing == self._asked:
            return
        self._stops = narrowing.get("stops", {})
        self._form = {"by": "", "values": []} | {
            side: str(narrowing.get(side, "")) for side in ("start", "end")
        }
        if "ids" in narrowing:
            codes = pd.factorize(self._labels())[0][choose(self._whole.ids, narrowing["ids"])]
            self._form["values"] = [str(code) for code in codes]

    @property
    def _whole(self) -> Trajectories:
        return (self.state.source.whole or self.state.source).engine.tracks

    def context(self) -> dict[str, Any]:
        whole = self._whole
        choices = self._labels().unique()
        return {
            "form": self._form,
            "first": _exact(whole, 0.0),
            "last": _exact(whole, whole.span),
            "attributes": list(whole.attributes.columns),
            "choices": list(choices[:_MOST_CHOICES]),
            "unlisted": max(len(choices) - _MOST_CHOICES, 0),
            "stops": self._stops or self._usual_stops(),
            "reason": self.state.suggestion.reason if self.state.suggestion else "",
        }

    def do_by(self, request: Request) -> None:
        self._form = request.fields | {"values": []}

    def do_zoomed(self, request: Request) -> None:
        start, end = (_exact(self.state.tracks, offset) for offset in self.state.scene.window)
        self._form = request.fields | {"start": start, "end": end}

    def do_narrow(self, request: Request) -> None:
        self._form = request.fields
        whole = self._whole
        codes = pd.factorize(self._labels())[0]
        chosen = np.isin(codes, [int(value) for value in self._form["values"]])
        start, end = (self._form[side].strip() or None for side in ("start", "end"))
        self._change(ids=whole.names[chosen].tolist() or None, start=start, end=end)

    def do_cut_stops(self, request: Request) -> None:
        self._stops = {name: request.fields[name].strip() for name in ("radius", "duration")}
        self._change(stops=self._stops)

    def do_keep_stops(self, request: Request) -> None:
        self._change(stops=None)

    def do_widen(self, request: Request) -> None:
        self._load()

    def _labels(self) -> pd.Series:
        """What each entity is chosen by: its name, or its value of an attribute."""
        by = self._form["by"]
        if by:
            return attribute_text(self._whole.attributes.iloc[:, int(by)])
        return pd.Series(Names(self._whole.ids).short)

    def _usual_stops(self) -> dict[str, str]:
        """Something to start from: within a disc, for as long as a group must last."""
        scene = self.state.scene
        duration = max(scene.groups.delta, _STEPS_IN_A_STOP * scene.geometry.step)
        return {
            "radius": describe_distance(scene.tracks, scene.structure.eps),
            "duration": scene.tracks.clock.describe_length(duration),
        }

    def _change(self, **narrowing: Any) -> None:
        self._load(**self.state.source.narrowing | narrowing)

    def _load(self, **narrowing: Any) -> None:
        state = self.state
        source = self.state.source
        self._asked = {name: value for name, value in narrowing.items() if value is not None}
        parameters = {name: getattr(state, name) for name in PARAMETERS}
        self.start(None, lambda report: state.load(source.narrow(**narrowing), report, **parameters))


def _exact(tracks: Trajectories, offset: float) -> str:
    """A time as text that can be typed back in."""
    time = tracks.clock.time(offset)
    if not tracks.clock.dated:
        return f"{time:.15g}"
    return str(time.round("s") if tracks.span > _WHOLE_SECONDS_FROM else time)
