"""The makers of collars and tags, and one long study."""

from __future__ import annotations

from trajgroup.io.cells.arrow import is_one_of
from trajgroup.io.common.options import Options
from trajgroup.io.common.table import Table
from trajgroup.io.formats.producers.declaration import Producer
from trajgroup.report import counted


def _read_dotted_dates(table: Table, options: Options) -> Table:
    """The collar writes 09.12.2015 in December. Slashes come from a spreadsheet, in an unknown order."""
    if "time" in table.roles and "." in table.cell(table.roles["time"][0], 0):
        table.dayfirst = True
    return table


def _describe_solutions(table: Table, options: Options) -> Table:
    if table.find("lat2", "latsol2") is not None:
        table.notes.append("Argos gives two solutions for each position. The first is used.")
    classes = table.find("fix", "locquality")
    invalid = 0 if classes is None else int(is_one_of(table.columns[classes], "z").sum())
    if invalid and classes is not None and not options.where:
        table.cautions.append(
            f"Kept {counted(invalid, 'position')} of the Argos class Z, which means invalid. "
            f"Pass where='{table.names[classes]}=3|2|1|0|A|B' to leave that class out."
        )
    return table


STARKEY = Producer(
    "Starkey",
    source="The telemetry files of the Starkey Project (Rowland et al. 1997)",
    signature="id gmdate gmtime utme utmn",
    roles={"id": "id", "time": "gmdate+gmtime", "x": "utme", "y": "utmn"},
    units={"x": "m", "y": "m"},
    utc=True,
)
LOTEK_WEB = Producer(
    "Lotek, web service",
    source="The example exports of the R package collar",
    signature="devicename deviceid datetimegmt",
    roles={"id": "deviceid|devicename", "time": "datetimegmt"},
)
LOTEK_COLLAR = Producer(
    "Lotek, collar",
    source="The example exports of the R package collar",
    signature="datanumber dategmt timegmt",
    roles={"id": "file", "time": "dategmt+timegmt"},
    adjust=_read_dotted_dates,
)
VECTRONIC = Producer(
    "Vectronic",
    source="The positions of Vectronic's web API, as in the R package collar. `scts` is the time of upload",
    signature="idcollar acquisitiontime",
    roles={"id": "idcollar", "time": "acquisitiontime"},
    utc=True,
)
ARGOS_SOLUTIONS = Producer(
    "Argos",
    source="The parsed Argos files among the examples of ExMove, one for each tag",
    signature="datetime fix lat1 long1 lat2 long2",
    roles={"id": "file", "time": "datetime", "x": "long1", "y": "lat1"},
    utc=True,
    adjust=_describe_solutions,
)
ARGOS_WEB = Producer(
    "Argos",
    source="The CSV export of ArgosWeb. `Msg Date` is when a message came, and several give one position",
    signature="platformidno locdate locquality",
    roles={"id": "platformidno", "time": "locdate", "x": "longitude|long1", "y": "latitude|latsol1"},
    utc=True,
    adjust=_describe_solutions,
)
