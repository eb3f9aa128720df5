"""How groups move, who leads, and who moves at a merge or split."""
