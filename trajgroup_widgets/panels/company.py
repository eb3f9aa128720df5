"""The tabs on who spends time with whom."""

from __future__ import annotations

from typing import Any, NamedTuple

from trajgroup._util.progress import Callback
from trajgroup.core import CoreGroups
from trajgroup.errors import UserError
from trajgroup_widgets.panels.panel import Request
from trajgroup_widgets.panels.tab import COMPANY, SlowTab
from trajgroup_widgets.panels.tables import MAX_DELAY
from trajgroup_widgets.scene.geometry import TrackGeometry
from trajgroup_widgets.scene.network import STRONGEST_TIES, Network, draw_network
from trajgroup_widgets.scene.summary import ties
from trajgroup_widgets.scene.summary.ties import Following, find_followings, find_ties

_MOST_ARROWS = 20


class Company(NamedTuple):
    network: Network
    followings: list[Following]


class NetworkTab(SlowTab):
    name = "network"
    question = COMPANY
    title = "Network"

    def reset(self) -> None:
        super().reset()
        self._max_delay = ""  # as it was typed
        self._refusal = ""  # of what was typed since

    def prepare(self) -> None:
        scene = self.state.scene
        groups = scene.groups
        geometry = scene.geometry
        max_delay = scene.tracks.clock.length(self._max_delay or MAX_DELAY.offered(geometry), "max_delay")
        self.follow((groups, max_delay), lambda report: _company(groups, geometry, max_delay, report))

    def context(self) -> dict[str, Any]:
        return {
            "max_delay": self._max_delay or MAX_DELAY.offered(self.state.scene.geometry),
            "refusal": self._refusal,
            "least_correlation": ties.LEAST_CORRELATION,
            "strongest_ties": STRONGEST_TIES,
            "fewest_steps": ties.FEWEST_STEPS,
        }

    def do_delay(self, request: Request) -> None:
        text = request.fields["max_delay"].strip()
        try:
            self.state.tracks.clock.length(text or 0, "max_delay")
        except UserError as error:
            self._refusal = str(error)
        else:
            self._refusal = ""
            self._max_delay = text

    def do_picture(self, request: Request) -> None:
        if self.found:
            self.panel.download_picture("network", network=self.found.network)


def _company(
    groups: CoreGroups, geometry: TrackGeometry, max_delay: float, report: Callback
) -> Company | None:
    found = find_ties(groups, report)
    if found is None:
        return None
    followings = find_followings(groups, found, max_delay, report)
    return Company(draw_network(found, followings[:_MOST_ARROWS], geometry.names), followings)


class PairsTab(SlowTab):
    name = "pairs"
    question = COMPANY
    title = "Matrix"

    def prepare(self) -> None:
        groups = self.state.scene.groups
        self.follow(groups, lambda report: find_ties(groups, report))
