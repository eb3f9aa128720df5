"""From link intervals to the Reeb graph."""
