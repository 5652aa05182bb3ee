"""The archive's interface: what goes in, what comes out, and what is refused."""

import functools
import math
import pickle
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

from pareto_archive import AdaptiveGrid, Archive, Bounded, Indicator, Member, Outcome, Unbounded
from support.streams import stream

ROWS = [[1, 4], [2, 2], [3, 3], [4, 1]]


def filled(rule=None, **options):
    archive = Archive(rule or Unbounded(), **options)
    archive.extend(ROWS, payloads=["a", "b", "c", "d"])
    return archive


def state(archive):
    return pickle.dumps(archive.__getstate__()[1:])


def test_members_come_back_in_order_with_ids_that_index_the_input():
    archive = filled()
    assert archive.ids.tolist() == [0, 1, 3]
    assert np.array(ROWS)[archive.ids].tolist() == archive.points.tolist()
    assert [(m.id, m.point.tolist(), m.payload) for m in archive] == [
        (0, [1, 4], "a"),
        (1, [2, 2], "b"),
        (3, [4, 1], "d"),
    ]
    assert repr(archive) == "<Archive Unbounded(): 3 of 4 offers kept>"


def test_an_outcome_is_true_only_if_the_point_entered():
    entered = {"FILL", "DOMINATES", "EXTENDS", "REDUCE_CROWDING", "SIZE"}
    assert {outcome.name for outcome in Outcome if outcome} == entered
    assert {outcome.name for outcome in Outcome if outcome > 0} == entered
    assert Archive().add([1, 2]) is Outcome.FILL
    assert Archive().extend(ROWS).dtype == np.int8


def test_editing_what_goes_in_or_comes_out_leaves_the_archive_alone():
    archive, point, table = Archive(), np.array([1.0, 2.0]), np.array([[2.0, 1.0]])
    archive.add(point)
    archive.extend(table, payloads=table)
    point[:] = table[:] = archive.points[:] = archive.ids[:] = 9
    archive.payloads.clear()
    assert archive.points.tolist() == [[1, 2], [2, 1]]
    assert archive.payloads[1].tolist() == [2, 1]


def reused_buffer():
    buffer = np.empty(2)
    for row in ROWS:
        buffer[:] = row
        yield buffer


def unaligned():
    array = np.zeros(8 * 8 + 1, np.uint8)[1:].view(np.float64).reshape(4, 2)
    array[:] = ROWS
    return array


TABLES = {
    "tuples": lambda: tuple(map(tuple, ROWS)),
    "iterator": lambda: (iter(row) for row in ROWS),
    "reused buffer": reused_buffer,
    "fractions": lambda: [[Fraction(a), Decimal(b)] for a, b in ROWS],
    "frame": lambda: pd.DataFrame(ROWS),
    "nullable frame": lambda: pd.DataFrame(ROWS).astype({0: "Int64", 1: "Float32"}),
    "fortran": lambda: np.asfortranarray(ROWS, float),
    "strided": lambda: np.repeat(np.array(ROWS[::-1], float), 2, axis=1)[::-1, ::2],
    "unaligned": unaligned,
    "masked": lambda: np.ma.array(ROWS),
    **{t: functools.partial(np.array, ROWS, t) for t in ("u1", "i8", "f2", "f4", ">f8", "g", "O")},
}


@pytest.mark.parametrize("table", TABLES.values(), ids=TABLES)
def test_any_real_table_is_read_by_extend_and_its_rows_by_add(table):
    batch, single = Archive(), Archive()
    batch.extend(table())
    rows = table()
    for row in (row for _, row in rows.iterrows()) if hasattr(rows, "iterrows") else rows:
        single.add(row)
    assert batch.points.tolist() == single.points.tolist() == [[1, 4], [2, 2], [4, 1]]


def test_missing_values_are_nan():
    masked = np.ma.array(ROWS, mask=[[0, 0], [0, 1], [0, 0], [0, 0]])
    frame = pd.DataFrame([[1, 4], [2, None], [3, 3], [4, 1]]).astype("Int64")
    for table in masked, frame:
        assert Archive(on_invalid="skip").extend(table).tolist() == [1, Outcome.INVALID, 1, 1]


