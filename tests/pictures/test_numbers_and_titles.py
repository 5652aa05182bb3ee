"""Ticks and titles read as people write them."""

import re

import numpy as np
import pytest

from pareto_archive._plot.numbers import range_labels, ticks
from pareto_archive._plot.titles import title


@pytest.mark.parametrize(
    ("low", "high", "is_log", "labels"),
    [
        (0, 0.7, False, "0 0.1 0.2 0.3 0.4 0.5 0.6 0.7"),
        (-11, 19, False, "-10 -5 0 5 10 15"),
        (0, 2.1e6, False, "0 500,000 1,000,000 1,500,000 2,000,000"),
        (2019.5, 2024.5, False, "2020 2021 2022 2023 2024"),
        (0, 4.5e-8, False, "0 1×10⁻⁸ 2×10⁻⁸ 3×10⁻⁸ 4×10⁻⁸"),
        (1e10, 1e10 + 2, False, "10,000,000,000 10,000,000,001 10,000,000,002"),
        (-3, 2, True, "0.001 0.01 0.1 1 10 100"),
        (0, 1.4, True, "1 2 5 10 20"),
        (-12, 0, True, "10⁻¹² 10⁻¹⁰ 10⁻⁸ 10⁻⁶ 10⁻⁴ 10⁻² 1"),
    ],
)
def test_ticks(low, high, is_log, labels):
    expected = labels.replace("-", "\N{MINUS SIGN}").split()
    assert [label for _, label in ticks(low, high, is_log)] == expected


def test_every_label_is_the_value_at_its_tick():
    random, plain = (
        np.random.default_rng(0),
        str.maketrans("\N{MINUS SIGN}⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "--0123456789", ","),
    )
    for low in (random.normal(size=500) * 10.0 ** random.integers(-140, 140, 500)).tolist():
        found = ticks(low, low + abs(low) * 10 ** random.uniform(-11, 3))
        assert found
        for place, label in found:
            text = re.sub("^10(?=[⁻¹²³⁴⁵⁶⁷⁸⁹])", "1×10", label).replace("×10", "e")
            assert float(text.translate(plain)) == place


def test_the_ends_of_an_axis_have_a_few_digits_but_differ():
    assert range_labels(0.123456, 123456.7) == ["0.1235", "123,457"]
    assert range_labels(1.000001, 1.000002) == ["1.000001", "1.000002"]


def test_titles():
    assert title(684, 3000, "results.csv") == "684 best trade-offs of 3,000 rows in results.csv"
    assert title(1, 1) == "The best of 1 row"
    assert title(1200, 5000, None, 3) == "1,200 best trade-offs of 5,000 rows, in 3 groups"
