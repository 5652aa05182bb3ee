"""Drives a rule and its naive reference through the same offers, and compares every step.

    @given(runs(), st.integers(1, 8))
    def test_bounded(run, capacity):
        assert_agreement(Bounded(capacity), reference.Bounded(capacity), run)

A seeded stream of your own is `Run(stream("front", 1000, 3), force=["tree"])`.
"""

import copy
import itertools
import math
import pickle
import tempfile
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pytest
from hypothesis import strategies as st

import reference
from pareto_archive import Archive, _core
from support.streams import SHAPES, stream

INDEXES = ["flat", "staircase", "tree"]
PATHS = [list(path) for path in itertools.product(_core.instruction_sets(), INDEXES)]
"""Every instruction set of this machine with every index, as values for `force`."""
METHODS = [[], ["corners"], ["corner-scan"], ["limit-sets"]]
"""The usual choice of a volume algorithm, and each one forced."""

AWKWARD_VALUES = [math.nan, math.inf, -math.inf, 1e308, -1e308, -0.0]
PAUSES = ["copy", "deepcopy", "pickle", "save"]


@dataclass
class Run:
    """Offers, an archive's options, and what happens between the offers."""

    points: list
    maximize: bool | list = False
    seed: int = 0
    on_invalid: str = "raise"
    keep_duplicates: bool = False
    force: list = field(default_factory=list)
    violations: list | None = None
    removals: dict = field(default_factory=dict)
    """Before this row, remove the member at this place in `ids`, wrapping round."""
    pauses: dict = field(default_factory=dict)
    """Before this row, go on with a duplicate made in this way, one of `PAUSES`."""
    batch: int = 7
    """The most rows in one `extend`."""

    @property
    def n_objectives(self):
        return len(self.points[0])

    @property
    def maximized(self):
        """A flag for each objective."""
        return np.broadcast_to(self.maximize, self.n_objectives).tolist()


@st.composite
def runs(
    draw, objectives=(1, 12), shapes=SHAPES, max_length=80, awkward=AWKWARD_VALUES, offset=None
):
    """Runs with mixed directions, violations, duplicates, awkward values, removals and pauses.

    A maximised objective is mirrored within its range, so the front stays a front. `offset` is
    added to every value: by default 0 or -3.
    """
    # Most of what a rule does shows only where points often dominate, so favour few objectives.
    few = st.integers(
        max(objectives[0], min(2, objectives[1])), max(objectives[0], min(3, objectives[1]))
    )
    K = draw(few | st.integers(*objectives))
    length = draw(st.integers(1, max_length) | st.just(max_length))
    rows, seeds = st.integers(0, length - 1), st.integers(0, 2**64 - 1)
    maximize = draw(st.booleans() | st.lists(st.booleans(), min_size=K, max_size=K))

    points = np.array(stream(draw(st.sampled_from(shapes)), length, K, draw(seeds)))
    points = np.where(maximize, np.ceil(points.max()) - points, points)
    points += draw(st.sampled_from([0, -3])) if offset is None else offset
    for source, target in draw(st.lists(st.tuples(rows, rows), max_size=4)):
        points[target] = points[source]
    if awkward and draw(st.booleans()):
        cells = st.tuples(rows, st.integers(0, K - 1), st.sampled_from(awkward))
        for row, objective, value in draw(st.lists(cells, max_size=3)):
            points[row, objective] = value

    violations = None
    if draw(st.integers(0, 3)) == 3:
        # Falling in stages, so that a rule has adapted by the time that it must start again.
        stages = draw(st.lists(rows, max_size=2))
        violations = [float(sum(row < stage for stage in stages)) for row in range(length)]
        odd = st.sampled_from([-1.0, 0.5, 3.0, math.inf, math.nan])
        for row, violation in draw(st.dictionaries(rows, odd, max_size=3)).items():
            violations[row] = violation

    return Run(
        points.tolist(),
        maximize=maximize,
        seed=draw(seeds),
        on_invalid=draw(st.sampled_from(["raise", "skip"])),
        keep_duplicates=draw(st.booleans()),
        force=draw(st.sampled_from([[], *PATHS])),
        violations=violations,
        removals=draw(st.dictionaries(rows, st.integers(0, 20), max_size=3)),
        pauses=draw(st.dictionaries(rows, st.sampled_from(PAUSES), max_size=2)),
        batch=draw(st.integers(1, max_length)),
    )


@dataclass
class Step:
    """What the reference did with one row, and held afterwards."""

    removed: int | None
    offer_id: int
    before: list
    outcome: reference.Outcome | None
    """None if it raised."""
    evicted: list
    ids: list
    points: list
    twins: dict
    violation: float | None
    state: dict


def reference_steps(naive_rule, run):
    """The reference's record of a run."""
    naive = reference.Archive(
        naive_rule,
        maximize=run.maximize,
        seed=run.seed,
        on_invalid=run.on_invalid,
        keep_duplicates=run.keep_duplicates,
    )
    steps, points, known = [], [], {}
    for row, point in enumerate(run.points):
        removed = None
        if row in run.removals and naive.ids:
            removed = naive.ids[run.removals[row] % len(naive.ids)]
            naive.remove(removed)
            points = [known[member] for member in naive.ids]
        offer_id, before = naive.offered, points
        known[offer_id] = point
        try:
            outcome = naive.add(point, _violation(run, row))
        except ValueError:
            outcome = None
        points = [known[member] for member in naive.ids]
        after = naive.evicted, naive.ids, points, copy.deepcopy(naive.twins), naive.violation
        state = copy.deepcopy(naive.rule.state()) if naive.offered else {}
        steps.append(Step(removed, offer_id, before, outcome, *after, state))
    return steps


