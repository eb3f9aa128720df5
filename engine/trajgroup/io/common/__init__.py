"""What all stages of the reader share: options, tables, names, limits, questions and the report."""
