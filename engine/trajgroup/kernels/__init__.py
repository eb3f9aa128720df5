"""The compiled stages from fixes to groups. They take and give flat arrays, and their callers validate.

The stages are `links`, `reeb` and `groups`, in that order. Only :mod:`trajgroup.core` may import them. Any
module may use :mod:`trajgroup._util.jit` to compile kernels of its own.
"""
