"""Grouping structures in the engine's own terms, and the only door to the kernels.

Here a time is an offset, a duration is a difference of offsets, and a member is the number of a run.
Arguments are trusted. The public classes check them, and convert results to the user's ids and times.
"""

from trajgroup._util.sharing import usable_cores
from trajgroup.core.columns import GROUP_COLUMNS, Column, group_frame
from trajgroup.core.members import MemberBatches, RowReader
from trajgroup.core.results import (
    CoreGroups,
    CoreStructure,
    Settings,
    cut_batches,
    describe_distance,
    name_tuples,
)
from trajgroup.core.stages import build, build_graph, find_links, robust_links
from trajgroup.kernels.groups.bouts import Bouts
from trajgroup.kernels.groups.members import EntitySets, MemberLister, Members
from trajgroup.kernels.groups.pairs import Pairs
from trajgroup.kernels.groups.spells import Spells
from trajgroup.kernels.groups.table import GroupTable
from trajgroup.kernels.groups.windows import count_partings
from trajgroup.kernels.links.crossings import Links
from trajgroup.kernels.links.widening import chain_links
from trajgroup.kernels.ordering import sort_by_key
from trajgroup.kernels.positions import both_present, positions_at
from trajgroup.kernels.reeb.graph import END, KINDS, MERGE, SPLIT, START, Reeb

__all__ = [
    "END",
    "GROUP_COLUMNS",
    "KINDS",
    "MERGE",
    "SPLIT",
    "START",
    "Bouts",
    "Column",
    "CoreGroups",
    "CoreStructure",
    "EntitySets",
    "GroupTable",
    "Links",
    "MemberBatches",
    "MemberLister",
    "Members",
    "Pairs",
    "Reeb",
    "RowReader",
    "Settings",
    "Spells",
    "both_present",
    "build",
    "build_graph",
    "chain_links",
    "count_partings",
    "cut_batches",
    "describe_distance",
    "find_links",
    "group_frame",
    "name_tuples",
    "positions_at",
    "robust_links",
    "sort_by_key",
    "usable_cores",
]