def assert_agreement(rule, naive_rule, run, *, check_every=1):
    """Hold `add`, `extend` and `rule(M, z)` to the reference, and return its steps.

    Outcomes and evictions are always compared. On a long run, `check_every` thins out what costs a
    pass over the members: comparing them after `add`, the self-check, and `rule(M, z)`.
    """
    steps = reference_steps(naive_rule, run)
    assert_follows(rule, run, steps, check_every=check_every)
    if not naive_rule.has_memory:
        _follow_by_calls(rule, run, steps, check_every)
    return steps


def assert_follows(rule, run, steps, *, check_every=1):
    """Hold `add` and `extend` to recorded steps, which several forced paths can share."""
    _follow_by_add(rule, run, steps, check_every)
    _follow_by_extend(rule, run, steps)


def start(rule, run):
    """An empty archive with the run's options, on its forced path."""
    options = run.maximize, run.seed, run.on_invalid, run.keep_duplicates
    archive = Archive.__new__(Archive)
    settings = rule._settings() if hasattr(rule, "_settings") else {"reduce": rule}
    archive._start(settings, *options, force=run.force)
    archive._rule = rule
    return archive


def _violation(run, row):
    return 0.0 if run.violations is None else run.violations[row]


def _duplicate(archive, way):
    is_code = hasattr(archive.rule, "quality") or not hasattr(archive.rule, "_settings")
    if way in ("copy", "deepcopy"):
        return getattr(copy, way)(archive)
    if way == "pickle" or is_code:
        return pickle.loads(pickle.dumps(archive))
    with tempfile.TemporaryDirectory() as folder:
        archive.save(Path(folder, "archive"))
        return Archive.load(Path(folder, "archive"))


def _between_offers(archive, run, row, step):
    if step.removed is not None:
        archive.remove(step.removed)
    return _duplicate(archive, run.pauses[row]) if row in run.pauses else archive


def _assert_holds(archive, step):
    """Every offer's payload is its id."""
    archive._self_check()
    where = f"after offer {step.offer_id}"
    assert archive.ids.tolist() == archive.payloads == step.ids, where
    assert archive.points.tolist() == step.points, where
    assert archive.offered == step.offer_id + (step.outcome is not None), where
    twins = {member: [(twin, twin) for twin in ids] for member, ids in step.twins.items()}
    assert archive.duplicates == twins, where
    assert step.violation is None or archive.violation == step.violation, where
    for name, expected in step.state.items():
        found = np.asarray(getattr(archive, name)).tolist()
        assert found == np.asarray(expected).tolist(), f"{name} {where}: {found}, not {expected}"


def _follow_by_add(rule, run, steps, check_every):
    archive = start(rule, run)
    for row, (point, step) in enumerate(zip(run.points, steps, strict=True)):
        archive = _between_offers(archive, run, row, step)
        if step.outcome is None:
            with pytest.raises(ValueError, match="on_invalid"):
                archive.add(point, step.offer_id, _violation(run, row))
        else:
            outcome = archive.add(point, step.offer_id, _violation(run, row))
            found = outcome.name, archive.evicted.tolist()
            assert found == (step.outcome.name, step.evicted), f"row {row}: {found}, not {step}"
        if row % check_every == 0 or step is steps[-1]:
            _assert_holds(archive, step)
    counts = Counter(step.outcome for step in steps if step.outcome is not None)
    assert {outcome: count for outcome, count in archive.counts.items() if count} == counts


def _follow_by_extend(rule, run, steps):
    archive = start(rule, run)
    cuts = {*range(0, len(steps), run.batch), *run.removals, *run.pauses, len(steps)}
    for first, end in itertools.pairwise(sorted(cuts)):
        archive = _between_offers(archive, run, first, steps[first])

        def extend(rows, archive=archive):
            points = np.array([run.points[row] for row in rows])
            violations = run.violations and [run.violations[row] for row in rows]
            return archive.extend(points, [steps[row].offer_id for row in rows], violations)

        rows = [row for row in range(first, end) if steps[row].outcome is not None]
        if len(rows) < end - first:
            # The batch is refused whole, so its valid rows can be offered again.
            with pytest.raises(ValueError, match="on_invalid"):
                extend(range(first, end))
        if rows:
            assert extend(rows).tolist() == [steps[row].outcome for row in rows], f"rows {rows}"
            evicted = [member for row in rows for member in steps[row].evicted]
            assert archive.evicted.tolist() == evicted, f"rows {rows}"
        _assert_holds(archive, steps[end - 1])


def _follow_by_calls(rule, run, steps, check_every):
    """The paper's form knows no violations, so it skips the offers that these decide."""
    for row in range(0, len(steps), check_every):
        step, least = steps[row], steps[row - 1].violation if row else None
        if step.outcome in (None, reference.Outcome.INVALID, reference.Outcome.INFEASIBLE):
            continue
        members = step.before if step.violation == least else []
        arguments = members, run.points[row], run.maximize, run.seed, step.offer_id
        if run.force:
            after = _core.reduce(rule._settings(), *arguments, force=run.force)
        else:
            after = rule(*arguments[:2], maximize=run.maximize, seed=run.seed, step=step.offer_id)
        assert after.tolist() == step.points, f"rule(M, z) at row {row}"
