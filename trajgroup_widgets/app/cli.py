"""The ``trajgroup`` command. Each command imports what it needs, so that ``--help`` answers at once."""

from __future__ import annotations

import os
import re
import shlex
import sys
import warnings
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from trajgroup.errors import InputError, UserError
from trajgroup.version import __version__
from trajgroup_widgets.app.background_flags import background_flags, given_background
from trajgroup_widgets.app.server import USUAL_SEATS
from trajgroup_widgets.app.table_flags import OPTIONS, given_options, print_table, table_flags
from trajgroup_widgets.head_start import compile_ahead

if TYPE_CHECKING:
    from trajgroup import Engine, Trajectories
    from trajgroup.analysis.suggestion import Suggestion

Command = Callable[..., None]
Values = dict[str, Any]


def _number_or_text(text: str) -> float | str:
    """A text is left to the library, which knows the units of the tracks."""
    for kind in (int, float):
        with suppress(ValueError):
            return kind(text)
    return text


# Each argument of the Python interface with its option's type, placeholder and help.
_PARAMETERS: Values = {
    "eps": (_number_or_text, "E", "Radius of each disc, as in 25 or 0.2km: two link within twice this."),
    "alpha": (_number_or_text, "A", "Ignore breaks up to this long: a number, or 90min, 4h, 1D."),
    "m": (_number_or_text, "M", "Least number of members."),
    "delta": (_number_or_text, "D", "Least duration: a number, or 90min, 4h, 1D."),
}
_READER: Values = {
    "id": (str, "COLUMN", "Column that names the entity, several joined as study+animal, or 'file'."),
    "time": (str, "COLUMN", "Column of times, or two joined as date+time."),
    "x": (str, "COLUMN", "Column of x, easting or longitude."),
    "y": (str, "COLUMN", "Column of y, northing or latitude."),
    "z": (str, "COLUMN", "Column of heights, or 'none'."),
    "crs": (str, "CRS", "Coordinate system, such as EPSG:32611, or 'planar'."),
    "tz": (str, "ZONE", "Time zone, such as Europe/Amsterdam."),
    "max_gap": (_number_or_text, "D", "An entity is absent between fixes further apart than this."),
    "max_speed": (_number_or_text, "V", "Remove fixes that need a higher speed, such as '50 km/h'."),
    "dayfirst": (click.BOOL, "BOOL", "True if 03/04/2021 is in April, false if in March."),
    "time_unit": (str, "UNIT", "What numeric times are, such as frames, s, epoch_s or excel."),
    "decimal": (str, "MARK", "Decimal mark: '.' or ','."),
    "encoding": (str, "NAME", "Encoding of a text file, such as cp1250."),
    "sheet": (str, "NAME", "Sheet of a workbook, layer of a GeoPackage, or data frame of an R file."),
    "bodypart": (str, "NAME", "Body part that gives an animal's position in pose data."),
    "min_likelihood": (_number_or_text, "P", "Ignore DeepLabCut points below this likelihood."),
    "fps": (str, "RATE", "Frames in a second, to turn frames into seconds."),
    "scale": (str, "LENGTH", "Length of one pixel, such as '0.04 cm' or '25 px/cm'."),
    "where": (str, "COLUMN=VALUE", "Read only these rows, as in trial=2 or 'trial=2|3; arena=A'."),
}
_STOPS_FLAG = click.option(
    "--without-stops",
    type=_number_or_text,
    nargs=2,
    metavar="RADIUS DURATION",
    help="Count an entity as absent while it stays within this radius for this long, as in 50 10min.",
)
_WORTH_TELLING = 10_000_000  # bytes. A smaller table is written before anybody wonders.
_COMMA_BEFORE_UNIT = re.compile(r"(?:^|,)\s*(\d+),(\d+ ?(?![eE][\d+-])[^\W\d_]+)")
_ARGUMENT = re.compile(
    rf"(?<![^\s(])({'|'.join([*_PARAMETERS, *_READER, *OPTIONS, 'what'])})=(?=(['\"\w]|-\d|\[)?)"
)


