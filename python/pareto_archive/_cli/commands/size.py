"""`size`: the paper's relation between a grid's divisions and its capacity."""

import argparse

from pareto_archive import theory
from pareto_archive._cli.messages import MisuseError, note
from pareto_archive._cli.outputs import print_lines


def run(options: argparse.Namespace) -> None:
    n_objectives, divisions = options.objectives, options.divisions
    try:
        if divisions is None:
            divisions = theory.divisions_for(options.capacity, n_objectives)
        least = theory.guaranteed_capacity(n_objectives, divisions)
        lines = [
            f"objectives: {n_objectives}",
            f"divisions: {divisions}",
            f"least capacity: {least}",
            f"most non-inferior regions: {theory.max_noninferior_regions(n_objectives, divisions)}",
            f"most critical regions: {theory.max_critical_regions(n_objectives, divisions)}",
        ]
    except (ValueError, OverflowError) as error:
        raise MisuseError(str(error)) from None
    print_lines(lines)
    if options.capacity is not None and options.capacity < least:
        note(
            f"a capacity of {options.capacity} is too small for the guarantee that critical "
            f"regions stay occupied: even {divisions} divisions need {least}"
        )
