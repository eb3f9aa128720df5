"""Kernels in fresh processes: the cache on disk, bounds checks, and numba without its private interfaces."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import trajgroup as tg
from trajgroup._util import jit

# A kernel outside the kernels' package, as the reader and the scenes have them.
MODULES = {
    "constants": "SCALE = 10",
    "helpers": """
from trajgroup._util.jit import helper

@helper
def bonus():
    return 1
""",
    "outside": """
from constants import SCALE
from helpers import bonus
from trajgroup.kernels.geometry import dot
from trajgroup._util.jit import kernel

@kernel
def compute(values, index):
    return SCALE * values[index] + bonus() + dot((100, 0, 0), (1, 0, 0))
""",
}
SCRIPT = """
import numpy, outside
try:
    print(outside.compute(numpy.arange(5)[:3], {index}), len(outside.compute.stats.cache_hits))
except IndexError:
    print("IndexError")
"""


class Install:
    """A copy of the package with nothing compiled, beside the modules above."""

    def __init__(self, folder):
        self.folder = folder
        package = Path(tg.__file__).parent
        shutil.copytree(package, folder / "trajgroup", ignore=shutil.ignore_patterns("__pycache__"))
        for name, source in MODULES.items():
            (folder / f"{name}.py").write_text(source)

    def edit(self, name, old, new):
        path = self.folder / name
        assert old in path.read_text()
        path.write_text(path.read_text().replace(old, new))

    def run(self, index=2, **settings):
        """The kernel's result, and whether it came from the cache."""
        environment = {name: value for name, value in os.environ.items() if not name.startswith("NUMBA_")}
        command = [sys.executable, "-B", "-c", SCRIPT.format(index=index)]
        return subprocess.check_output(
            command, cwd=self.folder, env=environment | settings, text=True
        ).strip()


@pytest.fixture
def install(tmp_path):
    return Install(tmp_path)


@pytest.mark.long
def test_the_cache_serves_until_anything_that_was_compiled_in_changes(install):
    assert install.run() == "121 0"
    assert install.run() == "121 1"
    install.edit("trajgroup/kernels/geometry.py", "return a[0] * b[0] + ", "return 2 * a[0] * b[0] + ")
    assert install.run() == "221 0"
    install.edit("helpers.py", "return 1", "return 2")
    assert install.run() == "222 0"
    install.edit("constants.py", "10", "20")
    assert install.run() == "242 0"
    assert len(list(install.folder.glob("__pycache__/outside.*.nbi"))) == 1


def test_an_install_where_no_folder_is_writeable_works(install):
    """A file in the place of each folder stops even root, whom permissions would not."""
    blocked = install.folder / "__pycache__"
    blocked.touch()
    assert install.run(HOME=str(blocked), XDG_CACHE_HOME=str(blocked)).startswith("121 ")


def test_bounds_checks_catch_an_index_that_a_cached_kernel_reads(install):
    assert install.run(index=3) == "131 0"
    assert install.run(index=3, NUMBA_BOUNDSCHECK="1") == "IndexError"


def test_a_computed_index_never_counts_from_the_end_and_a_constant_does():
    def access(values, grid, index):
        grid[1, index] = values[index] + 10 * values[-1]

    values = np.arange(5)
    grid = np.zeros((2, 3), np.int64)
    options = jit._KERNEL_OPTIONS | {"boundscheck": False}
    jit.numba.njit(**options)(access)(values[2:], grid, -1)  # Both accesses stay within their allocations.
    assert grid.tolist() == [[0, 0, 41], [0, 0, 0]]
    with pytest.raises(IndexError):
        jit.numba.njit(**options | {"boundscheck": True})(access)(values[2:], grid, -1)


def test_numbas_own_compiler_serves_where_it_cannot_be_extended(monkeypatch):
    monkeypatch.delitem(sys.modules, "trajgroup._util.indexing")
    monkeypatch.setitem(sys.modules, "numba.core.compiler_machinery", None)
    assert jit._own_compiler() == {}


def test_an_option_that_numba_does_not_know_is_left_out():
    assert jit._if_supported(nogil=True, no_such_option=False) == {"nogil": True}


def test_trailing_zeros_without_numbas_own(monkeypatch):
    with monkeypatch.context() as patch:
        patch.setitem(sys.modules, "numba.cpython.unsafe.numbers", None)
        fallback = jit._fastest_trailing_zeros()
    assert fallback is not jit.trailing_zeros
    count = jit.numba.njit(lambda bits: fallback(bits))
    assert [count(bits) for bits in (1, 0b1100, ~0b111, 1 << 40)] == [0, 2, 3, 40]
