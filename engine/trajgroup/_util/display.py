"""How results show in a notebook."""

from html import escape


def paragraph(shown: object) -> str:
    """An object's ``<...>`` repr as a paragraph of HTML, in which users' text stays text."""
    return f"<p>{escape(repr(shown)[1:-1])}</p>"
