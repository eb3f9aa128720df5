"""Saved figures say which data they show, and find a font for the ids or warn."""

from xml.etree import ElementTree

import numpy as np
import pytest
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen
from matplotlib import font_manager, get_data_path
from matplotlib.backends.backend_agg import FigureCanvasAgg

import trajgroup as tg
from trajgroup_widgets import explore
from trajgroup_widgets.painters.figures import fonts

IDS = ["花子", "太郎"]


def texts_of(figure):
    return " ".join(text.get_text() for text in figure.texts)


def write_font(path, characters):
    """A font that draws a triangle for each of some characters."""
    pen = TTGlyphPen(None)
    pen.moveTo((0, 0))
    pen.lineTo((500, 800))
    pen.lineTo((1000, 0))
    pen.closePath()
    builder = FontBuilder(1000)
    builder.setupGlyphOrder([".notdef", "triangle"])
    builder.setupCharacterMap(dict.fromkeys(map(ord, characters), "triangle"))
    builder.setupGlyf({".notdef": TTGlyphPen(None).glyph(), "triangle": pen.glyph()})
    builder.setupHorizontalMetrics(dict.fromkeys([".notdef", "triangle"], (1000, 0)))
    builder.setupHorizontalHeader(ascent=800, descent=-200)
    builder.setupNameTable({"familyName": "Triangles", "styleName": "Regular", "psName": "Triangles"})
    builder.setupOS2()
    builder.setupPost()
    builder.save(path)


@pytest.fixture
def installed(monkeypatch):
    """The paths of the system's fonts: none at first, whatever this machine has."""
    paths = []
    manager = font_manager.fontManager
    own = [font for font in manager.ttflist if font.fname.startswith(get_data_path())]
    monkeypatch.setattr(manager, "ttflist", own)
    monkeypatch.setattr(font_manager, "findSystemFonts", lambda: paths)
    fonts.find_fonts.cache_clear()
    yield paths
    fonts.find_fonts.cache_clear()


@pytest.fixture
def pair():
    positions = np.arange(20.0).reshape(5, 2, 2)
    explorer = explore(tg.Trajectories.from_arrays(positions, ids=IDS), eps=3)
    yield explorer
    explorer.close()


@pytest.mark.filterwarnings("error::UserWarning")
def test_an_installed_font_is_found_for_the_ids(pair, installed, tmp_path):
    write_font(tmp_path / "triangles.ttf", "".join(IDS))
    (tmp_path / "broken.ttf").write_bytes(b"not a font")
    installed += [str(tmp_path / "triangles.ttf"), str(tmp_path / "broken.ttf")]
    FigureCanvasAgg(pair.figure()).draw()  # Matplotlib would warn of a missing glyph.
    pair.views["reeb"].save(tmp_path / "reeb.pdf")
    assert b"Triangles" in (tmp_path / "reeb.pdf").read_bytes()


def test_without_such_a_font_there_is_one_warning(pair, installed, tmp_path, press, monkeypatch):
    with pytest.warns(UserWarning, match="No installed font has the characters 太 子 花 郎,") as caught:
        pair.views["reeb"].save(tmp_path / "reeb.png")
    assert len(caught) == 1
    with pytest.warns(UserWarning, match="No installed font"):
        pair.views["reeb"].save(tmp_path / "reeb.svg")
    assert IDS[0] in "".join(ElementTree.parse(tmp_path / "reeb.svg").getroot().itertext())

    files = {}
    monkeypatch.setattr(pair.side, "download", files.__setitem__)
    pair.side.show_tab("export")
    with pytest.warns(UserWarning, match="No installed font"):
        press(pair.side, "figure", figure="reeb", figure_format="png")
    assert "No installed font" in pair.status.value
    assert list(files) == ["reeb.png"]


@pytest.mark.filterwarnings("error::UserWarning")
def test_showing_the_explorer_warns_of_no_font(pair, installed):
    assert "image/png" in pair._repr_mimebundle_()


def test_a_figure_says_when_it_is_narrowed_or_zoomed(herd):
    whole = texts_of(herd.views["reeb"].figure())
    assert "4 entities, 26 Mar 2021 00:00 to 30 Mar 2021 00:00." in whole
    assert "Narrowed" not in whole
    assert "Zoomed" not in whole
    herd.state.load(herd.state.source.narrow(ids=["Åse", "=1+1"], start="2021-03-27"), eps=10)
    herd.state.window = "2021-03-28", "2021-03-29"
    part = texts_of(herd.figure())
    assert "Narrowed to 2 entities, 27 Mar 2021 00:00 to 30 Mar 2021 00:00." in part
    assert "Zoomed to 28 Mar 2021 00:00 to 29 Mar 2021 00:00." in part
