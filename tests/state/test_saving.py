"""What a saved file keeps, and that a save which fails leaves the old file."""

import collections
import errno
import json
import math
import os
import pickle
import signal
import struct
import subprocess
import sys
import threading

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pareto_archive import AdaptiveGrid, Archive, EpsilonPareto, Indicator
from pareto_archive._cli import main

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs limits, links and modes")


@pytest.fixture(scope="module")
def reloaded(tmp_path_factory):
    path = tmp_path_factory.mktemp("saved") / "archive"

    def reloaded(archive):
        archive.save(path)
        return Archive.load(path)

    return reloaded


def holding(payload):
    archive = Archive()
    archive.add([1, 2], payload)
    return archive


@pytest.fixture
def old_file(tmp_path):
    holding("old").save(tmp_path / "archive")
    return tmp_path / "archive"


def assert_untouched(path):
    assert Archive.load(path).payloads == ["old"]
    assert list(path.parent.iterdir()) == [path]


@pytest.mark.parametrize("maximize", [False, True])
def test_every_float_comes_back_with_the_same_bits(reloaded, maximize):
    values = np.random.default_rng(1).integers(0, 2**64, 20_000, np.uint64).view(float)
    edges = [5e-324, 2.2250738585072014e-308, sys.float_info.max, math.inf, 1e23, 2.0**64, 0.1]
    values = np.unique([*values[~np.isnan(values)], *edges, *np.negative(edges), 0.0])
    points = np.column_stack([values, 0.0 - values])
    archive = Archive(maximize=maximize)
    archive.extend(points, values.tolist(), np.full(len(values), 0.1 + 0.2))
    loaded = reloaded(archive)
    assert loaded.points.tobytes() == points.tobytes()
    assert np.array(loaded.payloads).tobytes() == values.tobytes()
    assert loaded.violation == 0.1 + 0.2


def test_a_rules_floats_and_an_infinite_violation_come_back(reloaded):
    for rule in EpsilonPareto(1 / 3), AdaptiveGrid(9, bounds=([0.1, -1e22], [3, 2**53])):
        archive = Archive(rule)
        archive.add([1, 2], violation=math.inf)
        assert (reloaded(archive).rule, reloaded(archive).violation) == (rule, math.inf)


KEYS = st.text(max_size=3) | st.sampled_from(["$array", "$scalar", "$float", "$tuple", "$dict"])
JSON_VALUES = st.recursive(
    st.none() | st.booleans() | st.integers(-(10**30), 10**30) | st.floats() | st.text(),
    lambda inner: (
        st.lists(inner, max_size=3) | st.tuples(inner) | st.dictionaries(KEYS, inner, max_size=2)
    ),
    max_leaves=8,
)


@given(JSON_VALUES)
def test_json_values_and_tuples_survive(reloaded, payload):
    assert repr(reloaded(holding(payload)).payloads) == repr([payload])


RECORDS = np.array([(1, 2.5, "x")], np.dtype([("a", "u1"), ("b", ">f8"), ("c", "U2")], align=True))
ARRAYS = [
    np.array([[1.5, -0.0], [math.nan, math.inf]]),
    np.frombuffer(struct.pack("<Q", 0xFFF8_0000_0000_0123), "<f8"),
    np.arange(12, dtype=">i2").reshape(3, 4).T[::2],
    np.zeros((0, 3), bool),
    np.array(2 + 3j),
    np.array(["né", ""]),
    np.array(["2020-01-01"], "M8[D]"),
    np.zeros(2, [("x", "f4", (2,)), ("y", [("z", "i1")])]),
    RECORDS,
    RECORDS[["b", "a"]],
    RECORDS[0],
    np.float32(0.1),
    np.float64(0.1),
    np.int64(-3),
    np.True_,
]


@pytest.mark.parametrize("array", ARRAYS, ids=lambda array: str(array.dtype)[:20])
def test_numpy_values_survive(reloaded, array):
    [loaded] = reloaded(holding({"x": [array]})).payloads[0]["x"]
    assert (type(loaded), loaded.shape) == (type(array), array.shape)
    assert loaded.dtype.names == array.dtype.names
    for name in array.dtype.names or [...]:
        assert loaded[name].dtype == array[name].dtype
        assert loaded[name].tobytes() == array[name].tobytes()
    assert not isinstance(loaded, np.ndarray) or loaded.flags.writeable


def test_the_body_is_strict_json(tmp_path):
    archive = Archive()
    archive.add([-math.inf, 1], [math.nan, "a\nb\u2028", "\udc80"])
    archive.save(tmp_path / "archive")
    first, body, last = (tmp_path / "archive").read_text("ascii").splitlines()
    saved = json.loads(body, parse_constant=pytest.fail)
    assert (first, saved["points"], last[:6]) == ("pareto-archive 1", ["-inf", 1.0], "crc32 ")
    assert Archive.load(tmp_path / "archive").payloads[0][1:] == ["a\nb\u2028", "\udc80"]


