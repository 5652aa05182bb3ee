"""The forms that `objectives`, `violations`, `on_invalid` and `by` take, and their mistakes."""

import math
import pickle

import dask.array as da
import dask.dataframe as dd
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import pareto_archive as api
from pareto_archive import Archive, Outcome, ParetoArchiveWarning
from pareto_archive.integrations.dask import archive_of

pytestmark = pytest.mark.filterwarnings("error")

RUNS = pd.DataFrame({"cost": [3, 5, 4, 6], "score": [0.7, 0.9, 0.6, 0.8]})
DIRECTIONS = {"cost": "min", "score": "max"}
POINTS = [[1, 5], [3, 3], [0.5, 0.5], [5, 1]]


def front(points, **options):
    return np.flatnonzero(api.is_nondominated(points, **options)).tolist()


def kept(points, *arguments, **options):
    archive = Archive(maximize="score")
    archive.extend(points, *arguments, **options)
    return archive


def test_an_infeasible_archive_has_no_volume_and_says_so():
    archive = Archive()
    archive.add([1, 1], violation=3)
    assert archive.hypervolume([2, 2]) == 0
    assert archive.improvement([[1.5, 1.5]], [2, 2]).tolist() == [0.25]
    assert "infeasible with violation 3" in repr(archive)


def test_optunas_trials_as_a_table():
    trials = pd.DataFrame({"a": [1, 1.5, 1.2, None], "b": [1, 1.5, 1.8, None]})
    trials["constraints"] = [(1.0, -5.0), (0.0, -1.0), (-1.0,), None]
    options = {"violations": "constraints", "on_invalid": "skip"}
    assert api.nondominated_rows(trials, **options).index.tolist() == [1, 2]
    assert api.hypervolume_history(trials, 2, **options) == pytest.approx([0, 0.25, 0.31, 0.31])


@pytest.mark.parametrize(
    "violations",
    [
        [0, -1, 2, 0],
        np.array([False, False, True, False]),
        [[0, 0], [-1, 0], [-9, 1], [0, 0]],
        np.array([[0.0], [0], [1], [0]]),
        [(), (0,), (0, 0, 1), [-1]],
        [np.array([0.0]), np.array([0.0]), np.array([2.0]), np.array([-1.0])],
        pl.Series([[0], [0], [1], []]),
        pl.DataFrame({"g": [0, 0, -5, 0], "h": [0, 0, 1, 0]}),
        pl.Series([{"g": 0, "h": 0}, {"g": 0, "h": 0}, {"g": -5, "h": 1}, {"g": 0, "h": 0}]),
        pa.array([0, 0, 1, 0]),
        da.from_array(np.array([0, 0, 1, 0])),
    ],
)
def test_each_form_of_violations(violations):
    archive = Archive()
    archive.extend(POINTS, violations=violations)
    assert front(POINTS, violations=violations) == archive.ids.tolist() == [0, 1, 3]


def test_one_offer_takes_the_same_forms():
    archive = Archive(on_invalid="skip")
    assert archive.add([1, 1], violation=None) is Outcome.INVALID
    assert archive.add([1, 1], violation=(2, -9, 1))
    assert archive.violation == 3
    assert archive.add({"f1": np.array([1.0]), "f2": np.array([5.0])}, violation=np.array([0.0]))
    assert (archive.points.tolist(), archive.violation) == ([[1, 5]], 0)
    with pytest.raises(TypeError, match=r"violation.*None"):
        Archive().add([1, 1], violation=None)


def test_directions_from_a_mapping():
    assert api.nondominated_rows(RUNS, DIRECTIONS).index.tolist() == [0, 1]
    assert front(RUNS, objectives=pd.Series(DIRECTIONS), maximize="score") == [0, 1]
    assert front(RUNS.to_numpy(), objectives={1: "MAX", 0: "minimize"}) == [0, 1]
    assert archive_of(dd.from_pandas(RUNS, 2), objectives=DIRECTIONS).ids.tolist() == [0, 1]
    array = da.from_array(RUNS.to_numpy(), 2)
    assert archive_of(array, objectives={1: "max", 0: "min"}).ids.tolist() == [0, 1]
    for options in {"names": DIRECTIONS}, {"maximize": {"score": True}}, {"maximize": DIRECTIONS}:
        archive = Archive(**options)
        archive.extend(RUNS[["score", "cost"]], objectives=DIRECTIONS)
        assert archive.ids.tolist() == [0, 1]
    assert front(RUNS, maximize={"score": True}) == [0, 1]
    assert (Archive(maximize=[]).maximize, front(RUNS.to_numpy(), maximize=[])) == (False, [0, 2])


