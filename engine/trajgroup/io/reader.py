"""Read tracks from files or frames."""

from __future__ import annotations

import warnings
from typing import Any

from trajgroup._util.progress import Progress, reporting
from trajgroup.io.assembly import assemble
from trajgroup.io.ledger import Ledger
from trajgroup.io.options import Options
from trajgroup.io.roles import Casting
from trajgroup.io.sources import load
from trajgroup.io.table import NotTracksError, Table
from trajgroup.tracks import Trajectories


def read(
    source: Any,
    *,
    id: Any = None,
    time: Any = None,
    x: Any = None,
    y: Any = None,
    z: Any = None,
    crs: Any = None,
    tz: Any = None,
    max_gap: Any = None,
    max_speed: Any = None,
    dayfirst: bool | str | None = None,
    time_unit: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
    bodypart: Any = None,
    min_likelihood: float | str | None = None,
    progress: Progress = None,
) -> Trajectories:
    """Read tracks. Whatever is not given is guessed where that is safe, and stated in ``tracks.report``.

    Parameters
    ----------
    source
        A file, a folder, a zip archive, an open file, a data frame, an array, or a list of them.
    id, time, x, y, z
        Columns, by name or by position from 0. ``id="file"`` names each entity after its file,
        ``time="date+time"`` joins columns, and ``z="none"`` ignores a z column.
    crs
        The coordinate system of x and y, such as ``"EPSG:32611"``, or ``"planar"``. With a crs, as with
        columns named lon and lat, distances are true metres.
    tz
        The zone of times that state none, and the zone in which all times come back.
    max_gap
        An entity is absent between fixes that are further apart: a duration such as ``"12h"``, or ``inf``.
        The default is ten times the larger of the entity's median step and the median step of all.
    max_speed
        Remove fixes that need a higher speed: a number, or a text such as ``"50 km/h"``.
    dayfirst
        Whether 03/04/2021 is in April.
    time_unit
        What numeric times are: ``"number"``, ``"frames"``, ``"s"``, ``"epoch_s"``, ``"epoch_ms"``,
        ``"epoch_us"``, ``"epoch_ns"`` or ``"excel"``.
    decimal, encoding, sheet
        The decimal mark, the encoding of a text file, and the sheet of a workbook.
    bodypart, min_likelihood
        The body parts whose mean is an animal's position (default: all), and the likelihood below which
        a DeepLabCut point is ignored (default: 0.6).
    progress
        None for a bar on long loads, False for nothing, or a function of ``(stage, fraction)``.

    Raises
    ------
    InputError
        If the data cannot be read, or only by an unsafe guess. The message names the remedy.

    Warns
    -----
    UserWarning
        For each sentence of ``tracks.report.warnings()``, such as rows that were left out.
    """
    options = Options.check(
        id=id,
        time=time,
        x=x,
        y=y,
        z=z,
        crs=crs,
        tz=tz,
        max_gap=max_gap,
        max_speed=max_speed,
        dayfirst=dayfirst,
        time_unit=time_unit,
        decimal=decimal,
        encoding=encoding,
        sheet=sheet,
        bodypart=bodypart,
        min_likelihood=min_likelihood,
    )
    with reporting(progress) as show:
        tables, passed_over = load(source, options, show)
        castings = _usable(tables, options, passed_over)
        ledger = Ledger([casting.table for casting in castings])
        ledger.cautions += [f"Passed over a file. {error}" for error in passed_over]
        tracks = assemble(castings, ledger, show)
    for sentence in tracks.report.warnings():
        warnings.warn(sentence, stacklevel=2)
    return tracks


def _usable(tables: list[Table], options: Options, passed_over: list[NotTracksError]) -> list[Casting]:
    """The tables with their roles. Those of a folder that hold no tracks join `passed_over`."""
    castings = []
    for table in tables:
        casting = Casting(table, options, several=len(tables) > 1)
        error = casting.error()
        if error is None:
            castings.append(casting)
        elif isinstance(error, NotTracksError) and (table.optional or not len(table)):
            passed_over.append(error)
        else:
            raise error
    if not castings:
        raise passed_over[-1]
    if len(castings) == 1 < len(tables):  # A lone table may not take its id from its name unasked.
        return _usable([castings[0].table], options, passed_over)
    return castings
