"""Numbers, dates, angles and labels as people write them. Nothing here knows the role of a column."""
