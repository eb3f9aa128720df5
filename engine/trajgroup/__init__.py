"""Who travels with whom: the trajectory grouping structure of Buchin et al."""

from typing import TYPE_CHECKING

from trajgroup._util.lazy import exports
from trajgroup.errors import InputError
from trajgroup.version import __version__

if TYPE_CHECKING:
    from trajgroup import datasets
    from trajgroup.analysis.comparison import compare
    from trajgroup.engine import Engine
    from trajgroup.io.reader import read
    from trajgroup.tracks import Trajectories

__all__ = ["Engine", "InputError", "Trajectories", "__version__", "compare", "datasets", "read"]

__getattr__, __dir__ = exports(
    __name__,
    Engine="engine",
    Trajectories="tracks",
    compare="analysis.comparison",
    datasets="datasets",
    read="io.reader",
)
