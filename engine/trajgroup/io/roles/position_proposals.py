"""The pairs of columns whose names say that they hold a position."""

from __future__ import annotations

from itertools import product

from trajgroup.io.common import names
from trajgroup.io.common.options import PLANAR, Options
from trajgroup.io.common.table import Columns
from trajgroup.io.roles.survey import ColumnSurvey

Pair = tuple[int, int]


def propose_pairs(survey: ColumnSurvey, options: Options, given: dict[str, Columns]) -> list[list[Pair]]:
    """Tiers of pairs (x, y), the best first. Names cannot choose among the pairs of one tier."""
    if "x" in given and "y" in given:
        return [[(given["x"][0], given["y"][0])]]
    tiers = _named_tiers(survey, options)
    for index, axis in enumerate("xy"):
        if axis in given:
            (position,) = given[axis]
            partners = [pair for tier in tiers for pair in tier if pair[index] == position]
            others = _partners(survey, "yx"[index], tiers)
            completed = [(position, other) if axis == "x" else (other, position) for other in others]
            tiers = [partners or completed]
    return [tier for tier in tiers if tier]


def _partners(survey: ColumnSurvey, axis: str, tiers: list[list[Pair]]) -> list[int]:
    """The columns for one axis, where the user has named an unusual one for the other."""
    if tiers:
        return list(dict.fromkeys(pair["xy".index(axis)] for pair in tiers[0]))
    return _best_named(survey, (*(names.LONGITUDES if axis == "x" else names.LATITUDES), *names.PLANAR[axis]))


def _named_tiers(survey: ColumnSurvey, options: Options) -> list[list[Pair]]:
    table = survey.table
    degrees = list(product(_best_named(survey, names.LONGITUDES), _best_named(survey, names.LATITUDES)))
    planar = list(product(_best_named(survey, names.PLANAR["x"]), _best_named(survey, names.PLANAR["y"])))
    is_flat = options.crs is not None and (options.crs is PLANAR or options.crs.is_projected)
    tiers = [planar, degrees] if is_flat else [degrees, planar]
    tiers = [_distinct(survey, tier) for tier in [*tiers, _by_owner(survey)] if tier]
    tiers.sort(key=lambda tier: not all(map(survey.is_filled, tier[0])))
    if "x" in table.roles and "y" in table.roles:
        tiers.insert(0, [(table.roles["x"][0], table.roles["y"][0])])
    return tiers


def _best_named(survey: ColumnSurvey, keys: tuple[str, ...]) -> list[int]:
    """The columns with the best of these names. Empty ones are a last resort."""
    labels = survey.table.names
    found = survey.find(keys) or names.find(labels, keys)
    return [position for position in found if names.key(labels[position]) == names.key(labels[found[0]])]


def _by_owner(survey: ColumnSurvey) -> list[Pair]:
    """Pairs such as ``head_x, head_y``."""
    columns = {names.axis_and_owner(name): position for position, name in enumerate(survey.table.names)}
    partner = {"x": "y", "lon": "lat"}
    return [
        (position, columns[partner[axis], owner])
        for (axis, owner), position in columns.items()
        if axis in partner and (partner[axis], owner) in columns
    ]


def _distinct(survey: ColumnSurvey, pairs: list[Pair]) -> list[Pair]:
    """Without the pairs that repeat an earlier one cell for cell."""
    columns = survey.table.columns
    kept: list[Pair] = []
    for x, y in pairs:
        if not any(columns[x].equals(columns[a]) and columns[y].equals(columns[b]) for a, b in kept):
            kept.append((x, y))
    return kept


def propose_height(survey: ColumnSurvey, options: Options, x: int) -> list[int]:
    """Only the z that goes with a planar x. The altitudes of GPS are too noisy to use unasked."""
    if options.crs not in (None, PLANAR) or survey.table.crs is not None:
        return []
    wanted = names.key(survey.table.names[x]).replace("x", "z")
    return survey.find([wanted]) if wanted in names.PLANAR["z"] else []
