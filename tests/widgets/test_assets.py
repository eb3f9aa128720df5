"""Scripts become modules that need no other file, and no import goes missing on the way."""

import base64
import re

import pytest

from trajgroup_widgets.painters import assets


@pytest.fixture
def static(tmp_path, monkeypatch):
    monkeypatch.setattr(assets, "_STATIC", tmp_path)
    (tmp_path / "symbols.js").write_text('export const a = "ε";\nexport const b = 2;\n', encoding="utf-8")
    yield tmp_path
    assets.script.cache_clear()


def test_an_import_that_spans_lines_is_kept_and_resolved(static):
    (static / "main.js").write_text('import {\n  a,\n  b as c,\n} from "./symbols.js";\n')
    found = re.match(
        r'import {\n  a,\n  b as c,\n} from "data:text/javascript;.*base64,(.*)";', assets.script("main")
    )
    assert base64.b64decode(found[1]).decode().startswith('export const a = "ε";')


@pytest.mark.parametrize("specifier", ['"./missing.js"', "'./symbols.js'", '"../symbols.js"', '"./symbols"'])
def test_an_import_that_cannot_be_resolved_is_an_error(static, specifier):
    (static / "main.js").write_text(f"import {{ a }} from {specifier};\n")
    with pytest.raises(ImportError, match=r"main\.js has a relative import"):
        assets.script("main")
