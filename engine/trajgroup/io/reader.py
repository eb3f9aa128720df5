"""Read tracks from files or frames."""

from __future__ import annotations

import warnings
from contextlib import ExitStack
from typing import Any

from trajgroup._util.progress import Progress, reporting
from trajgroup.io.choices import offer_choices
from trajgroup.io.common.options import Options, stated
from trajgroup.io.common.questions import Question
from trajgroup.io.saved import find_saved
from trajgroup.io.sources.finding import find_sources
from trajgroup.io.stages import run_stages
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
    fps: float | str | None = None,
    scale: float | str | None = None,
    where: Any = None,
    progress: Progress = None,
) -> Trajectories:
    """Read tracks. Whatever is not given is guessed where that is safe, and stated in ``tracks.report``.

    Parameters
    ----------
    source
        A file, a folder, a zip archive, an open file, a data frame, an array, or a list of them. A saved
        ``.trajgroup`` file gives its tracks as they were narrowed, and takes none of the options.
    id, time, x, y, z
        Columns, by name or by position from 0. ``id="file"`` names each entity after its file,
        ``time="date+time"`` and ``id="study+animal"`` join columns, and ``z="none"`` ignores a z column.
    crs
        The coordinate system of x and y, such as ``"EPSG:32611"``, or ``"planar"``. With a crs, as with
        columns named lon and lat, distances are true metres.
    tz
        The zone of times that state none, and the zone in which all times come back.
    max_gap
        An entity is absent between fixes that are further apart: a duration such as ``"12h"``, or ``inf``.
        The default is ten times the larger of the entity's median step and the median step of all.
    max_speed
        Remove fixes that need a higher speed: a number in units of position per second or per unit of
        time, or a text such as ``"50 km/h"``.
    dayfirst
        Whether 03/04/2021 is in April.
    time_unit
        What numeric times are: ``"number"``, ``"frames"``, ``"s"``, ``"epoch_s"``, ``"epoch_ms"``,
        ``"epoch_us"``, ``"epoch_ns"`` or ``"excel"``.
    decimal, encoding, sheet
        The decimal mark, the encoding of a text file, and the sheet of a workbook. `sheet` also
        names a layer of a GeoPackage, a data frame in an R file, or a list in a JSON file.
    bodypart, min_likelihood
        The body parts whose mean is an animal's position (default: all), and the likelihood below which
        a DeepLabCut point is ignored (default: 0.6).
    fps
        The frames in a second. Times that count frames become seconds.
    scale
        The length of one pixel, such as ``"0.04 cm"`` or ``"25 px/cm"``. Positions and ε get that unit.
    where
        The rows to read, such as ``"trial=2"``, ``"trial=2|3; arena=A"`` or ``{"trial": [2, 3]}``.
    progress
        None for a bar on long loads, False for nothing, or a function of ``(stage, fraction)``.

    Returns
    -------
    Trajectories
        The tracks, with a ``report`` of all that was guessed, left out and cut.

    Raises
    ------
    InputError
        If the data cannot be read, or only by an unsafe guess. The message names the remedy, and
        ``choices`` lists the readings that were tried and load.

    Warns
    -----
    UserWarning
        For each sentence of ``tracks.report.warnings()``, such as rows that were left out.

    Examples
    --------
    >>> import io
    >>> import trajgroup as tg
    >>> file = io.StringIO("fish,frame,x,y\\na,0,10,20\\na,25,60,20\\nb,0,10,30\\nb,25,60,45\\n")
    >>> tracks = tg.read(file, fps=25, scale="0.1 cm")
    >>> tracks.to_frame()
      id  time    x    y
    0  a   0.0  1.0  2.0
    1  a   1.0  6.0  2.0
    2  b   0.0  1.0  3.0
    3  b   1.0  6.0  4.5
    """
    given = stated(
        {
            "id": id,
            "time": time,
            "x": x,
            "y": y,
            "z": z,
            "crs": crs,
            "tz": tz,
            "max_gap": max_gap,
            "max_speed": max_speed,
            "dayfirst": dayfirst,
            "time_unit": time_unit,
            "decimal": decimal,
            "encoding": encoding,
            "sheet": sheet,
            "bodypart": bodypart,
            "min_likelihood": min_likelihood,
            "fps": fps,
            "scale": scale,
            "where": where,
        }
    )
    options = Options.check(**given)
    with reporting(progress) as show, ExitStack() as stack:
        sources = find_sources(source, stack)
        if saved := find_saved(sources, given):
            return saved.tracks
        try:
            tracks = run_stages(sources, options, show)
        except Question as question:
            question.with_traceback(None)  # It holds the tables, and each answer reads them again.
            raise offer_choices(question, sources, given, show) from None
    for sentence in tracks.report.warnings():
        warnings.warn(sentence, stacklevel=2)
    return tracks