def _flag(name: str) -> str:
    return "-m" if name == "m" else "--" + name.replace("_", "-")


def _options(table: Values, *, several: bool = False) -> Callable[[Command], Command]:
    def decorate(command: Command) -> Command:
        for name, (kind, placeholder, text) in reversed(table.items()):
            if several:
                kind = _list_of(kind, name)
                placeholder = f"{placeholder},..."
            command = click.option(_flag(name), type=kind, metavar=placeholder, help=text)(command)
        return command

    return decorate


def _list_of(convert: Callable[[str], Any], name: str) -> Callable[[str], list[Any]]:
    """Commas separate the values, unless there are semicolons to do that."""

    def split(text: str) -> list[Any]:
        if ";" in text:
            return [convert(item.strip()) for item in text.removesuffix(";").split(";")]
        if doubt := _COMMA_BEFORE_UNIT.search(text):
            whole, rest = doubt.groups()
            advice = f"For one value, write {whole}.{rest}. For two, write '{whole};{rest}'."
            if name == "eps":
                # Older versions of click drop the message of a ValueError that a type raises.
                raise click.ClickException(f"--eps {text}: is {whole},{rest} one value or two? {advice}")
            _warn(f"{_flag(name)} {text}: {whole} and {rest} are taken as two values. {advice}")
        return [convert(item.strip()) for item in text.split(",")]

    return split


def _given(options: Values, table: Values) -> Values:
    return {name: options[name] for name in table if options[name] is not None}


def _with_flags(message: object) -> str:
    """Messages name Python arguments, as in ``tz='UTC'``. Here the user types ``--tz 'UTC'``."""
    text = re.sub("^path=", "-o ", str(message)).replace("members=False", "--no-members")
    text = re.sub("^(radius|duration)=", r"--without-stops, \1 ", text)
    return _ARGUMENT.sub(lambda found: _flag(found[1]) + (" " if found[2] else ""), text)


def _with_choices(error: InputError) -> str:
    """Each choice as a line of flags that can be pasted into a shell."""
    lines = [_with_flags(error.args[0])]
    for choice in error.choices:
        flags = [f"{_flag(name)} {shlex.quote(str(value))}" for name, value in choice.options.items()]
        lines.append(f"  {' '.join(flags)}  # {choice.label}")
    return "\n".join(lines)


def _warn(message: object, *_: Any, **__: Any) -> None:
    click.echo(f"Warning: {_with_flags(message)}", err=True)


class _PlainSpoken(click.Group):
    """Reports bad input and warnings as sentences, with no traceback and no source line."""

    def invoke(self, ctx: click.Context) -> Any:
        try:
            with warnings.catch_warnings():
                warnings.showwarning = _warn
                return super().invoke(ctx)
        except InputError as error:
            raise click.ClickException(_with_choices(error)) from error
        except UserError as error:
            raise click.ClickException(_with_flags(error)) from error
        except MemoryError as error:
            raise click.ClickException("Out of memory. Use a smaller --eps or fewer tracks.") from error
        except OSError as error:
            place = f"{error.filename}: " if error.filename else ""
            raise click.ClickException(f"{place}{error.strerror or error}.") from error


@click.group(cls=_PlainSpoken)
@click.version_option(__version__, prog_name="trajgroup")
def main() -> None:
    """Find who travels with whom in tracking data."""


