"""From the Reeb graph to the maximal groups, and what can be read from those without listing members."""
