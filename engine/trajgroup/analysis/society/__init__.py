"""Parties and bouts: the tables from which ecologists describe a society."""