@main.command()
@click.argument("files", nargs=-1, metavar="[FILE]...")
@_options(_PARAMETERS)
@click.option(
    "--port",
    type=click.IntRange(0, 65535),
    metavar="N",
    help="Port to listen on; 0 for any. By default the first free one from 8866.",
)
@click.option("--no-browser", is_flag=True, help="Only print the address.")
@click.option(
    "--host",
    default="127.0.0.1",
    metavar="ADDRESS",
    help="Address to listen on. By default only this computer can connect. Others always need a token.",
)
@click.option(
    "--token",
    default="",
    envvar="TRAJGROUP_TOKEN",
    metavar="SECRET",
    help="Admit only visitors with this token. Also read from TRAJGROUP_TOKEN.",
)
@click.option(
    "--public-url",
    default="",
    metavar="URL",
    help="The address of the dashboard on a proxy, such as https://example.org/groups/. "
    "Its path is the prefix of all routes. Visitors always need a token.",
)
@click.option(
    "--max-visitors",
    type=click.IntRange(min=1),
    default=USUAL_SEATS,
    show_default=True,
    metavar="N",
    help="How many pages may be open at once. Further visitors are asked to wait.",
)
@background_flags
@_STOPS_FLAG
@_options(_READER)
def app(
    files: tuple[str, ...],
    port: int | None,
    no_browser: bool,
    host: str,
    token: str,
    public_url: str,
    max_visitors: int,
    **options: Any,
) -> None:
    """Open the dashboard. Without FILE it shows a generated flock."""
    from trajgroup_widgets.app.server.address import Address

    address = Address(host, port, token, public_url)
    if "-" in files:
        raise UserError("The dashboard cannot read standard input. Save it as a file first.")
    compile_ahead()
    read_options = _given(options, _READER)
    parameters = _given(options, _PARAMETERS)
    tracks = None
    if files or read_options or parameters or options["background"] is not None or options["without_stops"]:
        tracks = _load(files, options)
        _check(parameters, tracks)
    if stops := options["without_stops"]:
        parameters["stops"] = dict(zip(("radius", "duration"), stops, strict=True))
    if background := given_background(options, tracks):
        parameters["background"] = background

    # jsonschema would build this grammar of web addresses on import, which is half of the server's start.
    sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]
    from trajgroup_widgets.app.server import visit
    from trajgroup_widgets.app.server.running import serve

    environment = visit.environment(list(files), read_options, parameters)
    seats = {"Seats": {"most": max_visitors}}
    serve(visit.CELL, address, environment, browser=not no_browser, overrides=seats)


@main.command()
@click.argument("files", nargs=-1, required=True, metavar="FILE...")
@_options(_PARAMETERS)
@click.option(
    "-o",
    "output",
    default="-",
    metavar="OUT",
    help="A .csv, .parquet, .xlsx, .geojson or .graphml file. By default CSV on standard output.",
)
@table_flags
@_STOPS_FLAG
@_options(_READER)
def groups(files: tuple[str, ...], output: str, what: str, no_members: bool, **options: Any) -> None:
    """Write the table of maximal groups, or another table about them.

    With --eps the defaults are --alpha 0 -m 2 --delta 0. Without it, all that is not given is suggested
    from the data. A FILE of - is standard input.
    """
    from trajgroup import Engine
    from trajgroup._util.progress import reporting
    from trajgroup.export.writer import Export, check_export

    engine = Engine(_load(files, options))
    tracks = engine.tracks
    given = _given(options, _PARAMETERS)
    _check(given, tracks)
    if output != "-":
        _check_output(output, files)
    suffix = check_export("table.csv" if output == "-" else output, what, tracks.space.geographic)
    table_options = given_options(what, options)
    for name, text in table_options.items():
        table_options[name] = (_list_of(_number_or_text, name) if name == "lags" else _number_or_text)(text)
        for value in table_options[name] if name == "lags" else [table_options[name]]:
            tracks.clock.length(value, name)
    chosen = ({"alpha": 0, "m": 2, "delta": 0} if "eps" in given else _suggest(engine, given)) | given
    found = engine.structure(chosen["eps"], chosen["alpha"]).groups(chosen["m"], chosen["delta"])
    with reporting(None) as report:
        export = Export(found.core, what, suffix, members=not no_members, report=report, **table_options)
        if export.size() >= _WORTH_TELLING:
            click.echo(_with_flags(f"Writing {export.describe()}. A longer --delta gives less."), err=True)
        if output == "-":
            print_table(export)
        else:
            export.write(output)


