"""Files that a release saved open, whole, in every later one. Never rewrite one that exists.

For a new rule or format version, this writes the files that are missing:

    PYTHONPATH=tests python tests/state/test_fixtures.py
"""

import pickle
from pathlib import Path

import numpy as np
import pytest

from pareto_archive import Archive
from support.every_rule import RULES, observed
from write_vectors import MIXED, offers

FOLDER = Path(__file__).parents[1] / "fixtures" / "version-1"
POINTS = [step["offer"] for step in offers(MIXED, 3, total=1000, unit=1200, shift=50)]
SAVED_AFTER = 60
PAYLOADS = [{"row": row, "pair": (row, float("inf")), "x": np.float32(row)} for row in range(60)]


def stopped(rule):
    archive = Archive(rule, maximize=MIXED, seed=7, keep_duplicates=True)
    archive.extend(POINTS[:SAVED_AFTER], PAYLOADS)
    return archive


def assert_goes_on_alike(restored, original):
    assert observed(restored) == observed(original)
    rest = POINTS[SAVED_AFTER:]
    assert restored.extend(rest).tolist() == original.extend(rest).tolist()
    assert observed(restored) == observed(original)


@pytest.mark.parametrize("name", RULES)
def test_a_saved_file_opens_and_goes_on(name):
    assert_goes_on_alike(Archive.load(FOLDER / f"{name}.archive"), stopped(RULES[name]))


def test_a_pickle_opens_and_goes_on():
    archives = pickle.loads((FOLDER / "every-rule.pickle").read_bytes())
    assert len(archives) >= 15
    for restored in archives:
        original = Archive(restored.rule)
        original.extend(POINTS[:SAVED_AFTER], range(SAVED_AFTER))
        assert_goes_on_alike(restored, original)


if __name__ == "__main__":
    FOLDER.mkdir(parents=True, exist_ok=True)
    for name, rule in RULES.items():
        if not (FOLDER / f"{name}.archive").exists():
            stopped(rule).save(FOLDER / f"{name}.archive")
    if not (FOLDER / "every-rule.pickle").exists():
        plain = [Archive(rule) for rule in RULES.values()]
        for archive in plain:
            archive.extend(POINTS[:SAVED_AFTER], range(SAVED_AFTER))
        (FOLDER / "every-rule.pickle").write_bytes(pickle.dumps(plain, protocol=4))
