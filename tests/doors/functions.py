"""The functions, on an array and on each kind of labelled table."""

import numpy as np
import pandas as pd
import polars as pl
import pyarrow

import pareto_archive as pa
from doors.cases import CONSTRAINTS, N_SELECTED, numbers_of
from reference import tables
from support.pages import data_of


def asked(case, table, options, by, point, plain_table, maximize):
    """`point` and `plain_table` put values in this door's form. The second takes no options."""
    options = {"on_invalid": "skip", **options}
    reference, rules = point(case.reference, "reference"), [pa.Unbounded()]
    order = list(options.get("objectives", case.names))
    found = pa.reference_point(table, **options)
    [comparison] = pa.compare(table, rules, reference=reference, **options)
    assert comparison.hypervolume_lost == comparison.dominated == comparison.igd_plus == 0

    valid, tried = (
        plain_table(case.points[case.valid], "valid"),
        plain_table(case.candidates, "tried"),
    )
    feasible = plain_table(case.points[tables.feasible(case.rows)], "feasible")
    first, up = point(case.points[case.valid[0]], "first"), {"maximize": maximize}
    positive = (
        plain_table(abs(case.points[case.valid]), "a"),
        plain_table(abs(case.candidates), "b"),
    )
    return {
        "front": numbers_of(pa.is_nondominated(table, **options)),
        "fronts of groups": numbers_of(pa.is_nondominated(table, by=by, **options)),
        "ranks": pa.pareto_ranks(table, **options),
        "ranks in groups": pa.pareto_ranks(table, by=by, **options),
        "crowding": pa.crowding_distances(table, **options),
        "knee": pa.knee(table, **options),
        "compromise": pa.compromise(table, point(case.weights, "weights"), **options),
        "selection": pa.select(table, N_SELECTED, reference, **options),
        "reference": [found[order.index(name)] for name in case.names],
        "volume": pa.hypervolume(table, reference, **options),
        "estimate": pa.estimate_hypervolume(table, reference, rays=4096, **options).value,
        "contributions": pa.hypervolume_contributions(table, reference, **options),
        "history": pa.hypervolume_history(table, reference, **options),
        "gains": pa.hypervolume_improvement(tried, feasible, reference, **up),
        "comparison": comparison.archive.ids,
        "dominance": [pa.dominates(first, point(row, "other"), **up) for row in case.candidates],
        "outperformance": pa.weakly_outperforms(
            valid, plain_table(case.candidates[:1], "one"), **up
        ),
        "additive epsilon": pa.additive_epsilon(valid, tried, **up),
        "multiplicative epsilon": pa.multiplicative_epsilon(*positive, **up),
        "igd": pa.igd(valid, tried, **up),
        "igd plus": pa.igd_plus(valid, tried, **up),
        "gd": pa.gd(valid, tried, **up),
        "gd plus": pa.gd_plus(valid, tried, **up),
        "spacing": pa.spacing(tried, **up),
        "expected gain": pa.expected_improvement(
            plain_table(case.candidates[:1], "mean"),
            plain_table(case.weights[None], "std"),
            plain_table(case.points[tables.feasible(case.rows)[:3]], "three"),
            reference,
            **up,
        ),
        "left by dropping": pa.select(table, N_SELECTED, reference, method="drop", **options),
    }


def array(case):
    options = {"violations": case.constraints, "maximize": case.maximized}

    def same(values, use):
        return values

    return asked(case, case.points, options, case.groups, same, same, case.maximized)


def labelled(make, has_rows=False):
    """The door for the container that `make` builds from a mapping of columns."""

    def door(case):
        columns = case.columns(make.__name__)
        if case.seed % 2:
            options = {"objectives": case.directions("objectives"), "violations": CONSTRAINTS}
        else:
            columns["limits"] = list(map(tuple, case.constraints.tolist()))
            objectives = case.shuffled(case.names, "objectives")
            options = {"objectives": objectives, "maximize": case.maximize, "violations": "limits"}
        table = make(columns)

        def plain_table(values, use):
            return make(case.labelled(values, use))

        answers = asked(case, table, options, "site", case.labelled, plain_table, case.maximize)
        for question, by in ("front", None), ("fronts of groups", "site"):
            page = data_of(pa.explore(table, by=by, on_invalid="skip", **options).html)
            at = page["columns"].index("row")
            shown = (row[at] for front in page["fronts"] for row in front["cells"])
            assert sorted(int(label[1:]) for label in shown) == answers[question]
        if has_rows:
            for question, by in ("front", None), ("fronts of groups", "site"):
                kept = pa.nondominated_rows(table, by=by, on_invalid="skip", **options)
                assert [int(str(label)[1:]) for label in kept["row"]] == answers[question]
        return answers

    return door


def pandas_frame(columns):
    frame = pd.DataFrame(columns)
    return frame.set_axis(frame.index[::-1] * 2)


def polars_frame(columns):
    return pl.DataFrame(columns, nan_to_null=True)


def arrow_table(columns):
    return pyarrow.table(
        {name: pyarrow.array(cells, from_pandas=True) for name, cells in columns.items()}
    )


def record_array(columns):
    arrays = (c if isinstance(c, np.ndarray) else np.fromiter(c, object) for c in columns.values())
    return np.rec.fromarrays(list(arrays), names=list(columns))


def records(columns):
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


DOORS = {
    "array": array,
    "pandas": labelled(pandas_frame, has_rows=True),
    "polars": labelled(polars_frame, has_rows=True),
    "arrow": labelled(arrow_table, has_rows=True),
    "record array": labelled(record_array),
    "mapping": labelled(dict),
    "records": labelled(records),
}
