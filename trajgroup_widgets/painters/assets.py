"""The hand-written scripts and styles, joined without a build step."""

from __future__ import annotations

import re
from functools import cache
from pathlib import Path

from trajgroup_widgets.scene.style.theme import THEMES

_STATIC = Path(__file__).parents[1] / "static"
_IMPORT = re.compile(r'^import .* from "\./(\w+)\.js";\n', re.MULTILINE)


def source(name: str) -> str:
    return (_STATIC / name).read_text(encoding="utf-8")


def body(module: str) -> str:
    """A module without its imports."""
    return _IMPORT.sub("", source(f"{module}.js"))


@cache
def script(*modules: str) -> str:
    """Modules and those they import as one, because a widget's script has no folder to import from."""
    texts: dict[str, str] = {}

    def add(module: str) -> None:
        for needed in _IMPORT.findall(source(f"{module}.js")):
            add(needed)
        texts.setdefault(module, body(module))

    for module in modules:
        add(module)
    return "\n".join(texts.values())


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
