"""The order of the categories in a column that came from Parquet, such as low < mid < high."""

import graphlib
from collections.abc import Sequence
from itertools import pairwise
from typing import Any


def category_order(arrow_types: Sequence[Any], name: str) -> list[Any] | None:
    """An order that agrees with those of all the inputs, or None if they have none in common."""
    sorter: graphlib.TopologicalSorter[Any] = graphlib.TopologicalSorter()
    for order in (order for each in arrow_types for order in each.categories.get(name, ())):
        for category in order:
            sorter.add(category)
        for lower, higher in pairwise(order):
            sorter.add(higher, lower)
    try:
        return list(sorter.static_order()) or None
    except graphlib.CycleError:
        return None
