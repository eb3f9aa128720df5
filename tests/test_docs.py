"""Every notebook and every snippet of the manual runs, starting in an empty folder."""

from pathlib import Path

import nbformat
import pytest

import manual

ROOT = Path(__file__).parents[1]
NOTEBOOKS = sorted(ROOT.glob("notebooks/*.ipynb"))
PAGES = [
    page
    for page in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
    if manual.page_cells(page.read_text("utf-8"))
]


@pytest.mark.long
@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.name)
def test_notebook_runs(path, kernel, tmp_path):
    nbformat.validate(nbformat.read(path, as_version=4))
    kernel.run(manual.notebook_cells(path.read_text("utf-8")), tmp_path)


@pytest.mark.long
@pytest.mark.parametrize("path", PAGES, ids=lambda path: path.name)
def test_page_runs(path, kernel, tmp_path):
    kernel.run(manual.page_cells(path.read_text("utf-8")), tmp_path)


def test_a_broken_command_fails_its_page_after_the_blocks_before_it_ran(kernel, tmp_path):
    page = """
        ```python
        name = "first"
        ```
        ```text
        trajgroup groups not run
        ```
        ```python
        open(name, "w").close()
        ```
        ```console
        $ trajgroup app
        $ trajgroup groups first \\
            --no-such-flag | cat
        ```
    """
    with pytest.raises(manual.CellError, match="No such option"):
        kernel.run(manual.page_cells(page), tmp_path)
    assert (tmp_path / "first").exists()


def test_a_page_cannot_use_what_the_page_before_it_defined(kernel, tmp_path):
    kernel.run(["name = 1"], tmp_path)
    with pytest.raises(manual.CellError, match="NameError"):
        kernel.run(["name"], tmp_path)


def test_a_result_that_cannot_be_displayed_fails_its_page(kernel, tmp_path):
    with pytest.raises(manual.CellError, match="ZeroDivisionError"):
        kernel.run(["class Broken:\n    def _repr_html_(self): 1 / 0\nBroken()"], tmp_path)
