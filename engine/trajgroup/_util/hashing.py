"""The hash for tables that kernels keep in arrays."""

from __future__ import annotations

from trajgroup._util.jit import helper

_MIXER = 0x2545F4914F6CDD1D  # An odd multiplier that mixes all bits of a key into the upper half.


@helper
def scramble(key: int) -> int:
    """A hash of 32 bits."""
    key ^= key >> 29
    return (key * _MIXER) >> 32 & 0xFFFFFFFF
