"""`archive_of` on Dask's own schedulers, and on a cluster of two processes on loopback."""

import os
import pickle

import dask
import dask.array as da
import dask.dataframe as dd
import numpy as np
import pandas as pd
import pytest
from dask.callbacks import Callback
from distributed import Client, LocalCluster

from pareto_archive import AdaptiveGrid, Archive, EpsilonApproximate, EpsilonPareto, Outcome
from pareto_archive.integrations.dask import archive_of
from support.every_rule import RULES
from support.streams import stream

F = np.array(stream("closing", 2000, 3))[::-1]


@pytest.fixture(scope="module")
def client():
    options = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
    with (
        LocalCluster(n_workers=2, **options) as cluster,
        Client(cluster, set_as_default=False) as c,
    ):
        yield c


def serial(points, *arguments, violations=None, **options):
    archive = Archive(*arguments, **options)
    archive.extend(points, violations=violations)
    return archive


@pytest.mark.parametrize("chunks", [(2000, 3), (700, 1), (25, 3), ((0, 0, 1500, 0, 500), (3,))])
def test_unbounded_is_exact_and_its_ids_are_the_rows(chunks):
    archive = archive_of(da.from_array(F, chunks), maximize=[False, True, False])
    expected = serial(F, maximize=[False, True, False])
    assert archive.ids.tolist() == archive.payloads == expected.ids.tolist()
    assert archive.points.tolist() == F[archive.ids].tolist()
    assert archive.offered == sum(archive.counts.values()) == 2000
    assert archive.add([-1, -1, -1]) is Outcome.FILL
    assert archive.ids[-1] == 2000


def test_a_cluster_gives_every_rule_the_same_result_as_one_thread(client):
    data = da.from_array(F[:400], (40, 3))
    for name, rule in RULES.items():
        with dask.config.set(scheduler="synchronous"):
            expected = archive_of(data, rule, seed=5)
        with dask.config.set(scheduler=client):
            archive = archive_of(data, rule, seed=5)
        assert archive.ids.tolist() == expected.ids.tolist(), name
        assert archive.points.tolist() == F[archive.ids].tolist(), name


def test_partitions_are_reduced_on_the_workers(client):
    here = os.getpid()

    def elsewhere(M, z):
        assert os.getpid() != here
        return [*M, z][:5]

    with dask.config.set(scheduler=client):
        assert archive_of(da.from_array(F[:200], (50, 3)), elsewhere).offered == 200


def test_the_tree_merges_eight_neighbours_at_a_time():
    level = [serial(part, AdaptiveGrid(10), on_invalid="skip") for part in np.split(F, 20)]
    while len(level) > 1:
        groups = [level[at : at + 8] for at in range(0, len(level), 8)]
        level = [group[0] for group in groups]
        for first, *later in groups:
            for archive in later:
                # Failed offers stand in for the rows between the members, which set the draws.
                rows = np.full((archive.offered, 3), np.nan)
                rows[archive.ids] = archive.points
                first.extend(rows)
    archive = archive_of(da.from_array(F, (100, 3)), AdaptiveGrid(10))
    assert archive.ids.tolist() == level[0].ids.tolist()


def test_what_holds_for_the_epsilon_rules():
    data = da.from_array(F, (100, 3))

    def boxes(archive):
        return sorted(np.floor(archive.points * 8).tolist())

    assert boxes(archive_of(data, EpsilonPareto(1 / 8))) == boxes(serial(F, EpsilonPareto(1 / 8)))
    # One epsilon for the partitions, and one for each of the two levels of merges.
    archive = archive_of(data, EpsilonApproximate(0.03))
    assert all(archive.covers(point + 3 * 0.03) for point in F)


def test_a_frames_columns_give_objectives_violations_and_payloads():
    frame = pd.DataFrame(F, columns=["a", "b", "excess"], index=np.arange(2000) * 10)
    frame["excess"] -= 0.5
    frame["name"] = [f"run {row}" for row in range(2000)]
    data = dd.from_pandas(frame, npartitions=9)
    rows = serial(F[:, :2], violations=frame["excess"]).ids
    labelled = archive_of(data, objectives=["a", "b"], violation="excess")
    assert labelled.ids.tolist() == rows.tolist()
    assert labelled.payloads == (rows * 10).tolist()
    assert archive_of(data, violation="excess", payload="name").payloads == [
        f"run {row}" for row in rows
    ]
    whole = archive_of(data, objectives=["a", "b"], violation="excess", payload=["name", "a"])
    assert whole.payloads == frame.iloc[rows][["name", "a"]].to_dict("records")


