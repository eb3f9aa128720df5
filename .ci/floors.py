"""Print the lowest version that pyproject.toml allows of all that users install, as constraints.

Each is pinned exactly. A resolver that is only asked for low versions passes over a bound that cannot be met.
"""

import tomllib
from pathlib import Path

from packaging.requirements import Requirement

PYPROJECT = Path(__file__).parents[1] / "pyproject.toml"
EXTRAS_FOR_DEVELOPERS = {"dev", "docs", "test"}


def user_requirements() -> list[Requirement]:
    project = tomllib.loads(PYPROJECT.read_text("utf-8"))["project"]
    lines = list(project["dependencies"])
    for extra, additions in project["optional-dependencies"].items():
        if extra not in EXTRAS_FOR_DEVELOPERS:
            lines += additions
    return [Requirement(line) for line in lines]


def main() -> None:
    requirements = user_requirements()
    unbounded = {requirement.name for requirement in requirements if not requirement.marker}
    for requirement in requirements:
        condition = f"; {requirement.marker}" if requirement.marker else ""
        for bound in requirement.specifier:
            if bound.operator == ">=":
                print(f"{requirement.name}=={bound.version}{condition}")
                unbounded.discard(requirement.name)
    if unbounded:
        raise SystemExit(f"Give these a lower bound (>=) in pyproject.toml: {', '.join(sorted(unbounded))}")


if __name__ == "__main__":
    main()
