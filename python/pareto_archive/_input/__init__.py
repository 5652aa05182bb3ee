"""The one way by which users' data becomes the numbers and labels that the core reads.

`reader` takes a call's arguments, and has the core match their objectives by name. `containers` and
`frames` take them apart into `columns`, and `values` turns what those hold into floats.
"""

from pareto_archive._input.labels import Labels
from pareto_archive._input.reader import Reader

__all__ = ["Labels", "Reader"]