def test_one_number_is_a_reference_for_all_objectives():
    archive, both = Archive(), [6.0, 6.0]
    archive.extend(POINTS)
    for call in (
        lambda corner: api.hypervolume(POINTS, corner, ideal=0),
        lambda corner: api.hypervolume_contributions(POINTS, corner).tolist(),
        lambda corner: api.hypervolume_history(POINTS, corner).tolist(),
        lambda corner: api.hypervolume_improvement(POINTS, [], corner).tolist(),
        lambda corner: api.estimate_hypervolume(POINTS, corner),
        lambda corner: api.select(POINTS, 2, corner).tolist(),
        lambda corner: api.compare(POINTS, [api.Bounded(1)], reference=corner)[0].hypervolume_lost,
        lambda corner: archive.improvement([[0, 0]], corner).tolist(),
        archive.hypervolume,
    ):
        assert call(6) == call(np.float32(6)) == call(both)
    assert api.hypervolume([], 6) == 0


@pytest.mark.parametrize("rule", [api.Hypervolume, api.EstimatedHypervolume])
@pytest.mark.parametrize("n_objectives", [2, 4])
def test_one_number_is_a_rules_reference_too(rule, n_objectives):
    points = np.random.default_rng(0).dirichlet(np.ones(n_objectives), 200)
    short, full = Archive(rule(5, 0.9)), Archive(rule(5, [0.9] * n_objectives))
    assert short.n_objectives is None
    assert short.hypervolume() == 0
    assert np.array_equal(short.improvement(points), full.improvement(points))
    short.extend(points[:100])
    short = pickle.loads(pickle.dumps(short))
    short.extend(points[100:])
    full.extend(points)
    assert short.rule == rule(5, 0.9)
    assert short.ids.tolist() == full.ids.tolist()
    assert short.reference.tolist() == [0.9] * n_objectives
    with pytest.raises(ValueError, match="reference"):
        rule(5, math.inf)


def test_skipping_takes_in_the_infinities_that_a_function_refuses():
    points, skip = [[0, math.inf], [1, 4], [2, 2], [4, 1]], {"on_invalid": "skip"}
    assert front(points, **skip) == [0, 1, 2, 3]
    assert api.knee(points, **skip) == 2
    assert api.select(points, 3, **skip).tolist() == [1, 2, 3]
    assert np.isnan(api.crowding_distances(points, **skip)).tolist() == [True, False, False, False]
    assert api.reference_point(points, margin=0, **skip).tolist() == [4, 4]
    assert api.compare(points, [api.Hypervolume(3)], **skip)[0].archive.ids.tolist() == [1, 2, 3]


def test_a_table_in_which_every_row_is_skipped():
    points, skip = [[math.nan, 1]], {"on_invalid": "skip"}
    assert (front(points, **skip), api.pareto_ranks(points, **skip).tolist()) == ([], [1])
    assert (api.hypervolume(points, 2, **skip), len(api.select(points, 1, **skip))) == (0, 0)
    for call in api.knee, api.compromise, api.reference_point:
        with pytest.raises(ValueError, match="every row is invalid"):
            call(points, **skip)


def test_several_sets_share_their_least_violation():
    sets = [[0, 0], [1, 2]], [[9, 9]]
    assert api.reference_point(*sets, violations=[[0, 0], [1]], margin=0).tolist() == [1, 2]
    frames = (pd.DataFrame({"a": a, "g": g}) for a, g in (([1, 7], [0, 1]), ([9], [2])))
    assert api.reference_point(*frames, violations="g", margin=0).tolist() == [1]