def test_payloads_may_be_a_frame_an_iterator_or_a_range():
    frame = pd.DataFrame({"x": [5, 6, 7, 8]}, index=[3, 2, 1, 0])
    for payloads, kept in [
        (frame, [{"x": 5}, {"x": 6}, {"x": 8}]),
        (frame["x"], [5, 6, 8]),
        (iter("abcd"), ["a", "b", "d"]),
        (range(4), [0, 1, 3]),
    ]:
        archive = Archive()
        archive.extend(ROWS, payloads)
        assert archive.payloads == kept


REFUSED = [
    (lambda a: a.extend([[0, 0], [math.nan, 0]]), ValueError, "row 1: objective 0 is NaN.*skip"),
    (lambda a: a.extend([[0, 0], [0, math.inf]]), ValueError, "row 1: objective 1 is inf"),
    (lambda a: a.add([0, 1e308]), ValueError, "objective 1 is 1e308.*rescale"),
    (lambda a: a.add([0, 0], violation=math.nan), ValueError, "violation is NaN"),
    (lambda a: a.extend([[0, 0]] * 2, violations=[0, math.nan]), ValueError, "row 1: the viol"),
    (lambda a: a.add([0, 0, 0]), ValueError, "length 3, but must have length 2"),
    (lambda a: a.add([]), ValueError, "length 0"),
    (lambda a: a.extend([[0, 0, 0]]), ValueError, "length 3, but must have length 2"),
    (lambda a: a.extend([[0, 0], [0]]), ValueError, "row 1 has length 1"),
    (lambda a: a.extend([0, 0]), ValueError, "one point in each row"),
    (lambda a: a.extend([[], []]), ValueError, "a column for each objective"),
    (lambda a: a.add([[0, 0]]), ValueError, "flat sequence"),
    (lambda a: a.add([0, 10**400]), ValueError, "item 1 is too large"),
    (lambda a: a.extend([[0, 0]], payloads=[1, 2]), ValueError, "payloads has length 2"),
    (lambda a: a.extend([[0, 0]], violations=[]), ValueError, "violations has length 0"),
    (lambda a: a.extend([[0, 0], [0, "1"]]), TypeError, "row 1, objective 1 is '1'"),
    (lambda a: a.extend([[0, None]]), TypeError, "row 0, objective 1 is None"),
    (lambda a: a.extend([[0, 0], None]), (TypeError, ValueError), "points"),
    (lambda a: a.extend(np.ones((1, 2), complex)), TypeError, "real number"),
    (lambda a: a.extend(np.ones((1, 2), "m8[s]")), TypeError, "real number"),
    (lambda a: a.add("12"), TypeError, "not a str"),
    (lambda a: a.add({0, 1}), TypeError, "not a set"),
    (lambda a: a.add(None), TypeError, "not None"),
    (lambda a: a.add([0, 0], violation="1"), TypeError, "real number"),
    (lambda a: a.extend([[0, 0]], payloads="x"), TypeError, "an item for each row"),
    (lambda a: a.remove(2), ValueError, "no member has id 2"),
    (lambda a: a.remove(2**64 - 1), ValueError, "no member has id"),
    (lambda a: a.remove(1.0), TypeError, "whole number"),
    (lambda a: a.covers([math.nan, 0]), ValueError, "NaN"),
]


@pytest.mark.parametrize(("call", "error", "message"), REFUSED)
def test_a_refused_call_names_its_cause_and_changes_nothing(call, error, message):
    archive = filled(AdaptiveGrid(5))
    archive.add([1.5, 1.5])
    before = state(archive)
    with pytest.raises(error, match=message):
        call(archive)
    assert state(archive) == before


def test_a_refused_first_offer_does_not_fix_the_number_of_objectives():
    archive = Archive(AdaptiveGrid(6))
    with pytest.raises(ValueError, match="row 0: objective 0 is NaN"):
        archive.extend([[math.nan]])
    with pytest.raises(ValueError, match="more than 6, twice the number of objectives"):
        archive.add([1, 2, 3])
    assert archive.extend([]).size == 0
    assert (archive.n_objectives, archive.points.shape) == (None, (0, 0))
    assert archive.add([1, 2])


