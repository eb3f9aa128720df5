"""The columns that might hold the time, alone or together, ranked by their names."""

from __future__ import annotations

from collections.abc import Iterator

import pandas as pd

from trajgroup.io.cells import epochs
from trajgroup.io.common import names
from trajgroup.io.common.options import Options
from trajgroup.io.common.table import Columns
from trajgroup.io.formats.shapes.melting import ROW
from trajgroup.io.roles.column_roles import UNNAMED, Proposal
from trajgroup.io.roles.survey import NUMBERS, ColumnSurvey, Content

# Full dates and times come first, then those in parts, then other times, then frames.
_FRAMES_WITH_A_RATE = 5
_KNOWN_MOMENTS = 10
_DATE_AND_CLOCK = 11
_DAY_IN_PARTS_AND_CLOCK = 12
_KNOWN_OTHERS = 13
_ALL_IN_PARTS = 14
_TEMPORAL_MOMENTS = 15
_KNOWN_CLOCKS = 16
_FRAMES = 17
_TEMPORAL_OTHERS = 18
_DAY_IN_PARTS = 19
UNNAMED_DATES = UNNAMED
UNNAMED_NUMBERS = UNNAMED + 1
_LARGEST_TIME_OF_DAY = 240_000  # written as 134500


def propose_times(survey: ColumnSurvey, options: Options) -> list[Proposal]:
    proposals = []
    for columns, rank in [*_named(survey, options), *_unnamed(survey)]:
        rank += _zone_preference(" ".join(survey.table.names[position] for position in columns))
        if len(columns) == 1:
            proposals += [
                Proposal(pair, min(rank, UNNAMED_DATES)) for pair in _completions(survey, columns[0])
            ]
        proposals.append(Proposal(columns, rank))
    return proposals


def _zone_preference(name: str) -> float:
    """Between otherwise equal names, UTC comes before local time."""
    return -0.001 if names.utc_offset(name) == 0 and not names.is_local(name) else 0.0


def _named(survey: ColumnSurvey, options: Options) -> Iterator[tuple[Columns, float]]:
    labels = survey.table.names
    known = survey.find(names.TIMES)
    temporal = [i for i, name in enumerate(labels) if names.is_temporal(name) and survey.is_filled(i)]
    named = list(dict.fromkeys([*known, *temporal]))
    clocks = [i for i in named if survey.content(i) is Content.CLOCKS]
    dates = [i for i in named if survey.content(i) is Content.DATES and names.is_date(labels[i])]
    for position in named:
        yield (position,), _rank_alone(survey, position, known)
    shares = [i for i in named if _is_share_of_day(survey, i)]
    for pair in _pairs(survey, dates, clocks + shares):
        yield pair, _DATE_AND_CLOCK
    parts = _date_parts(survey)
    if len(parts) == 3:
        yield from (((*parts, clock), _DAY_IN_PARTS_AND_CLOCK) for clock in clocks)
    if len(parts) >= 3:
        yield parts, _ALL_IN_PARTS if len(parts) > 3 else _DAY_IN_PARTS
    for position in survey.find(names.FRAMES):
        yield (position,), _FRAMES_WITH_A_RATE if options.fps else _FRAMES


def _rank_alone(survey: ColumnSurvey, position: int, known: list[int]) -> float:
    content = survey.content(position)
    if position not in known:
        return _TEMPORAL_MOMENTS if content is Content.MOMENTS else _TEMPORAL_OTHERS
    keys = [names.key(survey.table.names[other]) for other in known]
    order = keys.index(names.key(survey.table.names[position])) / 100
    return {Content.MOMENTS: _KNOWN_MOMENTS, Content.CLOCKS: _KNOWN_CLOCKS}.get(
        content, _KNOWN_OTHERS
    ) + order


def _unnamed(survey: ColumnSurvey) -> Iterator[tuple[Columns, float]]:
    for position in survey.holding(Content.MOMENTS, Content.DATES, Content.CLOCKS):
        is_whole = (
            survey.content(position) is Content.MOMENTS or survey.table.columns[position].dtype.kind == "M"
        )
        yield (position,), UNNAMED_DATES if is_whole else UNNAMED_NUMBERS
    for position in survey.holding(*NUMBERS):
        name = survey.table.names[position]
        is_counter = name == ROW and survey.table.original_names is not None
        if not (is_counter or names.is_coordinate(name)):
            yield (position,), UNNAMED_NUMBERS


def _pairs(survey: ColumnSurvey, dates: list[int], clocks: list[int]) -> list[Columns]:
    """Dates with times of day in the same zone. Matching names, like UTC_Date and UTC_Time, win."""
    labels = survey.table.names
    pairs: list[Columns] = [
        (date, clock) for date in dates for clock in clocks if _share_a_zone(labels[date], labels[clock])
    ]
    matched = [
        pair
        for pair in pairs
        if names.slug(labels[pair[0]]).replace("date", "time") == names.slug(labels[pair[1]])
    ]
    return matched or pairs


def _share_a_zone(first: str, second: str) -> bool:
    zones = {"local" if names.is_local(name) else names.utc_offset(name) for name in (first, second)}
    return len(zones - {None}) < 2


def _date_parts(survey: ColumnSurvey) -> Columns:
    parts: list[int] = []
    for keys in names.DATE_PARTS:
        if not (found := survey.find(keys)):
            break
        parts.append(found[0])
    return tuple(parts)


def _completions(survey: ColumnSurvey, position: int) -> list[Columns]:
    """The column with each other one that may hold the other half of its times."""
    labels = survey.table.names
    if survey.content(position) is Content.DATES:
        hours = survey.find(names.DATE_PARTS[3])
        shares = [i for i in survey.holding(Content.FRACTIONS) if _is_share_of_day(survey, i)]
        clocks = _pairs(survey, [position], survey.holding(Content.CLOCKS) + shares)
        minutes_and_seconds = [i for keys in names.DATE_PARTS[4:] for i in survey.find(keys)[:1]]
        return clocks + [(position, hour, *minutes_and_seconds) for hour in hours]
    dates = survey.holding(Content.DATES)
    if survey.content(position) is Content.CLOCKS:
        return _pairs(survey, [i for i in dates if survey.varies(i) or names.is_date(labels[i])], [position])
    if _is_share_of_day(survey, position):
        return _pairs(survey, [i for i in dates if names.is_date(labels[i])], [position])
    if _may_be_time_of_day(survey, position):
        return _pairs(survey, [i for i in dates if survey.varies(i) and names.is_date(labels[i])], [position])
    return []


def _is_share_of_day(survey: ColumnSurvey, position: int) -> bool:
    """A spreadsheet's time of day is a number below 1."""
    is_named = names.is_temporal(survey.table.names[position]) and not survey.table.unit(position)
    return (
        is_named
        and bool(survey.cells(position))
        and _largest(survey, position) < 1
        and survey.mostly_matches(position, epochs.SHARE_OF_DAY)
    )


def _may_be_time_of_day(survey: ColumnSurvey, position: int) -> bool:
    is_named = position in survey.find(names.TIMES) or names.is_temporal(survey.table.names[position])
    is_whole = survey.content(position) is Content.WHOLE_NUMBERS
    return is_named and is_whole and _largest(survey, position) <= _LARGEST_TIME_OF_DAY


def _largest(survey: ColumnSurvey, position: int) -> float:
    cells = pd.Series(survey.cells(position), dtype=object).str.replace(",", ".")
    return pd.to_numeric(cells, errors="coerce").max()
