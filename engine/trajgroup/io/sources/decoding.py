"""Bytes in any encoding, as blocks of whole lines of text."""

from __future__ import annotations

import codecs
import io
import re
from collections.abc import Iterator
from typing import IO

from trajgroup.errors import InputError
from trajgroup.io.common import limits
from trajgroup.io.sources.code_pages import STRAY, WESTERN, guess_code_page

BLOCK = 2**20
_LINES = 2000
_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
_WESTERN_LETTERS = {
    0xDC00 + byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(128, 256)
}


def wide_encoding(head: bytes) -> str | None:
    """UTF-16 or UTF-32, by the byte-order mark or by the zeros in every other byte."""
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    even = head[::2].count(0)
    odd = head[1::2].count(0)
    if max(even, odd) > 0.4 * len(head) and min(even, odd) < 0.01 * len(head):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def is_binary(head: bytes) -> bool:
    text = head.decode(wide_encoding(head) or "latin-1", "replace")
    return len(re.findall(r"[\x00-\x08\x0e-\x19\x1c-\x1f]", text)) > max(2, 0.05 * len(text))


class Decoder:
    """Reads UTF-8 unless told otherwise, and guesses a code page at the first byte that is not."""

    def __init__(self, name: str, encoding: str | None) -> None:
        self._name = name
        self._encoding = encoding
        self.guess: str | None = None
        self.example = ""

    def blocks(self, stream: IO[bytes], first: int = BLOCK) -> Iterator[str]:
        """Blocks that end at a line end outside quotes. All line ends are line feeds."""
        text = io.TextIOWrapper(
            stream, self._encoding or "utf-8", "strict" if self._encoding else "surrogateescape"
        )
        size = first
        try:
            while block := text.read(size):
                yield self._mend(self._finish(block, text)).replace("\ufeff", "").replace("\0", "")
                # A very wide table would otherwise fall into a tiny piece for each block and column.
                size = min(max(BLOCK, _LINES * (block.find("\n") + 1)), 64 * BLOCK)
        except UnicodeError:
            raise InputError(
                f"{self._name} is truncated, or is not text in {self._encoding}. "
                "Save it again as UTF-8, or pass its encoding=."
            ) from None
        finally:
            if not stream.closed:
                text.detach()

    def _finish(self, block: str, text: io.TextIOWrapper) -> str:
        rest = [text.readline(limits.MAX_LINE)]
        if len(rest[0]) == limits.MAX_LINE:
            raise InputError(
                f"{self._name} has a line of over {limits.MAX_LINE:,} characters, so it is no table."
            )
        quotes = (block.count('"') if '"' in block else 0) + rest[0].count('"')
        while quotes % 2 and len(rest) < 100:
            rest.append(text.readline(limits.MAX_LINE))
            quotes += rest[-1].count('"')
        return block + "".join(rest)

    def _mend(self, block: str) -> str:
        if block.isascii() or not (stray := STRAY.search(block)):
            return block
        data = block.encode(errors="surrogateescape")
        self.guess = self.guess or guess_code_page(block)
        western = self.guess == WESTERN
        mended = block.translate(_WESTERN_LETTERS) if western else data.decode(self.guess, "backslashreplace")
        if not self.example:
            line = mended.split("\n")[block.count("\n", 0, stray.start())]
            foreign = (word for word in re.split(r'[,;\t"]', line) if not word.isascii())
            self.example = next(foreign, line)[:40]
        return mended
