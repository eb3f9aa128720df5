"""Paths, folders, archives and open files, as named streams of bytes or text."""