@pytest.mark.parametrize(
    ("make", "error", "message"),
    [
        (lambda: Bounded(0), ValueError, "capacity must be at least 1"),
        (lambda: Bounded(-1), ValueError, "capacity must not be negative"),
        (lambda: Bounded(2.5), TypeError, "capacity must be a whole number"),
        (lambda: Bounded(True), TypeError, "whole number"),
        (lambda: Bounded(None), TypeError, "whole number"),
        (lambda: AdaptiveGrid(10, 1), ValueError, "divisions must be at least 2"),
        (lambda: AdaptiveGrid(4, bounds=([0, 0], [1, 1])), ValueError, "more than 4"),
        (lambda: AdaptiveGrid(9, bounds=([0, 1], [1, 1])), ValueError, "low below high"),
        (lambda: AdaptiveGrid(9, bounds=([0], [math.inf])), ValueError, "finite"),
        (lambda: AdaptiveGrid(9, bounds=([-1e308], [1e308])), ValueError, "within"),
        (lambda: AdaptiveGrid(9, bounds=(0, 1)), TypeError, "two points"),
        (lambda: Indicator(3, "volume"), TypeError, "quality must be a function"),
        (lambda: Archive(AdaptiveGrid), TypeError, "a rule such as"),
        (lambda: Archive(maximize=[0, 1]), TypeError, "True, False, or one of them"),
        (lambda: Archive(seed=None), TypeError, "seed must be a whole number"),
        (lambda: Archive(on_invalid="ignore"), ValueError, "'raise' or 'skip'"),
        (
            lambda: Archive(AdaptiveGrid(9, bounds=([0, 0], [1, 1])), maximize=[True] * 3),
            ValueError,
            "maximize has length 3",
        ),
    ],
)
def test_bad_settings_are_refused_at_construction(make, error, message):
    with pytest.raises(error, match=message):
        make()


def test_rules_are_values():
    rule = AdaptiveGrid(np.int64(9), bounds=np.array([[0, 0], [1, 2]]))
    assert rule == AdaptiveGrid(9, bounds=([0, 0], [1, 2])) == pickle.loads(pickle.dumps(rule))
    assert len({rule, AdaptiveGrid(9), AdaptiveGrid(9), Bounded(9)}) == 3
    assert repr(rule) == "AdaptiveGrid(capacity=9, bounds=((0.0, 0.0), (1.0, 2.0)))"
    with pytest.raises(AttributeError):
        rule.capacity = 3


def test_queries_are_in_the_users_signs():
    archive = Archive(maximize=[False, True])
    assert not archive.covers([1, 1])
    archive.extend([[1, 2], [3, 5]])
    assert [archive.covers(p) for p in ([1, 2], [2, -math.inf], [2, 3])] == [True, True, False]
    assert all(member in archive for member in archive)
    assert [3, 5] in archive
    assert not any(p in archive for p in ([3, 4], [3], "x", [math.nan, 5], Member(0, [0, 0], None)))


def test_remove_takes_twins_along_and_clear_starts_again():
    archive = filled(keep_duplicates=True)
    archive.add([2, 2], "twin")
    assert archive.duplicates == {1: [(4, "twin")]}
    archive.remove(archive.ids[1])
    assert (archive.ids.tolist(), archive.duplicates) == ([0, 3], {})
    assert archive.add([3, 3]) is Outcome.FILL
    archive.clear()
    assert (len(archive), archive.offered, sum(archive.counts.values())) == (0, 0, 0)
    archive.add([1, 2, 3])
    assert (archive.ids.tolist(), archive.payloads) == ([0], [None])


def test_nan_is_an_error_or_is_skipped():
    points = [[math.nan, 0], [1, 2], [2, 1]]
    with pytest.raises(ValueError, match="row 0"):
        Archive().extend(points)
    archive = Archive(on_invalid="skip")
    archive.extend(points)
    assert archive.ids.tolist() == [1, 2]
    with pytest.raises(ValueError, match="length 1"):
        archive.add([math.nan])


def test_infinities_are_values_and_the_zeros_are_equal():
    archive = Archive()
    outcomes = archive.extend([[1, 2], [0.0, math.inf], [2, 1], [-0.0, math.inf]])
    assert outcomes.tolist() == [1, 1, 1, Outcome.DUPLICATE]


def test_payloads_are_never_compared():
    archive, first = Archive(), np.arange(3)
    archive.add([1, 2], first)
    assert archive.add([1, 2], np.arange(3)) is Outcome.DUPLICATE
    assert len(archive) == 1
    assert archive.payloads[0] is first


