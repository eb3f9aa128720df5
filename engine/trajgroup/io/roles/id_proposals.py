"""The columns that might tell the entities apart, ranked by their names."""

from __future__ import annotations

from trajgroup.io.common import names
from trajgroup.io.common.table import FILE
from trajgroup.io.roles.column_roles import BY_DEFAULT, UNNAMED, Proposal
from trajgroup.io.roles.survey import ColumnSurvey, Content

_PLAIN_ID = 10
_STRONG_NAME = 20
_WEAK_NAME = 30
_NO_IDS = {*names.OCCASIONS, *names.FRAMES, *names.TIMES, *(key for keys in names.DATE_PARTS for key in keys)}


def propose_ids(survey: ColumnSurvey, several: bool) -> list[Proposal]:
    """By default, a table is one entity that is named after its file."""
    labels = survey.table.names
    strong = survey.find(names.IDS)
    if not (strong or several or survey.find(names.WEAK_IDS)):
        strong = names.find(labels, names.IDS)  # It is empty, or an animal is called NA.
    unnamed = [
        position
        for position in survey.holding(Content.WORDS, Content.WHOLE_NUMBERS)
        if names.key(labels[position]) not in _NO_IDS
        and not (names.is_temporal(labels[position]) or names.is_coordinate(labels[position]))
    ]
    unnamed.sort(key=lambda position: not may_name_entities(survey, position))
    return [
        *(Proposal((i,), _PLAIN_ID if names.key(labels[i]) == "id" else _STRONG_NAME) for i in strong),
        *(Proposal((i,), _WEAK_NAME) for i in survey.find(names.WEAK_IDS)),
        Proposal((FILE,), BY_DEFAULT),
        *(Proposal((i,), UNNAMED) for i in unnamed),
    ]


def may_name_entities(survey: ColumnSurvey, position: int) -> bool:
    """Whether a column has words, or a name that ends in id."""
    return survey.content(position) is Content.WORDS or names.key(survey.table.names[position]).endswith("id")
