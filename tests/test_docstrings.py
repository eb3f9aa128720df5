"""Every example in a docstring gives the output that it shows, starting in an empty folder."""

import builtins
import doctest
import importlib
from pathlib import Path

import pytest

import trajgroup
import trajgroup_widgets


def modules_with_examples():
    for package in (trajgroup, trajgroup_widgets):
        folder = Path(package.__file__).parent
        for path in sorted(folder.rglob("*.py")):
            if ">>> " in path.read_text("utf-8"):
                parts = path.relative_to(folder.parent).with_suffix("").parts
                yield ".".join(parts).removesuffix(".__init__")


@pytest.mark.parametrize("name", list(modules_with_examples()))
def test_examples_run(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    # doctest leaves a `_` among the builtins, and IPython then stops setting its own.
    monkeypatch.setattr(builtins, "_", None, raising=False)
    flags = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
    results = doctest.testmod(importlib.import_module(name), optionflags=flags, verbose=False)
    assert results.attempted > 0
    assert results.failed == 0