def test_rows_keep_their_numbers_in_errors_and_warnings():
    with pytest.raises(ValueError, match=r"row 2: objective 1 is inf \(in column 'b'\)"):
        api.knee({"a": [0, 1, 0], "b": [0, 1, math.inf]}, violations=[1, 0, 0])
    with pytest.raises(ValueError, match=r"front: row 0: .*NaN.*'b'"):
        api.igd({"a": [1], "b": [2]}, {"b": [math.nan], "a": [1]})
    with pytest.warns(ParetoArchiveWarning, match="row 1 is better than the ideal"):
        api.hypervolume([[-5, -5], [-1, 1]], 2, ideal=0, violations=[1, 0])


def test_a_row_that_lacks_a_key_has_a_missing_value():
    trials = [{"a": 1, "b": 2, "note": "fine"}, {"a": 0, "error": "crashed"}, {"b": 1, "a": 2}]
    assert front(trials, objectives=["a", "b"], on_invalid="skip") == [0, 2]


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: front(RUNS, objectives={"cost": 1}), ValueError, '\'cost\' "min" or "max"'),
        (
            lambda: front(RUNS, objectives=DIRECTIONS, maximize="cost"),
            ValueError,
            "'min' for 'cost'",
        ),
        (lambda: Archive(names=DIRECTIONS, maximize=True), ValueError, "'min' for 'cost'"),
        (lambda: Archive().extend(RUNS, objectives=DIRECTIONS), ValueError, "archive minimises it"),
        (lambda: front(RUNS, maximize={"scor": True}), ValueError, "maximize names 'scor'"),
        (lambda: front(RUNS, violations="g"), ValueError, "violations names 'g'"),
        (lambda: front(RUNS, by=["cost", "site"]), ValueError, "by names 'site'"),
        (lambda: front(POINTS, violations="g"), TypeError, "no labels"),
        (lambda: front(POINTS, violations=0), TypeError, "a sequence or an array"),
        (lambda: front(POINTS, by=[0, 1]), ValueError, "by has length 2, but must have length 4"),
        (lambda: front(RUNS, objectives="cost", violations="cost"), ValueError, "an objective too"),
        (lambda: front(RUNS, on_invalid="ignore"), ValueError, "'raise' or 'skip'"),
        (lambda: front(POINTS, violations=[0, math.nan, 0, 0]), ValueError, "row 1: the violation"),
        (lambda: front(RUNS[[]][:3]), ValueError, r"not of shape \(3, 0\)"),
        (lambda: Archive().extend(pa.table(RUNS).select([])), ValueError, r"shape \(4, 0\)"),
        (lambda: api.nondominated_rows(dd.from_pandas(RUNS, 2)), TypeError, "archive_of"),
        (lambda: api.reference_point(POINTS, POINTS, violations=[0] * 4), ValueError, "each set"),
        (lambda: api.hypervolume(POINTS, [6]), ValueError, "must have length 2"),
    ],
)
def test_mistakes_are_refused_by_their_cause(call, error, message):
    with pytest.raises(error, match=message):
        call()


@pytest.mark.parametrize("name", ["is_feasible", "valid", "constraintsSatisfied", "OK"])
def test_flags_for_the_feasible_rows_earn_a_warning(name):
    flags, frame = pd.Series([True, True, False, True], name=name), pd.DataFrame(POINTS)
    for points, violations in (frame, flags), (frame.assign(**{name: flags + 0}), name):
        with pytest.warns(ParetoArchiveWarning, match=f"'{name}'.*true or 1 counts as violated"):
            assert front(points, violations=violations) == [2]
    for other in "infeasible", "is_invalid", "not_ok":
        assert front(frame, violations=(~flags).rename(other)) == [0, 1, 3]


