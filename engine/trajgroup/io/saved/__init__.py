"""The saved file, ``work.trajgroup``. docs/saving.md specifies it, and every later release must open it."""

from trajgroup.io.saved.archive import Saved, find_saved, open_saved, read_whole, write_saved

__all__ = ["Saved", "find_saved", "open_saved", "read_whole", "write_saved"]
