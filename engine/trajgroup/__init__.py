"""Who travels with whom: the trajectory grouping structure of Buchin et al."""

from typing import TYPE_CHECKING

from trajgroup._util.lazy import exports
from trajgroup.errors import InputError
from trajgroup.version import __version__

if TYPE_CHECKING:
    from trajgroup import datasets
    from trajgroup.comparison import compare
    from trajgroup.engine import Engine
    from trajgroup.graph import Graph
    from trajgroup.group import Group
    from trajgroup.groups import Groups
    from trajgroup.io.reader import read
    from trajgroup.structure import Structure
    from trajgroup.tracks import Trajectories

__all__ = [
    "Engine",
    "Graph",
    "Group",
    "Groups",
    "InputError",
    "Structure",
    "Trajectories",
    "__version__",
    "compare",
    "datasets",
    "read",
]

__getattr__, __dir__ = exports(
    __name__,
    Engine="engine",
    Graph="graph",
    Group="group",
    Groups="groups",
    Structure="structure",
    Trajectories="tracks",
    compare="comparison",
    datasets="datasets",
    read="io.reader",
)
