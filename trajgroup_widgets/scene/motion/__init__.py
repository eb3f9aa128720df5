"""How groups move: their measures, one group over time, and who moved at a merge or a split."""