def test_a_series_is_matched_by_its_index():
    ordered, violations = RUNS.sort_values("cost", ascending=False), pd.Series([1, 0, 0, 0])
    names, matched = pd.Series(list("abcd")), "another order.*matched by index"
    for given in violations, violations.to_frame():
        with pytest.warns(ParetoArchiveWarning, match=matched):
            rows = api.nondominated_rows(ordered, violations=given, maximize="score")
        assert rows.index.tolist() == [1, 2]
    with pytest.warns(ParetoArchiveWarning, match=matched) as caught:
        assert kept(ordered, names, violations).payloads == ["b", "c"]
    assert len(caught) == 1
    with pytest.warns(ParetoArchiveWarning, match=matched):
        assert front(ordered, by=pd.Series([0, 1, 1, 1]), maximize="score") == [1, 2, 3]
    with pytest.warns(ParetoArchiveWarning, match=matched):
        assert front({"cost": RUNS["cost"], "score": ordered["score"]}, maximize="score") == [0, 1]
    with pytest.warns(ParetoArchiveWarning, match="other labels.*by position"):
        assert kept(RUNS.set_axis([7, 8, 9, 6]), names).payloads == ["a", "b"]
    assert kept(ordered, names[ordered.index]).payloads == ["b", "a"]


def test_the_rows_of_itertuples():
    frame = pd.DataFrame({"yield": [1, 2], "cost": [4, 3]}, index=[7, 8])
    archive = Archive(names=["yield", "cost"])
    with pytest.warns(ParetoArchiveWarning, match=r"\['_1', 'cost'\].*by position"):
        archive.extend(frame.itertuples())
    assert archive.points.tolist() == [[1, 4], [2, 3]]
    assert kept(RUNS[["score", "cost"]].itertuples()).ids.tolist() == [0, 1]


# The first two are 02:30 in Berlin, before and after the clocks go back.
ZONED = pa.array([1635640200, 1635643800, 1635640200], pa.timestamp("s", "Europe/Berlin"))


@pytest.mark.parametrize(
    "keys",
    [
        ZONED,
        pl.Series(ZONED),
        pl.Series([1, 2, 1]).cast(pl.Datetime("ns")),
        pl.Series([1, 2, 1]).cast(pl.Time),
        pl.Series([None, 1.0, math.nan]),
        pl.Series([[1], [2], [1]]),
        pa.array([0.0, 1.0, -0.0]),
        pa.array(["a", None, "a"], pa.string_view()),
        pa.chunked_array(
            [pa.array(["a", "b"]).dictionary_encode(), pa.array(["a"]).dictionary_encode()]
        ),
    ],
)
def test_groups_are_those_that_the_library_makes(keys):
    frame = (pl.DataFrame if isinstance(keys, pl.Series) else pa.table)(
        {"key": keys, "a": [1, 2, 3]}
    )
    assert front(frame, by="key") == front([[1], [2], [3]], by=keys) == [0, 1]
    assert len(api.nondominated_rows(frame, by="key")) == 2


def test_dask_collections_keep_their_masks_and_serve_as_payloads():
    masked = da.from_array(np.ma.masked_equal([[0, -999], [1, 2]], -999), asarray=False)
    assert front(masked, on_invalid="skip") == [1]
    assert kept(RUNS, dd.from_pandas(pd.Series(list("abcd")), 2)).payloads == ["a", "b"]


def test_arrow_string_views_come_back_whole():
    table = pa.table(RUNS).append_column("name", pa.array(["a", None, "c", "d"], pa.string_view()))
    rows = api.nondominated_rows(table, maximize="score")
    assert (rows.schema, rows["name"].to_pylist()) == (table.schema, ["a", None])
    assert kept(RUNS, table["name"]).payloads == [row["name"] for row in kept(RUNS, table).payloads]


@pytest.mark.parametrize("kind", [pl.DataFrame, pd.DataFrame, pa.table])
def test_a_frame_of_one_row_is_a_point(kind):
    corner = kind({"score": [0.0], "cost": [9]})
    assert api.hypervolume(RUNS, corner, maximize="score") == pytest.approx(5)


def test_payloads_that_cannot_be_made_leave_the_archive_as_it_was():
    class Unreadable(pd.DataFrame):
        def take(self, rows):
            assert len(archive) == 2, "meanwhile, it is seen as it was"
            raise KeyboardInterrupt

    archive = kept(RUNS, RUNS)
    before = archive.to_frame()
    with pytest.raises(KeyboardInterrupt):
        archive.extend(RUNS * [0, 1], Unreadable(RUNS))
    assert archive.to_frame().equals(before)
    assert archive.offered == 4
