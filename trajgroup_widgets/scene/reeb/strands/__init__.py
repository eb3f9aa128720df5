"""The Reeb graph as a strand for each entity: bundles, then their order, their heights, and the shapes."""
