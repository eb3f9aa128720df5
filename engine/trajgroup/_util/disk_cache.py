"""Compiled kernels on disk, under names that change whenever their machine code could.

numba checks only the file that defines a kernel. It does not notice a change to a helper, a constant or a
named tuple in another file, although all three are compiled in. So a fingerprint of those goes into the
function's qualified name, from which numba makes the names of its cache files. Files of another version are
then never opened, which matters because they may refer to classes that no longer exist.
"""

from __future__ import annotations

import gc
import hashlib
import numbers
import re
from collections.abc import Callable, Iterator
from contextlib import ExitStack, suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba
import numpy as np
from numba.extending import is_jitted

_FINGERPRINT_DIGITS = 12
_LONGEST_WAIT = 20  # seconds. The other process may have been suspended.


def compile_cached(function: Callable[..., Any], options: dict[str, Any]) -> Any:
    """``numba.njit(cache=True)`` under the function's fingerprint. Removes its files of other versions."""
    name = function.__qualname__
    current = _fingerprint(function)
    function.__qualname__ = f"{name}_{current}"
    compiled = numba.njit(cache=True, **options)(function)
    module = Path(function.__code__.co_filename).stem
    folder = Path(compiled.stats.cache_path)
    with suppress(OSError):
        _remove_other_versions(folder, f"{module}.{name}", current)
    compiled.compile = _one_at_a_time(compiled.compile, folder / f"{module}.{name}.lock")
    return compiled


def _one_at_a_time(compile_or_load: Callable[[Any], Any], lock: Path) -> Callable[[Any], Any]:
    """A process that needs a kernel which another is compiling waits, and then finds it on disk."""

    def guarded(signature: Any) -> Any:
        from filelock import FileLock

        with ExitStack() as stack:
            with suppress(OSError, NotImplementedError):  # Without the lock, work is only done twice.
                stack.enter_context(FileLock(lock, timeout=_LONGEST_WAIT))
            if gc.isenabled():  # Collecting the compiler's many objects costs a tenth of its time.
                gc.disable()
                stack.callback(gc.enable)
            return compile_or_load(signature)

    return guarded


def _fingerprint(function: Callable[..., Any]) -> str:
    """A hash of the sources in `kernels/`, and of whatever else the function's module can compile in."""
    digest = hashlib.sha256(_package_digest())
    for ingredient in _ingredients(function, set()):
        digest.update(ingredient)
    return digest.hexdigest()[:_FINGERPRINT_DIGITS]


@cache
def _package_digest() -> bytes:
    here = Path(__file__).parent
    sources = [here / "jit.py", here / "indexing.py", *sorted((here.parent / "kernels").rglob("*.py"))]
    return hashlib.sha256(b"".join(path.read_bytes() for path in sources)).digest()


def _ingredients(function: Any, seen: set[str]) -> Iterator[bytes]:
    """The source of a function's module, its constants and named tuples, and the same for its helpers."""
    path = function.__code__.co_filename
    if path in seen:
        return
    seen.add(path)
    yield Path(path).read_bytes()
    for name, value in list(function.__globals__.items()):
        if is_jitted(value):
            yield from _ingredients(value.py_func, seen)
        elif isinstance(value, type) and hasattr(value, "_fields"):
            yield f"{name}{value._fields}".encode()
        elif isinstance(value, np.ndarray) and not value.dtype.hasobject:
            yield name.encode() + value.tobytes()
        elif _is_numeric(value):
            yield f"{name}={value!r}".encode()


def _is_numeric(value: Any) -> bool:
    if isinstance(value, tuple):
        return all(map(_is_numeric, value))
    return isinstance(value, numbers.Number)


def _remove_other_versions(folder: Path, stem: str, current: str) -> None:
    """numba names a kernel's files ``module.function-line.….nbi`` and ``.nbc``."""
    any_version = re.compile(rf"{re.escape(stem)}(_[0-9a-f]{{{_FINGERPRINT_DIGITS}}})?-\d+\..*\.nb[ic]")
    for path in folder.glob(f"{stem}*"):
        if any_version.fullmatch(path.name) and current not in path.name:
            path.unlink(missing_ok=True)
