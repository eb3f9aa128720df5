"""One pass through the stages of the reader."""

from __future__ import annotations

import pandas as pd
import pyarrow as pa

from trajgroup._util.progress import Callback
from trajgroup.io.checks.assembly import assemble, clean
from trajgroup.io.checks.repeats import sort_fixes
from trajgroup.io.common.draft import ReportDraft
from trajgroup.io.common.options import Options
from trajgroup.io.formats.loading import load_tables
from trajgroup.io.roles.assignment import assign_roles
from trajgroup.io.roles.column_roles import ColumnRoles
from trajgroup.io.sources.finding import Sources
from trajgroup.io.values.fixes import read_fixes
from trajgroup.tracks import Trajectories


def run_stages(sources: Sources, options: Options, progress: Callback) -> Trajectories:
    tables, passed_over = load_tables(sources, options, progress)
    assigned = assign_roles(tables, options, passed_over)
    draft = ReportDraft([roles.table for roles in assigned])
    draft.cautions += [f"Passed over a file. {error}" for error in passed_over]
    fixes, context = read_fixes(assigned, draft, progress)
    _free_cells(assigned)
    progress("Checking", 0.5)
    sort_fixes(fixes)
    progress("Checking", 0.7)
    clock, fixes = clean(assigned, fixes, context, draft)
    return assemble(assigned, fixes, clock, context, draft, progress)


def _free_cells(assigned: list[ColumnRoles]) -> None:
    """The columns that have been read are needed no more. The others may yet explain a mixture."""
    for roles in assigned:
        for position in roles.used():
            roles.table.columns[position] = pd.Series()
    pa.default_memory_pool().release_unused()
