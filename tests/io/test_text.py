"""However a table is saved, it reads as the clean file does."""

import bz2
import gzip
import io
import lzma
import zipfile

import pandas as pd
import pytest

import trajgroup as tg
from trajgroup.io.formats import text as delimited
from trajgroup.io.sources import decoding

CLEAN = """id,time,x,y
Zoé,2021-03-20 10:00:00,1200.5,-3.25
Zoé,2021-03-20 11:00:00,1210.75,4
Max,2021-03-20 10:00:25,7,8.125
"""
EXPECTED = [
    ("Max", pd.Timestamp("2021-03-20 10:00:25"), 7, 8.125),
    ("Zoé", pd.Timestamp("2021-03-20 10:00:00"), 1200.5, -3.25),
    ("Zoé", pd.Timestamp("2021-03-20 11:00:00"), 1210.75, 4),
]
LINES = CLEAN.splitlines()
SEMICOLONS = CLEAN.replace(",", ";").replace(".", ",")


def quoted(separator):
    return "\n".join(separator.join(f'"{cell}"' for cell in line.split(",")) for line in LINES)


def zipped(content):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("export/herd.csv", content)
        archive.writestr("__MACOSX/export/._herd.csv", b"\0\5\26\7")
    return buffer.getvalue()


SAVED = {
    "clean": CLEAN,
    **{name: CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")},
    "accents apart": CLEAN.replace("é", "e\u0301", 1),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "no last line end": CLEAN.strip(),
    "blank lines": "\n\n" + CLEAN.replace("\n", "\n\n  \n") + ",,,\n",
    "tabs": CLEAN.replace(",", "\t"),
    "bars": CLEAN.replace(",", "|"),
    "spaces": CLEAN.replace(",", "   "),
    "spaces, commented header": "# " + CLEAN.replace(" ", "T").replace(",", " "),
    "spaces and quotes": quoted(" "),
    "quotes": quoted(","),
    "padded quotes": quoted(", "),
    "padding": CLEAN.replace(",", " , "),
    "decimal commas": SEMICOLONS,
    "thousands points": SEMICOLONS.replace(";12", ";1.2"),
    "thousands spaces": SEMICOLONS.replace(";12", ";1\u00a02"),
    "thousands commas": quoted(",").replace('"12', '"1,2'),
    "minus sign": CLEAN.replace("-3.25", "−3.25"),
    "brackets": CLEAN.replace("-3.25", "(3.25)"),
    "full-width digits": CLEAN.replace(",7,", ",\uff17,"),
    "title": "Herd 3, spring; by time and id\n\nfps,30,width,1024\n" + CLEAN,
    "excel's hint": "sep=;\n" + SEMICOLONS,
    "two header rows": "Details,,Position,\n" + CLEAN,
    "comments": "```csv\n" + CLEAN.replace("Max", "# new collar\nMax") + "```",
    "letter case and units": CLEAN.replace("id,time,x,y", "ID, Time ,X (m),Y [m]"),
    "trailing separators": CLEAN.replace("\n", ",\n"),
    "trailing separators below the header": LINES[0] + "\n" + ",\n".join(LINES[1:]) + ",",
    "empty cells left off": CLEAN.replace("x,y", "x,y,remark"),
    "row names of R": "\n".join([LINES[0], *(f"{i + 1},{line}" for i, line in enumerate(LINES[1:]))]),
    "remark on two lines": CLEAN.replace("\n", ",\n").replace("y,", "y,remark").replace("4,\n", '4,"a\nb"\n'),
    "gzip": gzip.compress(CLEAN.encode()),
    "bzip2": bz2.compress(CLEAN.encode()),
    "small bzip2 blocks": bz2.compress(CLEAN.encode(), 1),
    "xz": lzma.compress(CLEAN.encode()),
    "zip": zipped(CLEAN),
}


@pytest.mark.parametrize("way", SAVED)
def test_reads_as_the_clean_file(read, fixes, way):
    assert fixes(read(SAVED[way])) == EXPECTED


@pytest.mark.parametrize("stream", [io.StringIO(CLEAN), io.BytesIO(gzip.compress(CLEAN.encode()))])
def test_open_files(fixes, stream):
    assert fixes(tg.read(stream)) == EXPECTED


@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        ("cp1252", "Zoé"),
        *(("cp1251", name) for name in ("Зорька", "Мила", "Ия", "Лев", "Дуня", "волк", "ЛЕВ")),
        ("cp932", "さくら"),
        ("cp874", "ช้างน้อย"),
    ],
)
def test_a_code_page_is_guessed_aloud(read, encoding, name):
    content = CLEAN.replace("Zoé", name).encode(encoding)
    with pytest.warns(UserWarning, match=f"read as {encoding}.*{name}.*encoding="):
        assert read(content).ids == ["Max", name]
    assert read(content, encoding=encoding).ids == ["Max", name]


def test_one_western_byte_in_utf8(read, fixes):
    with pytest.warns(UserWarning, match="cp1252"):
        assert fixes(read(CLEAN.encode().replace("é".encode(), b"\xe9", 1))) == EXPECTED


def test_a_comma_that_could_mean_two_things(read, refusal, fixes):
    content = "id\ttime\tx\ty\na\t0\t1,234\t5,678\n"
    assert "decimal=" in refusal(content)
    assert fixes(read(content, decimal=",")) == [("a", 0, 1.234, 5.678)]
    assert fixes(read(content, decimal=".")) == [("a", 0, 1234, 5678)]
    assert fixes(read(content.replace("\t", ";"))) == [("a", 0, 1.234, 5.678)]


def test_one_column_settles_the_decimal_mark_for_the_others(read, fixes):
    assert fixes(read("id;time;x;y\na;0,5;379.635;5.014.320\n")) == [("a", 0.5, 379635, 5014320)]


def test_bad_rows_are_counted_under_their_line_numbers_across_blocks(read, monkeypatch):
    monkeypatch.setattr(decoding, "BLOCK", 5)
    monkeypatch.setattr(delimited, "_FIRST_BLOCK", 500)
    lines = ["Title", "", "id,time,x,y,remark", *(f"a,{t},{t},0,ok" for t in range(200))]
    lines[20] = 'a,17,17,0,"on\ntwo lines"'
    lines[50] = '"a,47,47,0,stray quote'
    lines[90] = "a,87,0,lost a cell"
    lines[130] = "a,127,12,7,0,gained a cell"
    lines[170] = "a,167,about 5,0,ok"
    lines[180] = "a,177,,0,ok"
    with pytest.warns(UserWarning, match="Left out"):
        report = read("\n".join(lines)).report
    assert (report.fixes, report.unreadable.count) == (195, 4)
    assert report.unreadable.first == (52, 92, 132, 172)
    assert report.empty.first == (182,)


@pytest.mark.parametrize("row", ["Total,,2418.25,8.875", ",,m,m", LINES[0], "Max,2021-03-20 12:00:00,inf,1"])
def test_a_row_that_is_no_fix_makes_no_entity(read, fixes, row):
    with pytest.warns(UserWarning, match=r"Left out 1 row .*\(row 5\)"):
        assert fixes(read(CLEAN + row + "\n")) == EXPECTED
