"""Shell results that come with the package, so that `check` and the maps work at once.

`python -m studies.stored` regenerates them. `run`, `buckle` and `crush` never read them.
"""
