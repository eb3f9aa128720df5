"""The scripts and styles in ``static``, made ready for the browser without a build step."""

from __future__ import annotations

from base64 import b64encode
from functools import cache
from pathlib import Path

from trajgroup_widgets.scene.style.theme import THEMES

_STATIC = Path(__file__).parents[1] / "static"


def source(name: str) -> str:
    return (_STATIC / name).read_text(encoding="utf-8")


@cache
def script(module: str) -> str:
    """An ES module that needs no other file.

    A widget's script, like a page opened from disk, has no folder to import from. So each ``"./name.js"``
    becomes a data URL of that module. No statement is parsed or removed: the browser links the modules.
    """
    text = source(f"{module}.js")
    for path in _STATIC.glob("*.js"):
        specifier = f'"./{path.name}"'
        if specifier in text:
            encoded = b64encode(script(path.stem).encode()).decode()
            text = text.replace(specifier, f'"data:text/javascript;charset=utf-8;base64,{encoded}"')
    if any(quote + start in text for quote in "\"'`" for start in ("./", "../")):
        raise ImportError(f'{module}.js has a relative import that is not "./NAME.js" of a file beside it.')
    return f"{text}//# sourceURL=trajgroup/{module}.js\n"


@cache
def style(*sheets: str) -> str:
    """Style sheets, after the colours of both themes. Our outermost widget sets them for all in it."""
    rules = []
    for name, theme in THEMES.items():
        colours = "".join(
            f"--tg-{key}:{value};" for key, value in theme._asdict().items() if isinstance(value, str)
        )
        rules.append(f".tg-{name}:not(.tg-root *){{{colours}color-scheme:{name}}}")
    return "\n".join([*rules, *(source(f"{sheet}.css") for sheet in sheets)])
