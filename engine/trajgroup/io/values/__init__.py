"""The id, time and position of every row, or the reason why it has none."""
