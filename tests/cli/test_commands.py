"""The three commands, as typed."""

import inspect
import io
import json
import re
import shlex
import socket
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest
from click.testing import CliRunner

import hosts
import trajgroup as tg
from trajgroup.export.tables import CONTENTS
from trajgroup_widgets.app.cli import main
from trajgroup_widgets.app.server import visit

pytestmark = pytest.mark.filterwarnings("always")


@pytest.fixture(autouse=True)
def herd(tmp_path, monkeypatch):
    """Ann and Bé walk 1 apart for 20 hours. Cy walks 1 beyond Bé for the first 5, and then vanishes."""
    monkeypatch.chdir(tmp_path)
    rows = [
        (name, f"2021-03-20T{hour:02}:00", 10 * hour, y)
        for name, y, hours in [("Ann", 0, 20), ("Bé", 1, 20), ("Cy", 2, 5), ("Di", 500, 20)]
        for hour in range(hours + 1)
    ]
    frame = pd.DataFrame(rows, columns=["id", "time", "x", "y"])
    frame.to_csv("herd.csv", index=False)
    return frame


@pytest.fixture
def served(monkeypatch):
    """What ``trajgroup app`` would have served."""
    calls = []
    monkeypatch.setattr(
        "trajgroup_widgets.app.server.running.serve",
        lambda *a, browser, overrides: calls.append((*a, browser)),
    )
    return calls


def run(line):
    return CliRunner().invoke(main, line, catch_exceptions=False)


def sizes(result):
    assert result.exit_code == 0, result.stderr
    return sorted(pd.read_csv(io.StringIO(result.stdout))["size"])


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ("--eps 1", [2, 3]),
        ("--eps 0.1", []),
        ("--eps 1 -m 3", [3]),
        ("--eps 1 --delta 6h", [2]),
        ("--eps 1 --delta 21600", [2]),
        ("--eps 0,5 --delta 5h30", [2]),
        ("--eps 60cm --scale '1 m' --max-gap '1 week' --max-speed '0,5 km/h' -m 3", [3]),
    ],
)
def test_groups_prints_csv_and_nothing_else(options, expected):
    result = run(f"groups herd.csv {options}")
    assert sizes(result) == expected
    assert result.stderr == ""


@pytest.mark.parametrize(
    ("option", "values", "warns"),
    [
        ("--eps 1,500", [1, 500], False),
        ("--eps 1,5e1", [1, 50], False),
        ("--eps '1,5;2 m'", ["1,5", "2 m"], False),
        ("--eps 1m,2ft", ["1m", "2ft"], False),
        ("--delta 1h30,2h", ["1h30", "2h"], False),
        ("--delta 0,5h", [0, "5h"], True),
        ("--delta '0,5h;'", ["0,5h"], False),
    ],
)
def test_commas_separate_values_unless_semicolons_do(monkeypatch, option, values, warns):
    given = {}
    monkeypatch.setattr("trajgroup_widgets.standalone.export_html", lambda *_, **lists: given.update(lists))
    result = run(f"html herd.csv --scale '1 m' -o out.html {option}")
    assert given == {"background": None, option.split()[0][2:]: values}
    assert ("write 0.5h" in result.stderr) == warns


@pytest.mark.parametrize(
    ("line", "question"),
    [
        ("groups herd.csv --eps 1,500", "--eps '1,500': do you mean 1500 or 1.5?"),
        ("html herd.csv -o out.html --eps 0,2km", "is 0,2km one value or two?"),
        ("groups herd.csv --eps 2km", "--scale '1 m' for metres"),
        ("groups herd.csv --what leadership", "--what leadership needs --max-delay"),
        ("groups herd.csv --what leadership --max-delay soon", "--max-delay 'soon' is not a duration"),
        ("groups herd.csv --what crowds", "--what 'crowds': choose from groups"),
        ("groups herd.csv --step 1h", "--step has no meaning for --what groups"),
        ("groups herd.csv --without-stops 5 soon", "--without-stops, duration 'soon' is not a duration"),
        ("app --public-url /groups/", "give the whole address"),
    ],
)
def test_what_is_unclear_is_asked_about(line, question):
    result = run(line)
    assert result.exit_code != 0
    assert question in result.stderr


def test_the_cap_and_the_prefix_reach_the_server(monkeypatch):
    seen = []
    monkeypatch.setattr(
        "trajgroup_widgets.app.server.running.serve",
        lambda cell, address, environment, browser, overrides: seen.extend([address.prefix, overrides]),
    )
    run("app --public-url https://a.invalid/b --max-visitors 3")
    assert seen == ["/b/", {"Seats": {"most": 3}}]


