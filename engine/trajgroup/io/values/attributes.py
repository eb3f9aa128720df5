"""What the other columns say about each entity: species, sex, team, ship type."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from trajgroup._util.arrays import Ints
from trajgroup.io.cells.arrow import BLANKS
from trajgroup.io.cells.labels import as_written, tidy
from trajgroup.io.common import names, spill
from trajgroup.io.roles.column_roles import ColumnRoles
from trajgroup.tracks.trajectories import id_index

_KNOWN = {"species", "individualtaxoncanonicalname", "sex", "animalsex", "team", "shiptype", "vesseltype"}
_KNOWN |= {"vesselname", "name"}
_BOOKKEEPING = {"", "visible", "conf", "row", "geometry", "z", "vz", "worldz", *names.TIMES, *names.FRAMES}
_BOOKKEEPING |= {"lost", "occluded", "generated", "ignore", "missing"}
_UNSTATED = {*BLANKS, "undefined", "unknown", "unknown value"}
_HEAD = 20_000


class _Piece(NamedTuple):
    """One table's part of a column."""

    column: pd.Series
    entity: Ints
    text: bool


def read_attributes(sources: Sequence[ColumnRoles], entity: Ints, ids: list[Hashable]) -> pd.DataFrame:
    """The columns that are constant for each entity. `entity` is -1 for the rows that were left out.

    A well-known attribute is kept even if it changes, with its commonest value.
    """
    pieces: dict[str, list[_Piece]] = {}
    bounds = np.cumsum([len(roles.table) for roles in sources])
    for roles, rows in zip(sources, np.split(entity, bounds[:-1]), strict=True):
        table = roles.table
        used = roles.used() - set(roles.columns["id"][:-1])  # The study in "study+animal" is an attribute.
        for position, name in enumerate(table.names):
            if position not in used and table.headed and not table.original_names and _may_describe(name):
                pieces.setdefault(name, []).append(_Piece(table.columns[position], rows, table.text))
    found = {name: _attribute(parts, len(ids), names.key(name) in _KNOWN) for name, parts in pieces.items()}
    return pd.DataFrame({name: values for name, values in found.items() if values}, index=id_index(ids))


def _may_describe(name: str) -> bool:
    return names.key(name) not in _BOOKKEEPING and names.key(name) not in names.COORDINATES


def _attribute(parts: list[_Piece], count: int, known: bool) -> list[Any] | None:
    column, rows, text = parts[0]
    try:
        if (
            not known
            and len(rows) > _HEAD
            and _varies(_tally([_Piece(column.iloc[:_HEAD], rows[:_HEAD], text)]))
        ):
            return None
        tally = _tally(parts)
    except (TypeError, NotImplementedError):  # lists and the like
        return None
    if tally.empty or any(isinstance(value, bytes) for value in tally["value"]):
        return None
    if not known and (_varies(tally) or _is_sparse(tally, parts)):
        return None
    ranked = tally.assign(label=tally["value"].astype(str)).sort_values(
        ["rows", "label"], ascending=[False, True]
    )
    best = ranked.drop_duplicates("entity")
    values = _typed(best["value"].tolist()) if all(text for *_, text in parts) else best["value"].tolist()
    by_entity = dict(zip(best["entity"], values, strict=True))
    return [by_entity.get(entity) for entity in range(count)]


def _tally(parts: list[_Piece]) -> pd.DataFrame:
    """How many rows each entity has with each stated value."""
    tallies = []
    for column, rows, text in parts:
        codes, uniques = pd.factorize(column)
        spill.release()
        values = [tidy(value) if text and isinstance(value, str) else value for value in uniques.tolist()]
        stated = np.array([str(value).lower() not in _UNSTATED for value in values] + [False])
        kept = stated[codes] & (rows >= 0)
        pairs = pd.Series(rows[kept].astype(np.int64) * len(stated) + codes[kept]).value_counts(sort=False)
        entity, code = np.divmod(pairs.index.to_numpy(), len(stated))
        labels = pd.Series([values[i] for i in code], dtype=object)
        tallies.append(pd.DataFrame({"entity": entity, "value": labels, "rows": pairs.to_numpy()}))
    return pd.concat(tallies).groupby(["entity", "value"], sort=False, as_index=False)["rows"].sum()


def _varies(tally: pd.DataFrame) -> bool:
    return bool(tally["entity"].duplicated().any())


def _is_sparse(tally: pd.DataFrame, parts: list[_Piece]) -> bool:
    """Whether the values are remarks on a few fixes."""
    return tally["rows"].sum() < 0.5 * sum(np.isin(rows, tally["entity"]).sum() for _, rows, _ in parts)


def _typed(labels: list[Any]) -> list[Any]:
    texts = [str(label) for label in labels]
    whole = as_written(texts)
    if whole != texts or any(text[:1] == "0" and text[1:2].isdigit() for text in texts):
        return whole
    numbers = pd.to_numeric(pd.Series(texts), errors="coerce")
    return texts if numbers.isna().any() else numbers.tolist()
