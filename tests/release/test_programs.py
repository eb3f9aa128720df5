"""The Python in the released manual and notebooks still runs. It is read from the repository's history."""

import subprocess
from pathlib import Path

import pytest

import manual

ROOT = Path(__file__).parents[2]
RELEASE = "738d6ef"
DOCUMENTS = [
    "README.md",
    "docs/analysis.md",
    "docs/api.md",
    "docs/definitions.md",
    "docs/deployment.md",
    "docs/input.md",
    "docs/teaching.md",
    "notebooks/01-quick-start.ipynb",
    "notebooks/02-lesson.ipynb",
    "notebooks/03-your-own-data.ipynb",
    "notebooks/04-flocking.ipynb",
    "notebooks/05-custom-dashboard.ipynb",
]


def released_text(path):
    shown = subprocess.run(
        ["git", "show", f"{RELEASE}:{path}"], cwd=ROOT, capture_output=True, encoding="utf-8"
    )
    if shown.returncode != 0:
        pytest.fail(
            f"Cannot read {path} of the release {RELEASE}: {shown.stderr.strip()}\n"
            "This test needs a clone with its history. In a shallow one, run `git fetch --unshallow`.",
            pytrace=False,
        )
    return shown.stdout


@pytest.mark.parametrize("path", DOCUMENTS)
@pytest.mark.long
def test_released_python_runs(path, kernel, tmp_path):
    text = released_text(path)
    cells = (
        manual.notebook_cells(text) if path.endswith(".ipynb") else manual.page_cells(text, commands=False)
    )
    assert cells
    kernel.run(cells, tmp_path)