def test_the_least_violation_beats_any_values():
    archive = Archive()
    assert archive.extend([[1, 1], [5, 5], [0, 0]], violations=[2, 0.5, 1]).tolist() == [1, 2, -4]
    assert (archive.points.tolist(), archive.violation) == ([[5, 5]], 0.5)


def test_the_grid_holds_the_members_and_no_more():
    archive = Archive(AdaptiveGrid(10, 2))
    assert archive.grid is None
    archive.extend([[0, 10], [10, 0], [4, 4], [3, 3], [2, 2]])
    grid = archive.grid
    assert (len(archive), grid.divisions) == (3, 2)
    assert np.array(grid.bounds).tolist() == [[-2.5, -2.5], [12.5, 12.5]]
    assert grid.regions.tolist() == [[0, 0], [0, 1], [1, 0]]
    assert grid.populations.tolist() == [1, 1, 1]
    assert filled().grid is None


def test_a_fixed_grid_is_reported_in_the_users_signs():
    archive = Archive(AdaptiveGrid(10, 4, bounds=([0, 0], [4, 8])), maximize=[False, True])
    archive.extend([[0.5, 1], [2.5, 7], [9, 99]])
    assert np.array(archive.grid.bounds).tolist() == [[0, 0], [4, 8]]
    assert archive.grid.regions.tolist() == [[0, 0], [2, 3], [3, 3]]


def test_a_fine_grid_in_many_objectives_holds_only_occupied_regions():
    archive = Archive(AdaptiveGrid(100, 256))
    archive.extend(stream("front", 1000, 12))
    assert len(archive) == archive.grid.populations.sum() == 100


def test_a_new_best_always_extends_the_grid():
    archive = Archive(AdaptiveGrid(5, 2))
    archive.extend([[10, 90], [11, 89], [12, 88], [13, 87], [90, 10]])
    assert archive.add([9, 91]) is Outcome.EXTENDS


def test_the_papers_form_suits_functools_reduce():
    assert functools.reduce(Unbounded(), ROWS, []).tolist() == [[1, 4], [2, 2], [4, 1]]
    full = stream("front", 30, 2)
    assert len({AdaptiveGrid(30, 2)(full, [2, -1]).tobytes() for _ in range(20)}) > 1
    with pytest.raises(ValueError, match="dominates or equals"):
        Unbounded()(ROWS, [0, 9])
    with pytest.raises(ValueError, match="more points than the capacity"):
        Bounded(3)(full, [0, 9])


def test_a_callers_function_sees_the_users_signs_and_chooses_the_survivors():
    calls = []

    def newest_two(M, z):
        calls.append((M.tolist(), z.tolist()))
        return [*M[-1:], z]

    archive = Archive(newest_two, maximize=True)
    assert archive.extend([[1, 4], [2, 3], [0, 0], [3, 2], [3, 3]]).tolist() == [1, 1, 0, 4, 2]
    assert calls[:3] == [([], [1, 4]), ([[1, 4]], [2, 3]), ([[1, 4], [2, 3]], [3, 2])]
    assert archive.points.tolist() == [[3, 3]]


@pytest.mark.parametrize(
    ("answer", "error", "message"),
    [
        (lambda: [[7, 7]], ValueError, "neither a member nor the offer"),
        (lambda: [[1, 4, 2, 2]], ValueError, "length 4"),
        (lambda: None, TypeError, "the result of the reduce function"),
        (lambda: 1 / 0, ZeroDivisionError, "zero"),
    ],
)
def test_a_callers_function_that_fails_undoes_the_whole_batch(answer, error, message):
    archive = filled(lambda M, z: answer() if z[0] == 9 else [*M, z])
    before = state(archive)
    for violation in 0, -1:
        with pytest.raises(error, match=message):
            archive.extend([[0, 0], [9, -1]], ["x", "y"], [0, violation])
        assert state(archive) == before


def test_a_quality_that_raises_leaves_the_archive_unchanged():
    def quality(points):
        return {9: math.nan, 8: "high"}.get(points[-1, 0], 0) if points[-1, 0] != 7 else 1 / 0

    archive = filled(Indicator(3, quality))
    before = state(archive)
    for x, error in (7, ZeroDivisionError), (8, TypeError), (9, ValueError):
        with pytest.raises(error):
            archive.add([x, 0])
        with pytest.raises(error):
            archive.extend([[1.5, 1.5], [x, 0]])
        assert state(archive) == before
