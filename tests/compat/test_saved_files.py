"""What each release saved opens, and goes on as it did in that release."""

import json

import pytest

from compat.saved_cases import FIXTURES, answers

SAVED = [
    pytest.param(FIXTURES / release / name, expected, id=f"{release}/{name}")
    for release in ("efb802b", "fa4f4a2")
    for name, expected in json.loads((FIXTURES / release / "answers.json").read_text()).items()
]


@pytest.mark.parametrize(("path", "expected"), SAVED)
def test_it_opens_and_goes_on(path, expected):
    assert answers(path) == expected