@pytest.mark.parametrize(
    ("flags", "what", "options"),
    [
        ("--no-members", "groups", {"members": False}),
        ("--step 2h", "measures", {"step": "2h"}),
        ("--max-delay 3h", "leadership", {"max_delay": "3h"}),
        ("--lags 3600,8h", "lagged_association", {"lags": [3600, "8h"]}),
        ("--every 5h", "by_individual", {"every": "5h"}),
    ],
)
def test_other_tables_are_those_of_the_library(flags, what, options):
    tg.Engine(tg.read("herd.csv")).structure(1).groups().export("expected.csv", what, **options)
    assert (
        run(f"groups herd.csv --eps 1 --what {what} {flags}").stdout_bytes
        == Path("expected.csv").read_bytes()
    )


def test_the_help_names_every_table_and_its_options():
    words = set(re.findall(r"[\w-]+", run("groups --help").stdout))
    options = {name for content in CONTENTS.values() for name in content.required + content.optional}
    assert {*CONTENTS, *(f"--{name.replace('_', '-')}" for name in options)} <= words


def test_a_large_table_s_size_is_told_first_with_the_way_to_less(monkeypatch):
    monkeypatch.setattr("trajgroup_widgets.app.cli._WORTH_TELLING", 100)
    rows = [(f"{k:0>40}", time, k, 0) for k in range(5) for time in (0, 1)]
    pd.DataFrame(rows, columns=["id", "time", "x", "y"]).to_csv("long.csv", index=False)
    told = run("groups long.csv --eps 1 --crs planar -o out.csv").stderr
    assert re.match(r"Writing 1 row, about \d+ bytes \(\d+ bytes with --no-members\)", told)


def test_every_command_leaves_out_stops(herd, served, monkeypatch):
    herd.assign(x=herd["x"].clip(lower=50)).to_csv("herd.csv", index=False)  # Cy now only stands.
    flags = "herd.csv --eps 1 --without-stops 2 3h"
    result = run(f"groups {flags}")
    assert sizes(result) == [2]
    assert "within 2 for 3 h or more, 48 fixes of 3 entities are left" in result.stderr
    engines = []
    monkeypatch.setattr(
        "trajgroup_widgets.standalone.export_html", lambda engine, *_, **__: engines.append(engine)
    )
    run(f"html {flags} -o out.html")
    assert "Cy" not in engines[0].tracks.ids
    run(f"app {flags}")
    assert json.loads(served[0][2][visit.SETTINGS])["parameters"]["stops"] == {"radius": 2, "duration": "3h"}


def test_alpha_bridges_a_break(herd):
    herd.loc[(herd.id == "Ann") & (herd.x == 100), "y"] = -50
    herd.to_csv("break.csv", index=False)
    assert sizes(run("groups break.csv --eps 1")) == [2, 2, 3]
    assert sizes(run("groups break.csv --eps 1 --alpha 3h")) == [2, 3]


def test_a_file_gets_what_standard_output_would():
    assert run("groups herd.csv --eps 1 -o out.csv").output == ""
    assert Path("out.csv").read_bytes() == run("groups herd.csv --eps 1").stdout_bytes
    assert "Bé" in Path("out.csv").read_text("utf-8")


def test_several_files_and_named_columns(herd):
    herd.columns = ["p", "q", "r", "s"]
    herd[:30].to_csv("one.csv", index=False)
    herd[30:].to_csv("two.csv", index=False)
    assert sizes(run("groups one.csv two.csv --eps 1 --id p --time q --x r --y s --max-gap 2h")) == [2, 3]


@pytest.mark.parametrize("command", ["app", "groups", "html"])
def test_every_option_of_the_reader_has_a_flag(command):
    wanted = set(inspect.signature(tg.read).parameters) - {"source", "progress"}
    assert wanted <= {option.name for option in main.commands[command].params}


@pytest.mark.parametrize("given", ["", "-m 3 --delta 1h"])
def test_suggested_parameters_are_stated_so_that_the_run_can_be_repeated(given):
    result = run(f"groups herd.csv {given}")
    assert sizes(result)
    assert tg.Engine(tg.read("herd.csv")).suggest().reason in result.stderr
    flags = re.search("suggested: (.*)", result.stderr)[1]
    assert ("-m" in flags) == (not given)
    assert run(f"groups herd.csv {flags} {given}").stdout == result.stdout


def test_a_warning_is_a_sentence_on_standard_error():
    with open("herd.csv", "a") as file:
        file.write("Ann,2021-03-20T21:00,,\n")
    result = run("groups herd.csv --eps 1")
    assert sizes(result) == [2, 3]
    assert re.fullmatch(r"Warning: Left out 1 row [^\n]*\.\n", result.stderr)


