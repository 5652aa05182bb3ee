"""An archive's members as a pandas frame."""

from typing import TYPE_CHECKING, Any

import numpy as np

from pareto_archive._input import Labels
from pareto_archive._support.extras import needs_extra
from pareto_archive._support.types import Floats

if TYPE_CHECKING:
    from pandas import DataFrame


def members_frame(
    ids: list[int], points: Floats, payloads: list[Any], names: Labels | None
) -> "DataFrame":
    with needs_extra("pandas"):
        import pandas

    frame = pandas.DataFrame(
        points,
        index=pandas.Index(ids, dtype="int64", name="id"),
        columns=pandas.Index(names, tupleize_cols=False) if names else None,
    )
    if any(payload is not None for payload in payloads):
        label = "payload"
        while label in frame.columns:
            label += "_"
        column = pandas.Series(np.fromiter(payloads, object), index=frame.index, dtype=object)
        is_one_type = len(set(map(type, payloads))) == 1
        frame[label] = column.infer_objects() if is_one_type else column
    return frame
