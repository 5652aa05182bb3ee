"""A cut, edited, foreign or newer file gets a clear error, even if its checksum is right."""

import copy
import io
import json
import pickle
import zlib

import numpy as np
import pytest

from pareto_archive import Archive, Bounded
from support.every_rule import RULES
from support.streams import stream

POINTS = stream("closing", 80, 3)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "archive"


@pytest.fixture
def good(path):
    """Members 0, 2 and 4, where 0 has the twin 3, and 1 has just left."""
    archive = Archive(Bounded(3), keep_duplicates=True)
    archive.extend([[1, 4], [3, 3], [4, 1], [1, 4], [2, 2]], ["a", "b", "c", "d", "e"])
    archive.save(path)
    return path.read_bytes()


def load(path, contents):
    path.write_bytes(contents)
    return Archive.load(path)


def body_of(contents):
    return json.loads(contents.splitlines()[1])


def sealed(body, version=1):
    text = f"pareto-archive {version}\n{json.dumps(body)}\n".encode()
    return text + b"crc32 %08x\n" % zlib.crc32(text)


def test_a_file_written_from_the_documented_layout_loads(path, good):
    archive = load(path, sealed(body_of(good) | {"points": [1, 4, 4, "-inf", 2, 2]}))
    assert archive.points.tolist() == [[1, 4], [4, -np.inf], [2, 2]]
    assert archive.duplicates == {0: [(3, "d")]}


def test_a_cut_at_any_byte(path, good):
    for length in range(len(good)):
        with pytest.raises(ValueError, match=r"cannot load the archive: .*(empty|cut short)"):
            load(path, good[:length])


def test_an_edit_of_any_byte(path, good):
    for place in range(len(good)):
        edited = bytearray(good)
        edited[place] ^= 1 << place % 8
        with pytest.raises(ValueError, match=r"edited|not a saved archive|format version"):
            load(path, edited)


@pytest.mark.parametrize(
    ("rewrite", "message"),
    [
        (lambda good: good + b"\n", "cut short or edited"),
        (lambda good: good + good, "cut short or edited"),
        (lambda good: good.replace(b"\n", b"\r\n"), "line endings"),
        (lambda good: good.decode().encode("utf-8-sig"), "byte-order mark"),
        (lambda good: good.decode().encode("utf-16"), "byte-order mark"),
        (lambda good: good.splitlines()[1], "not a saved archive"),
        (lambda _: b"f1,f2\n1,2\n", "not a saved archive"),
        (lambda _: pickle.dumps(Archive()), "looks like a pickle"),
        (lambda good: sealed(body_of(good), version=0), "no format version"),
        (lambda good: sealed(body_of(good), version=2), "version 2, .* up to 1; upgrade"),
        (lambda _: b"pareto-archive 12\n\x00 another layout", "version 12, .*upgrade"),
        (lambda _: sealed([]), "cannot load the archive"),
    ],
)
def test_rewritten_foreign_and_newer_files(path, good, rewrite, message):
    with pytest.raises(ValueError, match=message):
        load(path, rewrite(good))


def test_a_numpy_file_is_foreign(path):
    np.save(contents := io.BytesIO(), np.ones((3, 2)))
    with pytest.raises(ValueError, match="not a saved archive"):
        load(path, contents.getvalue())