@main.command()
@click.argument("files", nargs=-1, metavar="[FILE]...")
@click.option("-o", "output", required=True, metavar="OUT", help="The page to write.")
@_options(_PARAMETERS, several=True)
@background_flags
@_STOPS_FLAG
@_options(_READER)
def html(files: tuple[str, ...], output: str, **options: Any) -> None:
    """Write a page that works without Python or a network.

    Its sliders step through the values given, as in --eps 1,2,3, or through values suggested from the data.
    Values with decimal commas are separated by semicolons, as in --eps '1,5;2,5'.
    Without FILE it shows a generated flock.
    """
    from trajgroup import Engine

    _check_output(output, files)
    engine = Engine(_load(files, options))
    given = _given(options, _PARAMETERS)
    for name, values in given.items():
        for value in values:
            _check({name: value}, engine.tracks)
    background = given_background(options, engine.tracks)
    if background and "tiles" in background:
        raise UserError("A page works without a network, so it takes no tiles. Give an image or an outline.")

    if "eps" not in given and engine.suggest().caution:
        click.echo(engine.suggest().caution, err=True)

    from trajgroup_widgets.standalone import export_html

    export_html(engine, output, background=background, **given)


def _load(files: tuple[str, ...], options: Values) -> Trajectories:
    import trajgroup
    from trajgroup.report import counted

    read_options = _given(options, _READER)
    if files:
        sources = [sys.stdin.buffer if file == "-" else file for file in files]
        tracks = trajgroup.read(sources[0] if len(sources) == 1 else sources, **read_options)
    elif read_options:
        raise UserError(f"{_flag(next(iter(read_options)))} says how to read a FILE, and none was given.")
    else:
        tracks = trajgroup.datasets.flock()
    if options["without_stops"]:
        tracks = tracks.without_stops(*options["without_stops"])
        report = tracks.report
        left = f"{counted(report.fixes, 'fix', 'fixes')} of {counted(report.entities, 'entity', 'entities')}"
        click.echo(f"Without the stops {report.stop_rule}, {left} are left.", err=True)
    return tracks


def _check(parameters: Values, tracks: Trajectories) -> None:
    """Refuse a bad parameter before any long work."""
    from trajgroup._util.parameters import check_count, check_eps

    check_eps(parameters.get("eps", 0), tracks.space.unit)
    check_count(parameters.get("m", 1), "m")
    for name in ("alpha", "delta"):
        tracks.clock.length(parameters.get(name, 0), name)


def _check_output(output: str, files: tuple[str, ...]) -> None:
    path = Path(output).expanduser()
    if not path.parent.is_dir():
        raise UserError(f"-o {output}: there is no folder {path.parent}.")
    if path.exists() and any(os.path.exists(file) and path.samefile(file) for file in files):
        raise UserError(f"-o {output} would replace the input. Choose another name.")


def _suggest(engine: Engine, given: Values) -> Values:
    """The suggestion for what was not given, announced as options that repeat the run."""
    suggestion = engine.suggest()
    names = [name for name in _PARAMETERS if name not in given]
    lines = [
        f"No --eps was given, so these were suggested: {_as_flags(suggestion, names)}",
        suggestion.reason,
    ]
    if suggestion.caution:  # The reason begins with it.
        lines.reverse()
    for other in suggestion.alternatives:
        kind = "closer" if other.eps < suggestion.eps else "looser"
        lines.append(f"For the {kind} company: {_as_flags(other, names)}")
    click.echo("\n".join(lines), err=True)
    if given:
        click.echo(f"Your {' and '.join(map(_flag, given))} took the place of the suggestion.", err=True)
    return {name: getattr(suggestion, name) for name in names}


def _as_flags(suggestion: Suggestion, names: list[str]) -> str:
    values = (getattr(suggestion, name) for name in names)
    numbers = (value.total_seconds() if hasattr(value, "total_seconds") else value for value in values)
    flags = (f"{_flag(name)} {number}" for name, number in zip(names, numbers, strict=True))
    return " ".join(flag.removesuffix(".0") for flag in flags)
