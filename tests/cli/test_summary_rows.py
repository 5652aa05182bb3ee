"""Rows that sum up the others are invalid, and results that only have such a label are not."""

import io

import numpy as np
import pandas as pd
import pytest

from pareto_archive import is_nondominated

FIGURES = {
    "Average": "mean",
    "Grand Total": "sum",
    "Std dev": "std",
    "STDEV.S": "std",
    "Standard deviation:": "std",
    "Variance": "var",
    "Min": "min",
    "Maximum": "max",
    "Median": "median",
    "Count": "count",
}


def designs(count):
    points = np.random.default_rng(count).uniform(10, 20, (count, 2)).round(2)
    return pd.DataFrame(points, [f"d{n}" for n in range(count)], ["a", "b"]).rename_axis("n")


def summed_up(frame, labels):
    closing = frame.agg([FIGURES[label] for label in labels]).set_axis(labels).round(3)
    return pd.concat([frame, closing]).rename_axis("n")


def kept(result):
    assert result.status == 0, result.err
    return pd.read_csv(io.StringIO(result.out)).n.tolist()


def front(frame, **options):
    return frame.index[is_nondominated(frame, **options)].tolist()


@pytest.mark.parametrize("count", [5, 60_000])
@pytest.mark.parametrize(
    "labels", [*([label] for label in FIGURES), ["Median", "Average", "Std dev", "Min", "Maximum"]]
)
def test_closing_rows_are_invalid(cli, labels, count):
    frame = designs(count)
    message = cli("reduce in", summed_up(frame, labels).to_csv()).refusal()
    assert f"line {count + 2}: " in message
    assert "--skip-invalid" in message
    result = cli("reduce in --skip-invalid")
    assert kept(result) == front(frame)
    assert f"skipped {len(labels)} invalid" in result.err


@pytest.mark.usefixtures("small_blocks")
@pytest.mark.parametrize("save", ["to_csv", "to_markdown", "to_excel", "to_parquet", "to_string"])
def test_so_they_are_in_any_format_and_whatever_where_leaves(cli, save):
    frame = designs(300)
    getattr(pd.concat([frame, frame.describe()]).reset_index(names="n"), save)(
        "in.xlsx", index=False
    )
    cli("reduce in.xlsx --skip-invalid --where a<15 -o out.csv")
    assert pd.read_csv("out.csv").n.tolist() == front(frame[frame.a < 15])


def test_so_are_subtotals_and_a_sum_with_no_label(cli):
    frame = designs(8)
    totals = [
        part.agg(["sum"]).set_axis([f"{n} Total"]) for n, part in enumerate([frame[:4], frame[4:]])
    ]
    grand = frame.agg(["sum"])
    table = pd.concat([frame[:4], totals[0], frame[4:], totals[1], grand.set_axis(["Grand Total"])])
    for rows in table, pd.concat([frame, grand.set_axis([""])]):
        result = cli("reduce in --skip-invalid --maximize all", rows.to_csv(index_label="n"))
        assert kept(result) == front(frame, maximize=True)


@pytest.mark.parametrize(
    "table",
    [
        "pool,a,b\nmean,1,9\nmax,5,5\nsum,9,1\n",
        "pool,a,b\nmax,1,9\nmean,9,1\nmax,3,7\nmean,5,6\n",
        "n,a,b\nsmall,1,9\nlarge,9,1\nmedian,0,10\n",
        "fill,a,b\nzero,1,9\nknn,9,1\nmedian,4,5.5\nmean,3,6\nmode,2,7\n",
        "pool,a,b\ncls,0.91,30\nlast,0.93,10\nmean,0.92,12\nlearnt,0.9,40\n",
        "n,a,b\nours,1,9\ntheirs,9,1\nbest,2,2\n",
    ],
)
def test_a_result_may_have_such_a_label(cli, table):
    assert cli("reduce in", table).out == table


def test_a_last_row_that_has_only_the_label_is_told_of(cli):
    result = cli("reduce in", "n,a,b\np,1,9\nq,9,1\nAverage,2,2\n")
    assert len(result.lines) == 4
    assert "line 4 is read as a result: it is labelled 'Average'" in result.err


def test_a_summary_may_come_first(cli):
    table = "n,a,b\nTotal,12,15\np,1,9\nq,8,1\nr,3,5\n"
    assert kept(cli("reduce in --skip-invalid --maximize all", table)) == ["p", "q", "r"]


def test_a_row_under_the_summary_is_in_doubt(cli):
    frame = designs(6)
    table = summed_up(frame, ["Average"]).to_csv() + "Wobble,0.1,0.1\n"
    message = cli("reduce in", table).refusal()
    assert "line 9: the row stands under a summary" in message
    assert "--skip-invalid" not in message
    assert kept(cli("reduce in --skip-invalid")) == front(frame)


def test_a_summary_does_not_make_an_objective_of_the_row_numbers(cli):
    table = "id,a,b\n1,5,9\n2,1,4\n3,3,2\nAverage,3,5\nMin,1,2\n"
    assert cli("reduce in --skip-invalid", table).lines[1:] == ["2,1,4", "3,3,2"]
