"""The tables that the dashboard offers, and what to do about one that is too large to hand over."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from trajgroup._util.progress import Callback
from trajgroup.core import CoreGroups
from trajgroup.errors import UserError
from trajgroup.export.writer import Export
from trajgroup.export.xlsx import MOST_ROWS
from trajgroup.report import counted, describe_bytes
from trajgroup_widgets.panels.delivering import LARGEST_DOWNLOAD
from trajgroup_widgets.scene.geometry import TrackGeometry

_SURE_TO_FIT = 0.75 * LARGEST_DOWNLOAD  # Sizes are estimates, and advice must not fail.
_DELTAS_TRIED = 16  # from the mean duration to the longest
_QUICK_TO_SIZE = ("groups", "memberships", "paths")


class Option(NamedTuple):
    """A duration, or several, that a table needs."""

    name: str
    label: str
    steps: tuple[int, ...]  # what is offered, in times between two fixes

    def offered(self, geometry: TrackGeometry) -> str:
        """As it would be typed, to one digit."""
        texts = (geometry.tracks.clock.describe_length(count * geometry.step) for count in self.steps)
        terms = (text.partition(" ") for text in texts)
        return "; ".join(f"{float(f'{float(number):.1g}'):g} {unit}".strip() for number, _, unit in terms)


class Offer(NamedTuple):
    title: str
    option: Option | None = None


MAX_DELAY = Option("max_delay", "Delays up to", (10,))
TABLES = {
    "groups": Offer("Groups"),
    "memberships": Offer("Members of each group"),
    "measures": Offer("Motion of each group"),
    "paths": Offer("Path of each group"),
    "events": Offer("Merges and splits"),
    "moves": Offer("Who moved in each"),
    "association": Offer("Time together, by pair"),
    "bouts": Offer("Bouts of each pair"),
    "leadership": Offer("Who turns after whom", MAX_DELAY),
    "lagged_association": Offer("Lagged association", Option("lags", "Lags", (1, 3, 10, 30, 100))),
    "by_fix": Offer("Party of each fix"),
    "by_individual": Offer("Group-by-individual matrix", Option("every", "A sample every", (10,))),
}


def write_table(
    groups: CoreGroups, path: Path, report: Callback, members: bool = True, **options: Any
) -> None:
    """Write what the name of the file says, or refuse beforehand."""
    export = Export(groups, path.stem, path.suffix, members=members, report=report, **options)
    if export.size() > LARGEST_DOWNLOAD:
        remedies = ", or ".join(_remedies(export, groups, path, members)) or "narrow the data in the Data tab"
        raise UserError(
            f"{path.name} would have {counted(export.rows, 'row')} and take about "
            f"{describe_bytes(export.size())}, and a page hands over at most "
            f"{describe_bytes(LARGEST_DOWNLOAD)}. To get it, {remedies}. The command line has no such limit."
        )
    export.write(path)


def _remedies(export: Export, groups: CoreGroups, path: Path, members: bool) -> Iterator[str]:
    """Each is enough by itself."""
    if _fits(export, path.suffix, members=False):
        yield f"tick “Without the members” ({describe_bytes(export.size(members=False))})"
    if path.suffix in (".csv", ".xlsx") and _fits(export, ".parquet"):
        yield f"choose Parquet ({describe_bytes(export.size('.parquet'))})"
    durations = groups.table.durations(groups.ids)
    if path.stem in _QUICK_TO_SIZE and durations.any():
        clock = groups.tracks.clock
        for delta in np.geomspace(durations.mean(), durations.max(), _DELTAS_TRIED):
            text = clock.describe_length(float(f"{delta:.2g}"))
            fewer = groups.structure.filter(groups.m, clock.length(text, "delta"))
            if len(fewer) and _fits(Export(fewer, path.stem, path.suffix, members=members), path.suffix):
                yield f"raise δ to {text} ({counted(len(fewer), 'group')})"
                return


def _fits(export: Export, suffix: str, members: bool = True) -> bool:
    has_room = suffix != ".xlsx" or export.rows < MOST_ROWS
    return has_room and export.size(suffix, members=members) <= _SURE_TO_FIT
