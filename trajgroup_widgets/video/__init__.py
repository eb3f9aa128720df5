"""The map above the Reeb graph, played along the time axis: `frames` draws, and `encoders` write."""
