"""Questions about groups, and help with the parameters.

Each function takes a result of :mod:`trajgroup.core`, never a public class. The public classes call them, and
their docstrings describe the columns of each result.
"""