OPTIONS = {"maximize": False, "seed": 0, "on_invalid": "raise", "keep_duplicates": True}


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"version": 2}, "upgrade"),
        ({"version": 0}, "no format version 0"),
        ({"extra": 1}, "unknown field `extra`"),
        ({"rule": {"name": "newest"}}, "must be one of unbounded"),
        ({"rule": {"name": "bounded", "capacity": 2}}, "more points than the capacity"),
        ({"rule": {"name": "bounded", "capacity": 3, "extra": 1}}, "settings differ"),
        ({"rule": {"name": "bounded", "capacity": None}}, "not a number"),
        ({"options": OPTIONS | {"extra": 1}}, "unknown field `extra`"),
        ({"options": OPTIONS | {"keep_duplicates": False}}, "does not keep them"),
        ({"options": OPTIONS | {"maximize": [True]}}, "length"),
        ({"n_objectives": 10**12}, "number of objectives"),
        ({"n_objectives": None}, "offers and objectives disagree"),
        ({"offered": 6}, "do not add up"),
        ({"offered": 2**63, "counts": {"FILL": 2**63}}, "more offers than ids"),
        ({"counts": {"FILL": 5, "LUCKY": 0}}, "LUCKY"),
        ({"violation": -1}, "violation"),
        ({"violation": None}, "violation"),
        ({"ids": [0, 2]}, "ids and points disagree"),
        ({"ids": [0, 4, 2]}, "out of order"),
        ({"ids": [0, 2, 2]}, "used twice"),
        ({"ids": [0, 2, 5]}, "not been offered"),
        ({"points": [1, 4, 4, 1, 0, 0]}, "dominates or equals"),
        ({"points": [1, 4, 4, 1, 2, "nan"]}, 'expected a number, "inf" or "-inf"'),
        ({"duplicates": [[1, [3]]]}, "belongs to no member"),
        ({"duplicates": [[4, [3]]]}, "duplicates are out of order"),
        ({"duplicates": [[0, []]]}, "duplicates are out of order"),
        ({"evicted": [2]}, "both held and evicted"),
        ({"payloads": [[1, "b"]]}, "belongs to no member"),
        ({"payloads": [[0, "a"], [0, "b"]]}, "payloads are out of order"),
    ],
)
def test_contents_that_no_archive_could_have(path, good, change, message):
    with pytest.raises(ValueError, match=message):
        load(path, sealed(body_of(good) | change))


def array(**changes):
    return {"$array": {"dtype": "<f8", "shape": [1], "data": "AAAAAAAAAAA="} | changes}


@pytest.mark.parametrize(
    "payload",
    [
        array(dtype="|O"),
        array(dtype=[{"$tuple": ["a", "|O"]}]),
        array(dtype="(,)f8"),
        array(dtype=7),
        array(shape=[10**12]),
        array(shape=[-1, -1]),
        array(shape=[1.5]),
        array(data="not base64"),
        {"$array": {}},
        {"$scalar": 1},
        {"$float": "x"},
        {"$tuple": "ab"},
        {"$dict": [[], 1]},
    ],
    ids=str,
)
def test_a_malformed_payload_builds_nothing(path, good, payload):
    assert load(path, sealed(body_of(good) | {"payloads": [[0, array()]]})).payloads[0] == [0]
    with pytest.raises(ValueError, match="payload of id 0 is malformed"):
        load(path, sealed(body_of(good) | {"payloads": [[0, payload]]}))


def with_one_value_changed(body):
    for part in "rule", "state":
        for name, value in body[part].items():
            others = [0, 2**64 - 1, -1.0, 5e-324, 1e308, "inf", "-inf", "word", []]
            if isinstance(value, list):
                others = [*([other, *value[1:]] for other in others[:7]), value[1:], value * 2, 1]
            for other in [*others, ...]:
                changed = copy.deepcopy(body)
                changed[part][name] = other
                if other is ...:
                    del changed[part][name]
                yield changed


@pytest.mark.parametrize("rule", RULES.values(), ids=RULES)
def test_a_wrong_setting_or_state_is_refused_or_gives_a_sound_archive(path, rule):
    archive = Archive(rule, on_invalid="skip")
    archive.extend(POINTS[:50])
    archive.save(path)
    refused = 0
    for body in with_one_value_changed(body_of(path.read_bytes())):
        try:
            loaded = load(path, sealed(body))
        except ValueError:
            refused += 1
        else:
            loaded.extend(POINTS[50:])
            loaded._self_check()
            assert len(loaded) <= (getattr(loaded.rule, "capacity", None) or 80)
    assert refused


@pytest.mark.parametrize(
    "labels",
    ["", "[]", '{"names":3}', '{"names":["a"]}', '{"names":[[],[]]}', '{"maximize":["a"]}', 7],
)
def test_names_that_do_not_fit_are_refused(path, labels):
    archive = Archive(names=["a", "b"])
    archive.add([1, 2])
    archive.save(path)
    body = body_of(path.read_bytes())
    body["state"]["archive.labels"] = labels
    path.write_bytes(sealed(body))
    with pytest.raises(ValueError, match=r"names do not fit|archive\.labels"):
        Archive.load(path)
