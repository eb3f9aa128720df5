"""From files and frames to tracks, in stages. Each stage is a folder, and imports only those before it.

``sources`` gives named streams of bytes, ``formats`` tables, ``roles`` the columns for id, time and
position, ``values`` fixes, and ``checks`` the tracks. Under them, ``cells`` parses text and ``common`` has
what all share.
"""

from trajgroup.io.peek import preview

__all__ = ["preview"]
