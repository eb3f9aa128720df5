"""Wide tables, which have a row for each time and columns for each entity: x1, y1, x2, y2, …"""

from __future__ import annotations

import re

import numpy as np

from trajgroup._util.arrays import Floats
from trajgroup.errors import InputError
from trajgroup.io.cells.arrow import to_arrow
from trajgroup.io.cells.labels import as_written
from trajgroup.io.cells.numbers import decimal_mark, parse_numbers
from trajgroup.io.common import names
from trajgroup.io.common.options import Options
from trajgroup.io.common.table import Table
from trajgroup.io.formats.shapes.melting import OwnerColumns, may_melt, melt
from trajgroup.io.formats.shapes.poses import Body, melt_bodies
from trajgroup.report import listing

Owners = dict[str, dict[str, int]]
"""For each name beside an axis, the column of each of its axes."""

_BODY_PARTS = {"head", "tail", "nose", "snout", "neck", "tailbase", "thorax", "abdomen", "body", "hip"}
_BODY_PARTS |= {"center", "centre", "centroid", "leftear", "rightear"}
_QUANTITIES = {"vel", "velocity", "acc", "accel", "acceleration", "err", "error", "sd", "std", "var"}
_QUANTITIES |= {"raw", "smooth", "smoothed", "gyro"}
# Each of these is a quantity or somebody's name.
_NAMES_OR_QUANTITIES = {"min", "max", "v", "speed", "mag"}
_HEAD = 2000  # rows that show what a doubtful pair holds
_MOST_SHARED = 20


def from_wide(table: Table, options: Options) -> Table | None:
    if not _may_be_wide(table, options):
        return None
    owners = _find_owners(table)
    axes = ["lon", "lat"] if any("lon" in found for found in owners.values()) else ["x", "y"]
    pairs = {owner: found for owner, found in owners.items() if set(axes) <= found.keys()}
    quantities = [owner for owner in owners if _is_quantity(owner, pairs, table, axes)]
    entities = {owner: found for owner, found in owners.items() if owner not in quantities}
    positions = [owner for owner in entities if owner in pairs]
    if len(positions) < 2 or all(names.key(owner) in _BODY_PARTS for owner in positions):
        return None
    if axes[0] == "x" and all("z" in found for found in entities.values()):
        axes.append("z")
    for owner, found in entities.items():
        if missing := [axis for axis in axes if axis not in found]:
            raise InputError(
                f"{table.name} has no {missing[0]} column for {owner!r}. Add it, or remove the others."
            )
    if quantities:
        table.cautions.append(
            f"The columns for {listing([repr(owner) for owner in quantities])} in {table.name} were "
            "not taken as positions. If they are an entity's, give them another name."
        )
    return _melt(table, entities, axes, options)


def _may_be_wide(table: Table, options: Options) -> bool:
    if table.roles or not may_melt(options) or str(options.id) not in ("None", "id"):
        return False
    if table.find(*names.COORDINATES, *names.IDS) is not None:
        return False
    # If a column names the entities, the pairs are their body parts.
    labels = names.find(table.names, names.WEAK_IDS) if options.id is None else []
    return not any(names.key(table.names[i]) == "track" or table.columns[i].nunique() > 1 for i in labels)


def _find_owners(table: Table) -> Owners:
    owners: Owners = {}
    for position, name in enumerate(table.names):
        axis, owner = names.axis_and_owner(name)
        if not axis:
            continue
        if axis in owners.setdefault(owner, {}):
            raise InputError(f"{table.name} has two columns named {name!r}. Rename or remove one.")
        owners[owner][axis] = position
    return owners


def _is_quantity(owner: str, pairs: Owners, table: Table, axes: list[str]) -> bool:
    """Whether a pair describes the others, as a velocity or the corner of a box does."""
    word = names.key(owner)
    bearer, last_word = _split_last_word(owner)
    if word in _QUANTITIES or (bearer in pairs and last_word in _QUANTITIES | _NAMES_OR_QUANTITIES):
        return True
    if word not in _NAMES_OR_QUANTITIES:
        return False
    if owner not in pairs:
        return True
    heads = {names.key(name): _head(table, [found[axis] for axis in axes]) for name, found in pairs.items()}
    if word in ("min", "max"):
        no_others = heads.keys() <= _NAMES_OR_QUANTITIES | _QUANTITIES | _BODY_PARTS
        return no_others and {"min", "max"} <= heads.keys() and not (heads["min"] > heads["max"]).any()
    return any(_is_velocity(heads[word], positions) for name, positions in heads.items() if name != word)


def _split_last_word(owner: str) -> tuple[str, str]:
    """``mouse1_Nose`` is the ``nose`` of ``mouse1``."""
    match = re.fullmatch(r"(?i)(.+?)[\s_.:-]+((?:left|right)[\s_.-]?ear|tail[\s_.-]?base|[^\s_.:-]+)", owner)
    return (match[1], names.key(match[2])) if match else ("", "")


def _head(table: Table, positions: list[int]) -> Floats:
    mark = decimal_mark(table, positions, doubt=".")
    return np.column_stack(
        [parse_numbers(to_arrow(table.columns[i].iloc[:_HEAD]), mark)[0] for i in positions]
    )


def _is_velocity(values: Floats, positions: Floats) -> bool:
    """Whether the values keep pointing the way that the positions move."""
    moves = np.diff(positions, axis=0)
    for candidate in (values[1:], values[:-1]):
        known = ~np.isnan(moves + candidate).any(axis=1)
        turning = moves[known] - moves[known].mean(axis=0) if known.any() else moves[known]
        varying = candidate[known] - candidate[known].mean(axis=0) if known.any() else turning
        agreement = (turning * varying).sum()
        if known.sum() >= 4 and agreement > 0.7 * np.linalg.norm(turning) * np.linalg.norm(varying) > 1e-9:
            return True
    return False


def _melt(table: Table, entities: Owners, axes: list[str], options: Options) -> Table:
    shared = [i for i, name in enumerate(table.names) if not names.axis_and_owner(name)[0]]
    if len(shared) > _MOST_SHARED:  # Each is repeated for every entity.
        shared = [
            i for i in shared if names.is_temporal(table.names[i]) or names.header_score([table.names[i]])
        ]
    unit = table.unit(next(iter(entities.values()))[axes[0]])
    bodies = _group_body_parts(entities)
    if len(bodies) < len(entities) and axes[0] == "x":
        long = melt_bodies(table, bodies, shared, unit, options)
    else:
        blocks = [
            OwnerColumns(owner, {axis: table.columns[found[axis]] for axis in axes})
            for owner, found in zip(as_written(list(entities)), entities.values(), strict=True)
        ]
        long = melt(table, blocks, shared, unit)
    long.format = f"wide {table.format.removeprefix('text ')}"
    return long


def _group_body_parts(entities: Owners) -> list[Body]:
    """``a_head`` and ``a_tail`` are one animal."""
    animals: dict[str, Owners] = {}
    for owner, found in entities.items():
        animal, part = _split_last_word(owner)
        if part in _BODY_PARTS:
            animals.setdefault(animal, {})[part] = found
        else:
            animals.setdefault(owner, {})["centre"] = found
    return [
        Body(animal, parts) for animal, parts in zip(as_written(list(animals)), animals.values(), strict=True)
    ]
