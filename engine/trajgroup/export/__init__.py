"""Results out: tables, maps and graphs."""
