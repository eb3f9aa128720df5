"""Small files that are easy to misread. `cases/expected.jsonl` has each right result, and the reason."""

import json
from pathlib import Path

import pandas as pd
import pytest

import trajgroup as tg

FOLDER = Path(__file__).with_name("cases")
CASES = [json.loads(line) for line in (FOLDER / "expected.jsonl").read_text().splitlines()]
ASKED = {"trajnet.txt"}  # Of the cases that allow a question, only this one is too short to decide.

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def facts(tracks, case):
    found = {
        "entities": len(tracks),
        "fixes": len(tracks.to_frame()),
        "start": tracks.start,
        "end": tracks.end,
    }
    if "eps" in case:
        found["groups"] = len(tg.Engine(tracks).structure(case["eps"]).groups())
    return found


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["file"])
def test_case(case):
    path = FOLDER / case["file"]
    options = case.get("options", {})
    if path.suffix == ".gpkg":
        pytest.importorskip("pyogrio")
    if case.get("refused"):
        with pytest.raises(tg.InputError, match="are all -1"):
            tg.read(path, **options)
        return
    if case["file"] in ASKED:
        with pytest.raises(tg.InputError) as caught:
            tg.read(path)
        options = caught.value.choices[0].options
    tracks = tg.read(path, **options)
    for name, value in facts(tracks, case).items():
        expected = case.get(name, value)
        assert value == (pd.Timestamp(expected) if isinstance(expected, str) else expected), name
    if "max_lat" in case:
        assert tracks.to_frame()["lat"].max() <= case["max_lat"]
    if case.get("warns"):
        assert any("roll over" in sentence or "swapped" in sentence for sentence in tracks.report.warnings())


@pytest.mark.parametrize(
    "name", [case["file"] for case in CASES if case["file"] not in ASKED | {"points.gpkg"}]
)
def test_the_reported_columns_give_the_same_fixes(name):
    first = tg.read(FOLDER / name)
    columns = dict(first.report.columns)
    if name == "gpx_missing_time":  # One file's tracks are its entities, and the other is one itself.
        del columns["id"]
    if name == "movebank_file_per_tag":  # With an id from the user, rows without one are empty, not hidden.
        assert tg.read(FOLDER / name, **columns).report.empty.count == 12
    assert tg.read(FOLDER / name, **columns).to_frame().equals(first.to_frame())