def test_an_arrays_columns_do_too_and_twins_keep_theirs():
    table = np.array([[1, 2, 0, 70], [0, 0, 1, 71], [2, 1, 0, 72], [1, 2, 0, 73], [1, 2, 0, 74]])
    data = da.from_array(table, (3, 4))
    archive = archive_of(data, violation=2, payload=3, keep_duplicates=True)
    assert (archive.payloads, archive.duplicates) == ([70, 72], {0: [(3, 73), (4, 74)]})
    assert archive_of(data, objectives=[1, 0], payload=[3]).payloads == [{3: 71}]


def test_rows_are_traced_when_partition_sizes_are_unknown():
    data = da.from_array(F, (300, 3))
    chosen = F[F[:, 0] > 0.5]
    archive = archive_of(data[data[:, 0] > 0.5])
    assert archive.ids.tolist() == archive.payloads == serial(chosen).ids.tolist()
    assert len(archive_of(data[data[:, 0] > 9])) == 0


def test_a_bad_row_is_named_or_counted():
    table = F[:20].copy()
    table[:10] = table[13, 1] = np.nan
    with pytest.raises(ValueError, match="partition 1: row 1: objective 1 is NaN"):
        archive_of(da.from_array(table[10:], (2, 3)))
    archive = archive_of(da.from_array(table, (5, 3)), on_invalid="skip")
    assert archive.counts[Outcome.INVALID] == 11
    assert archive.ids.tolist() == serial(table, on_invalid="skip").ids.tolist()


@pytest.mark.parametrize(
    ("data", "options", "error", "message"),
    [
        (F, {}, TypeError, "must be a Dask array or frame"),
        (da.ones(3), {}, ValueError, "one point in each row"),
        (da.ones((3, 2)), {"violation": 2}, ValueError, "no column 2"),
        (da.ones((3, 1)), {"violation": 0}, ValueError, "no column is left"),
        (da.ones((3, 2)), {"objectives": "cost"}, TypeError, "a list of columns"),
    ],
)
def test_bad_arguments_are_refused(data, options, error, message):
    with pytest.raises(error, match=message):
        archive_of(data, **options)


def test_the_result_does_not_depend_on_the_columns_that_are_read(tmp_path):
    frame = pd.DataFrame(F[:1200], columns=["a", "b", "c"]).assign(d=0.0, e=1.0, f=2.0, name=3)
    frame.loc[::7, "a"] = np.nan
    dd.from_pandas(frame, npartitions=12).to_parquet(tmp_path)
    data = dd.read_parquet(tmp_path).dropna(subset=["a"])
    sizes = tuple(len(frame[start : start + 100].dropna()) for start in range(0, 1200, 100))
    rows = da.from_array(frame.dropna()[["a", "b", "c"]].to_numpy(), (sizes, 3))
    expected = archive_of(rows, AdaptiveGrid(10)).ids.tolist()
    for payload in None, "name", ["d", "e", "f", "name"]:
        for each in data, dd.read_parquet(tmp_path).dropna():
            archive = archive_of(each, AdaptiveGrid(10), objectives=[*"abc"], payload=payload)
            assert archive.ids.tolist() == expected


@pytest.mark.parametrize(
    "change", [lambda d: d, lambda d: d[d.a > 0.3], lambda d: d.repartition(npartitions=1)]
)
def test_row_numbers_that_repeat_give_way_to_positions(tmp_path, change):
    for number, rows in enumerate(np.split(F, 4)):
        pd.DataFrame(rows, columns=["a", "b", "c"]).to_csv(tmp_path / f"{number}.csv", index=False)
    data = change(dd.read_csv(tmp_path / "*.csv"))
    archive = archive_of(data, AdaptiveGrid(7))
    assert archive.payloads == archive.ids.tolist()
    assert data.compute().iloc[archive.payloads].to_numpy().tolist() == archive.points.tolist()


def test_labels_that_differ_or_have_a_name_stay():
    frame = pd.DataFrame(F, index=np.random.default_rng(1).permutation(2000))
    for each in frame, frame.set_axis(pd.Index(frame.index % 3, name="run")):
        archive = archive_of(dd.from_pandas(each, npartitions=5, sort=False))
        assert archive.payloads == each.index[archive.ids].tolist()


def test_partial_archives_carry_no_evicted_ids():
    sizes = []

    def measure(key, result, *_):
        if hasattr(result, "archive"):
            sizes.append(len(pickle.dumps(result)))

    ever_better = np.repeat(np.arange(90_000.0, 0, -1), 2).reshape(-1, 2)
    with Callback(posttask=measure):
        archive_of(da.from_array(ever_better, (10_000, 2)))
    assert len(sizes) == 12
    assert max(sizes) < 2000


def test_a_frames_columns_name_the_objectives():
    frame = pd.DataFrame(F, columns=["cost", "gain", "risk"])
    archive = archive_of(dd.from_pandas(frame, npartitions=9), maximize="gain")
    assert archive.names == ("cost", "gain", "risk")
    assert archive.ids.tolist() == serial(F, maximize=[False, True, False]).ids.tolist()