@pytest.mark.parametrize("command", ["groups", "app", "html -o out.html"])
@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("absent.csv", "absent.csv"),
        ("herd.csv --id name", "name"),
        ("herd.csv --tz Mars", "--tz 'Mars'"),
        ("herd.csv --eps -1", "--eps -1"),
        ("herd.csv --eps nan", "--eps nan"),
        ("herd.csv --eps wide", "wide"),
        ("herd.csv -m 0", "-m 0"),
        ("herd.csv --alpha soon", "--alpha 'soon'"),
        ("herd.csv --delta -2", "--delta -2"),
    ],
)
def test_bad_input_gives_one_message(command, arguments, cause, served):
    result = run(f"{command} {arguments}")
    assert result.exit_code != 0
    assert result.stdout == ""
    assert result.stderr.count("Error: ") == 1
    assert cause in result.stderr.splitlines()[-1]
    assert not served


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("groups herd.csv -o out.doc", ".parquet"),
        ("groups herd.csv -o absent/out.csv", "no folder absent"),
        ("groups herd.csv -o ./herd.csv", "would replace the input"),
        ("html herd.csv -o herd.csv", "would replace the input"),
        ("html herd.csv -o out.html --eps 1,,2", "--eps"),
        ("app --tz UTC", "--tz says how to read a FILE"),
        ("app --delta 4h", "a plain number"),
    ],
)
def test_a_pointless_request_is_refused(line, cause, served):
    result = run(line)
    assert result.exit_code != 0
    assert cause in result.stderr


def test_app_passes_on_only_what_was_given(served, monkeypatch):
    monkeypatch.setenv("TRAJGROUP_TOKEN", "secret")
    assert run("app herd.csv --eps 2 --alpha 4h --tz UTC --port 1234").exit_code == 0
    [(_, address, environment, browser)] = served
    assert (address.host, address.port, address.token, browser) == ("127.0.0.1", 1234, "secret", True)
    assert json.loads(environment[visit.SETTINGS]) == {
        "files": [str(Path.cwd() / "herd.csv")],
        "read_options": {"tz": "UTC"},
        "parameters": {"eps": 2, "alpha": "4h"},
        "folder": str(Path.cwd()),
    }


def test_app_names_a_port_that_is_in_use():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        result = run(f"app --no-browser --port {port}")
    assert result.exit_code == 1
    assert f"Port {port} is in use" in result.stderr


def test_html_writes_the_page_for_the_given_values():
    for name, values in [("few", "1"), ("more", "0.1,1,300")]:
        result = run(f"html herd.csv -o {name}.html --eps {values} --alpha 0 -m 2,3 --delta 0,6h")
        assert result.exit_code == 0, result.stderr
    few, more = (Path(name).read_text("utf-8") for name in ("few.html", "more.html"))
    assert "<script" in few
    assert len(more) > len(few)


def test_a_closed_pipe_is_quiet_and_no_widget_library_is_imported():
    command = [sys.executable, "-X", "importtime", *hosts.COMMAND[1:], "groups", "herd.csv", "--eps", "1"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        process.stdout.close()
        lines = process.stderr.read().splitlines()
    assert process.returncode == 0
    assert [line for line in lines if not line.startswith("import time:")] == []
    imported = {line.split("|")[-1].strip() for line in lines}
    assert "pandas" in imported
    assert not imported & {"anywidget", "bqplot", "ipywidgets", "IPython", "traitlets", "voila"}


@pytest.mark.parametrize(("flag", "answer"), [("--help", "groups"), ("--version", tg.__version__)])
def test_help_and_version_import_nothing_heavy(flag, answer):
    command = [sys.executable, "-X", "importtime", *hosts.COMMAND[1:], flag]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert answer in done.stdout
    assert "click" in done.stderr
    assert "numpy" not in done.stderr


def test_standard_input():
    piped = CliRunner().invoke(main, "groups - --eps 1", input=Path("herd.csv").read_bytes())
    assert sizes(piped) == [2, 3]
    assert "cannot read standard input" in run("app -").stderr


def test_a_bad_output_is_named_by_its_flag():
    assert "Error: -o 'out.txt': to write groups" in run("groups herd.csv --eps 1 -o out.txt").stderr


def test_choices_are_flags_that_work(tmp_path):
    path = tmp_path / "fish.csv"
    rows = [f"{fish},{frame},{frame + 1},{frame},{5 * fish}\n" for fish in (1, 2) for frame in range(51)]
    path.write_text("id,start time,end time,x,y\n" + "".join(rows))
    command = ["groups", str(path), "--eps", "0.1", "--fps", "25"]
    refused = CliRunner().invoke(main, [*command, "--scale", "0.04 cm"])
    lines = refused.stderr.splitlines()
    assert "=" not in refused.stderr
    assert lines[1].startswith("  --fps 25 --scale '0.04 cm' --time 'start time'  # start time: 2 entities")
    answered = CliRunner().invoke(main, [*command, *shlex.split(lines[1], comments=True), "--delta", "2s"])
    assert answered.stdout.splitlines()[1].split(",")[1:5] == ["0.0", "2.0", "2.0", "2"]