def a_cycle():
    cycle = []
    cycle += [cycle, cycle]
    return cycle


@pytest.mark.parametrize(
    "payload",
    [
        object(),
        [{"deep": {1, 2}}],
        b"bytes",
        {1: "a key that JSON would change"},
        collections.OrderedDict(a=1),
        np.array([None]),
        np.ma.array([1]),
        a_cycle(),
    ],
    ids=lambda payload: type(payload).__name__,
)
def test_another_payload_points_to_pickle_before_the_file_is_touched(old_file, payload):
    with pytest.raises(TypeError, match=r"payload of id 0 .* pickle"):
        holding(payload).save(old_file)
    assert_untouched(old_file)


@pytest.mark.parametrize("rule", [lambda M, z: [z], Indicator(3, len)])
def test_a_callers_rule_points_to_pickle(old_file, rule):
    with pytest.raises(TypeError, match="pickle"):
        Archive(rule).save(old_file)
    assert_untouched(old_file)


SAVE_PAST_A_LIMIT = """
import resource, signal, sys
from pareto_archive import Archive

archive = Archive()
archive.add([0, 0], "new" * 10_000)
signal.signal(signal.SIGXFSZ, getattr(signal, sys.argv[2]))
resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
resource.setrlimit(resource.RLIMIT_FSIZE, (4096, 4096))
try:
    archive.save(sys.argv[1])
except OSError as error:
    print(error.errno, error.filename)
"""


def save_past_a_limit(path, action):
    """A limit on the size of files stops the write part of the way, as a full disk does."""
    command = [sys.executable, "-c", SAVE_PAST_A_LIMIT, path, action]
    return subprocess.run(command, capture_output=True, text=True)


@posix_only
def test_a_write_that_runs_out_of_room_leaves_the_old_file_and_no_other(old_file):
    assert save_past_a_limit(old_file, "SIG_IGN").stdout == f"{errno.EFBIG} {old_file}\n"
    assert_untouched(old_file)


@posix_only
def test_a_kill_in_the_middle_of_the_write_leaves_the_old_file(old_file):
    assert save_past_a_limit(old_file, "SIG_DFL").returncode == -signal.SIGXFSZ
    [draft] = old_file.parent.glob(".pareto-archive-*")
    assert draft.stat().st_size == 4096
    assert Archive.load(old_file).payloads == ["old"]


@posix_only
def test_a_reader_never_sees_a_part_of_a_file(old_file):
    new = holding("new" * 100_000)
    writer = threading.Thread(target=lambda: [new.save(old_file) for _ in range(20)])
    writer.start()
    lengths = set()
    while writer.is_alive():
        lengths.add(len(Archive.load(old_file).payloads[0]))
    assert lengths | {3} == {3, 300_000}


@posix_only
def test_a_file_keeps_its_mode_and_a_link_stays_a_link(old_file):
    old_file.chmod(0o640)
    for target in "archive", "not there yet":
        link = old_file.with_name(f"link to {target}")
        link.symlink_to(target)
        holding("new").save(link)
        assert link.is_symlink()
        assert Archive.load(old_file.with_name(target)).payloads == ["new"]
    assert old_file.stat().st_mode & 0o777 == 0o640


def test_a_bare_name_is_in_the_working_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    holding("é").save("résumé")
    assert Archive.load(tmp_path / "résumé").payloads == ["é"]


def test_a_bad_path_is_named(tmp_path):
    missing = tmp_path / "no folder" / "archive"
    for call in Archive().save, Archive.load:
        with pytest.raises(FileNotFoundError) as caught:
            call(missing)
        assert caught.value.filename == str(missing)
    with pytest.raises(ValueError, match="not a regular file"):
        Archive().save(tmp_path)
    # These are what `open` raises.
    with pytest.raises(IsADirectoryError if os.name == "posix" else PermissionError):
        Archive.load(tmp_path)


def test_evicted_ids_can_be_left_out_and_the_commands_state_has_none(tmp_path):
    points = np.arange(5000.0)[::-1].repeat(2).reshape(-1, 2)
    archive = Archive()
    archive.extend(points)
    assert len(pickle.dumps(archive)) > 20_000
    archive.extend([])
    assert len(pickle.dumps(archive)) < 1000

    np.savetxt(tmp_path / "rows", points)
    assert main(["reduce", str(tmp_path / "rows"), "--state", str(tmp_path / "state")]) == 0
    saved = Archive.load(tmp_path / "state")
    assert (saved.offered, saved.evicted.size) == (5000, 0)
