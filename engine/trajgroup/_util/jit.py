"""How kernels are compiled and cached. Each private interface of numba is reached from here, or done without.

A kernel must not allocate. It fills arrays that its caller made.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np

from trajgroup._util import disk_cache

F = TypeVar("F", bound=Callable[..., Any])

signed: Any = np.int64


def _if_supported(**options: bool) -> dict[str, Any]:
    """Those of some undocumented options that this numba knows. Without them kernels are only slower."""
    try:
        from numba.core.cpu import CPUTargetOptions
    except ImportError:
        return {}
    return {name: value for name, value in options.items() if hasattr(CPUTargetOptions, name)}


def _own_compiler() -> dict[str, Any]:
    """The option that makes indices quicker, if this numba can be extended so."""
    try:
        from trajgroup._util.indexing import Compiler
    except ImportError:
        return {}
    return {"pipeline_class": Compiler}


# Without numba's runtime (`_nrt`) a kernel cannot allocate, and in return it keeps no reference counts, which
# otherwise cost more than the work of a small helper that takes a tuple of arrays.
_KERNEL_OPTIONS: dict[str, Any] = {
    "nogil": True,
    "error_model": "numpy",
    **_if_supported(_nrt=False, no_cfunc_wrapper=True),
    **_own_compiler(),
}
_SUBROUTINE_OPTIONS = _KERNEL_OPTIONS | _if_supported(no_cpython_wrapper=True)
_HELPER_OPTIONS = _SUBROUTINE_OPTIONS | _if_supported(forceinline=True)


def kernel(function: F) -> F:
    """Compile a function that Python calls. It releases the GIL, and is cached on disk where possible."""
    uncached = numba.njit(**_KERNEL_OPTIONS)
    if getattr(numba.config, "BOUNDSCHECK", False):  # numba would load cached code that has no checks.
        return cast(F, uncached(function))
    try:
        return cast(F, disk_cache.compile_cached(function, _KERNEL_OPTIONS))
    except (RuntimeError, OSError):  # No folder is writeable, or the sources cannot be read.
        return cast(F, uncached(function))


def helper(function: F) -> F:
    """Compile a function that only kernels call, and inline it into each of them."""
    return cast(F, _with_plain_integers(numba.njit(**_HELPER_OPTIONS)(function)))


def subroutine(function: F) -> F:
    """Compile a function that only kernels call, and let the compiler decide whether to inline it."""
    return cast(F, _with_plain_integers(numba.njit(**_SUBROUTINE_OPTIONS)(function)))


def _with_plain_integers(dispatcher: Any) -> Any:
    """Compile a function once for all signed integers. numba would do so for each width and each constant."""
    if typing := getattr(dispatcher, "get_call_template", None):
        dispatcher.get_call_template = lambda given, named: typing(tuple(map(_plain, given)), named)
    return dispatcher


def _plain(kind: Any) -> Any:
    types: Any = numba.types
    if isinstance(kind, types.BaseAnonymousTuple):
        return types.Tuple([_plain(part) for part in kind])
    kind = types.unliteral(kind) if isinstance(kind, types.Literal) else kind
    return types.int64 if isinstance(kind, types.Integer) and kind.signed else kind


def counters(**initial: int | float) -> Any:
    """A record of named numbers, in which a kernel keeps its place between calls."""
    fields = [(name, np.float64 if isinstance(value, float) else np.int64) for name, value in initial.items()]
    return np.array([tuple(initial.values())], dtype=fields)[0]


def _count_trailing_zeros(bits: int) -> int:
    """The position of the lowest set bit of a number that is not zero."""
    count = 0
    while not (bits >> count) & 1:
        count += 1
    return count


def _fastest_trailing_zeros() -> Any:
    try:
        from numba.cpython.unsafe.numbers import trailing_zeros as single_instruction
    except ImportError:
        return helper(_count_trailing_zeros)
    return single_instruction


trailing_zeros = _fastest_trailing_zeros()
