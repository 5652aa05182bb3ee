"""Pictures of fronts, in the user's units.

A `Subject` says what to draw. A `Scene` decides how: the scales, directions, colours and labels,
with the ticks of `numbers` and the marks of `style`. `still` then draws it with Matplotlib, and
`page` as HTML. Only `still` needs Matplotlib. Nothing here imports the archive: `subject.Drawable`
lists what is needed of one.
"""

from pareto_archive._plot.subject import Heading, Layer, Subject

__all__ = ["Heading", "Layer", "Subject"]
