"""The one way by which users' data becomes the float64 arrays that the core reads.

`reader` takes a call's arguments and matches their objectives by name. It has `containers` and
`frames` take them apart, and `values` turn what they hold into floats.
"""

from pareto_archive._input.labels import Labels, are_positions, as_names, names_in
from pareto_archive._input.payloads import as_payloads
from pareto_archive._input.reader import Reader, are_ready

__all__ = ["Labels", "Reader", "are_positions", "are_ready", "as_names", "as_payloads", "names_in"]
