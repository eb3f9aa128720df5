"""From fixes to the intervals in which two runs are linked."""
