"""Several results side by side."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from trajgroup.analysis.events import find_events
from trajgroup.analysis.totals import headline, overall_association
from trajgroup.errors import UserError
from trajgroup.groups import Groups


def compare(results: Mapping[Any, Groups]) -> pd.DataFrame:
    """One row of statistics for each data set, season or setting.

    Parameters
    ----------
    results
        A name for each result of :meth:`Structure.groups`.

    Returns
    -------
    pandas.DataFrame
        Indexed by name. ``share_in_groups``, ``median_size``, ``median_duration`` and ``association`` (the
        share of the time that two entities tracked together spend in a common group) suit data sets of
        different extent. ``groups``, ``merges`` and ``splits`` grow with ``tracked``, the total time.
    """
    example = "Give a dict such as {'summer': structure.groups()}."
    if not isinstance(results, Mapping) or not results:
        raise UserError(f"results={results!r:.60} does not name any groups. {example}")
    for name, groups in results.items():
        if not isinstance(groups, Groups):
            raise UserError(f"results[{name!r}] is a {type(groups).__name__}, not groups. {example}")
    names: list[Hashable] = list(results)
    index = pd.Index(names, name="name", tupleize_cols=False)
    return pd.DataFrame([_statistics(groups) for groups in results.values()], index)


def _statistics(groups: Groups) -> dict[str, Any]:
    tracks, frame = groups.structure.tracks, groups.to_frame(members=False)
    split = find_events(groups).split
    return {
        "entities": len(tracks),
        "tracked": tracks.clock.duration(float((tracks.runs.end - tracks.runs.start).sum())),
        **headline(groups),
        "median_size": frame["size"].median(),
        "median_duration": frame["duration"].median(),
        "association": overall_association(groups),
        "merges": int(np.count_nonzero(~split)),
        "splits": int(np.count_nonzero(split)),
    }
