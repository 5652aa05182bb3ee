"""Other tools write constraints the other way round, which would keep the wrong rows."""

from pareto_archive._cli.layout import Layout
from pareto_archive._cli.messages import note
from pareto_archive._input.violations import flags_the_feasible
from pareto_archive._support.types import Floats


class ConstraintWatch:
    """Looks at the columns of `--violation` as the rows go by."""

    def __init__(self, layout: Layout) -> None:
        self._layout = layout
        self._flags: list[int] | None = None
        """The columns that have so far looked like flags for the feasible rows."""
        self._has_broken = self._has_negative = False

    def add(self, constraints: Floats) -> None:
        self._has_broken |= bool((constraints > 0).any())
        self._has_negative |= bool((constraints < 0).any())
        if len(constraints):
            self._flags = [
                column
                for column, values in zip(self._layout.violations, constraints.T, strict=True)
                if (self._flags is None or column in self._flags)
                and flags_the_feasible(self._layout.names[column], values)
            ]

    def note(self) -> None:
        for label in map(self._layout.label, self._flags or ()):
            note(
                f"--violation: {label} looks like a flag for the feasible rows, but 1 counts as "
                f'violated, so those rows lose; pass --where "{label}=1" in its place'
            )
        if self._has_negative and not self._has_broken:
            note(
                "no row is infeasible, as no violation is above 0; if yours are negative where a "
                "constraint is broken, change their sign"
            )
