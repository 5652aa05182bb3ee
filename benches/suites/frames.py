"""What it costs to pass a data frame, with payloads, violations or groups, and not a bare array."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa

from pareto_archive import Archive, is_nondominated, nondominated_rows
from support.harness import Row, race
from support.workloads import cloud

TITLE = "Data frames"
ABOUT = """
Each is a call on a frame with a column of text, beside the same call on bare arrays. The groups
are 100 names, and are beside a pandas loop that filters each group's array. The cloud is the worst
case, since the work on a bare array is least there.
"""
N_ROWS = 500_000
KINDS = {"pandas": pd.DataFrame, "polars": pl.DataFrame, "Arrow": pa.table}


def kept_ids(points: Any, **options: Any) -> Any:
    archive = Archive()
    archive.extend(points, **options)
    return archive.ids


def loop_over_groups(frame: pd.DataFrame, objectives: list[str]) -> Any:
    groups = frame.groupby("site")[objectives]
    fronts = [rows.index[is_nondominated(rows.to_numpy(), threads=1)] for _, rows in groups]
    return np.sort(np.concatenate(fronts))


def cells(k: int) -> Iterator[Row]:
    draw, points = np.random.default_rng(0), cloud(N_ROWS, k)
    violations, names = draw.normal(size=N_ROWS), [f"f{at}" for at in range(k)]
    sites = [f"site {number}" for number in draw.integers(100, size=N_ROWS)]
    objectives = dict(zip(names, points.T.copy(), strict=True))
    mark = partial(is_nondominated, threads=1)

    def raced(work: str, ours: Callable[[], Any], name: str, other: Callable[[], Any]) -> Row:
        times, answers = race({"ours": ours, name: other}, repeats=7)
        assert np.array_equal(*answers.values())
        return Row(work, "cloud", k, N_ROWS, times.pop("ours"), times, 1 / 3)

    loop = partial(loop_over_groups, pd.DataFrame({**objectives, "site": sites}), names)
    for kind, make in KINDS.items():
        frame = make({**objectives, "site": sites})
        constrained = make({**objectives, "site": sites, "g": violations})
        yield raced(
            f"{kind}: extend with the frame as payloads",
            partial(kept_ids, frame, payloads=frame, objectives=names),
            "array",
            partial(kept_ids, points),
        )
        yield raced(
            f"{kind}: is_nondominated with a Series of violations",
            partial(mark, constrained, objectives=names, violations=constrained["g"]),
            "array",
            partial(mark, points, violations=violations),
        )
        yield raced(
            f"{kind}: nondominated_rows with default objectives",
            lambda frame=frame: np.asarray(nondominated_rows(frame, threads=1)["f0"]),
            "array",
            lambda: points[mark(points), 0],
        )
        yield raced(
            f"{kind}: is_nondominated by group",
            lambda frame=frame: np.flatnonzero(mark(frame, by="site")),
            "pandas loop",
            loop,
        )


def rows() -> Iterator[Row]:
    for k in 2, 3, 5:
        yield from cells(k)
