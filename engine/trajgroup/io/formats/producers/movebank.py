"""Movebank's event tables."""

from __future__ import annotations

import numpy as np
import pandas as pd

from trajgroup._util.arrays import Bools
from trajgroup.io.cells.arrow import is_blank, is_one_of, is_true, to_arrow, to_text
from trajgroup.io.cells.labels import read_labels
from trajgroup.io.common import names
from trajgroup.io.common.options import Options
from trajgroup.io.common.questions import Answer, Question
from trajgroup.io.common.table import Columns, Table
from trajgroup.io.formats.producers.declaration import Producer, locate
from trajgroup.report import listing

_ANIMAL = "individuallocalidentifier|animalid|individualid"
_TAG = "taglocalidentifier|tagid"
_OUTLIER_MARKS = ["manuallymarkedoutlier", "algorithmmarkedoutlier", "importmarkedoutlier"]
_GPS = ("gps", "653")  # the sensor's name and its number


def _hide_outliers(table: Table, options: Options) -> Table:
    """`visible` sums up the marks: any of three makes an outlier, unless the owner overruled it."""
    visible = table.find("visible")
    marks = names.find(table.names, _OUTLIER_MARKS)
    overruled = table.find("manuallymarkedvalid")
    if visible is not None:
        table.hide(is_one_of(table.columns[visible], "false", "f", "0"), "that are marked as outliers")
    elif marks:
        outlier = np.any([is_true(table.columns[mark]) for mark in marks], axis=0)
        if overruled is not None:
            outlier &= ~is_true(table.columns[overruled])
        table.hide(outlier, "that are marked as outliers")
    return table


def _reconcile(tables: list[Table], options: Options) -> list[Table]:
    if options.id is None:
        _hide_undeployed(tables)
        _tell_studies_apart(tables)
    asked = {names.key(str(column)) for column in options.where}
    if not asked & {"sensortype", "sensortypeid"}:
        _prefer_gps(tables)
    return tables


def _hide_undeployed(tables: list[Table]) -> None:
    """A tag stands in for the animal only where no row at all names one."""
    if not any(locate(table, _ANIMAL) for table in tables):
        return
    for table in tables:
        animal = table.find(*_ANIMAL.split("|"))
        if animal is None:
            continue
        if not locate(table, _ANIMAL):
            table.roles["id"] = (animal,)
            table.certain.add("id")
        nameless = is_one_of(table.columns[table.roles["id"][0]], "", "na")
        table.hide(nameless, "from a tag that was on no animal", warn=True)


def _tell_studies_apart(tables: list[Table]) -> None:
    """A local identifier is unique only within its study."""
    studies = [locate(table, "studyname|studyid") for table in tables]
    if not all(study and table.roles.get("id") for study, table in zip(studies, tables, strict=True)):
        return
    pairs = pd.concat(
        pd.DataFrame({"study": _labels(table, study), "id": _labels(table, table.roles["id"])})[
            table.visible()
        ]
        .drop_duplicates()
        .astype(str)
        for study, table in zip(studies, tables, strict=True)
    ).drop_duplicates()
    reused = pairs["id"][pairs["id"].duplicated()].unique().tolist()
    if not reused:
        return
    for study, table in zip(studies, tables, strict=True):
        table.roles["id"] = (*study, *table.roles["id"])
    tables[0].notes.append(
        f"Several studies have an animal {listing(reused, 3)}, so each id begins with its study."
    )


def _labels(table: Table, columns: Columns) -> pd.Categorical:
    codes, labels = read_labels(table, columns)
    return pd.Categorical([*map(str, labels), ""]).take(codes)


def _prefer_gps(tables: list[Table]) -> None:
    """Argos and light loggers err by kilometres. Between GPS fixes they would tear the track."""
    sensors = [(table, locate(table, "sensortype|sensortypeid")) for table in tables]
    usable = [(table, sensor[0]) for table, sensor in sensors if sensor and table.roles.get("id")]
    is_gps = [is_one_of(table.columns[sensor], *_GPS) for table, sensor in usable]
    if all(rows.all() for rows in is_gps):
        return
    located = [_is_located(table) for table, _ in usable]
    animals = [_labels(table, table.roles["id"]) for table, _ in usable]
    with_gps = {
        animal
        for owners, gps, fixes in zip(animals, is_gps, located, strict=True)
        for animal in set(owners[gps & fixes])
    }
    coarse = [
        owners.isin(with_gps) & ~gps & fixes
        for owners, gps, fixes in zip(animals, is_gps, located, strict=True)
    ]
    if not any(rows.any() for rows in coarse):
        return
    column = usable[0][0].names[usable[0][1]]
    kinds = sorted(
        {str(kind) for table, sensor in usable for kind in table.columns[sensor].dropna().unique()}
    )
    everything = f"{column}={'|'.join(kinds)}"
    if 2 * sum(rows.sum() for rows in coarse) > sum(rows.sum() for rows in located):
        answers = [Answer(f"Only {kind}", {"where": f"{column}={kind}"}) for kind in kinds]
        raise Question(
            f"The same animals have fixes from several sensors ({listing(kinds)}), which differ in accuracy.",
            [*answers, Answer("All sensors", {"where": everything})],
        )
    for (table, _), rows in zip(usable, coarse, strict=True):
        reason = (
            f"from other sensors, for animals that have GPS fixes. Pass where={everything!r} to keep them"
        )
        table.hide(rows, reason, warn=True)


def _is_located(table: Table) -> Bools:
    longitudes = table.columns[names.find(table.names, ["locationlong"])[0]]
    return table.visible() & ~is_blank(to_text(to_arrow(longitudes)))


MOVEBANK = Producer(
    "Movebank",
    source="The Movebank Attribute Dictionary, and the manual's page on deployments and outliers",
    signature="timestamp locationlong locationlat",
    roles={"id": f"{_ANIMAL}|{_TAG}", "time": "timestamp", "x": "locationlong", "y": "locationlat"},
    utc=True,
    adjust=_hide_outliers,
    reconcile=_reconcile,
)
