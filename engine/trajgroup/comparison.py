"""Several results side by side."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import pandas as pd

from trajgroup.analysis.totals import statistics
from trajgroup.errors import UserError
from trajgroup.groups import Groups


def compare(results: Mapping[Any, Groups]) -> pd.DataFrame:
    """One row of statistics for each data set, season or setting.

    Parameters
    ----------
    results : dict
        A name for each result of :meth:`Structure.groups`.

    Returns
    -------
    pandas.DataFrame
        Indexed by name, with durations in each data set's own time. ``share_in_groups``, ``median_size``,
        ``median_duration`` and ``association`` suit data sets of different extent. The last is the share of
        the time that two entities tracked together spend in a common group. ``groups``, ``merges`` and
        ``splits`` grow with ``tracked``, the total time of all entities.

    Examples
    --------
    >>> import trajgroup as tg
    >>> from trajgroup.teaching import scenario
    >>> engine = tg.Engine(scenario("collapse").tracks)
    >>> results = {"strict": engine.structure(0.5).groups(), "robust": engine.structure(0.5, 2).groups()}
    >>> tg.compare(results)[["groups", "share_in_groups", "splits"]]
            groups  share_in_groups  splits
    name
    strict       3             0.95       1
    robust       1             1.00       0
    """
    example = "Give a dict such as {'summer': structure.groups()}."
    if not isinstance(results, Mapping) or not results:
        raise UserError(f"results={results!r:.60} does not name any groups. {example}")
    for name, groups in results.items():
        if not isinstance(groups, Groups):
            raise UserError(f"results[{name!r}] is a {type(groups).__name__}, not groups. {example}")
    index = pd.Index(list(results), name="name", tupleize_cols=False)
    return pd.DataFrame([statistics(groups.core) for groups in results.values()], index)
