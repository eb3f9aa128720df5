"""The reduced Reeb graph: `blocks` orders it, `flows` places it, `ribbons` shapes it, `chart` draws it."""
