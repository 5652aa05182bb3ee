"""`select`, and groups that are too many to have an archive each."""

import io
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import pareto_archive as pa

RANDOM = np.random.default_rng(0)
POINTS = RANDOM.dirichlet(np.ones(3), 150) * RANDOM.uniform(1, 1.3, (150, 1)) * [1, 50, -1]
FRAME = pd.DataFrame(POINTS, columns=list("abc")).assign(
    g=RANDOM.integers(-8, 2, 150), site=RANDOM.choice(["x", "y"], 150), n=range(150)
)
ASKED = "--objectives a,b,c --maximize c --violation g"
OPTIONS = {"objectives": {"a": "min", "b": "min", "c": "max"}, "violations": "g"}


def numbers(result):
    assert result.status == 0, result.err
    return pd.read_csv(io.StringIO(result.out)).n.tolist()


@pytest.mark.parametrize(
    ("words", "settings"),
    [
        ("", {}),
        *((f"--method {name}", {"method": name}) for name in ("swap", "drop", "spread")),
        ("--method drop --keep-extremes", {"method": "drop", "keep_extremes": True}),
        ("--reference 1,40,-2", {"reference": [1, 40, -2]}),
        ("--estimate", {"estimate": True}),
    ],
)
def test_select_prints_the_rows_that_the_function_gives(cli, words, settings):
    FRAME.to_csv("in", index=False)
    expected = pa.select(FRAME, 6, **OPTIONS, **settings).tolist()
    assert numbers(cli(f"select in -k 6 {ASKED} {words}")) == expected
    parts = [
        part.n.iloc[pa.select(part, 6, **OPTIONS, **settings)] for _, part in FRAME.groupby("site")
    ]
    assert numbers(cli(f"select in -k 6 {ASKED} {words} --by site")) == sorted(pd.concat(parts))


def test_select_says_when_it_goes_past_the_front(cli):
    result = cli("select in -k 3 --violation g", "a,b,g\n0,0,1\n1,1,0\n3,3,0\n2,2,0\n4,4,0\n")
    assert result.lines[1:] == ["1,1,0", "3,3,0", "2,2,0"]
    assert result.err.endswith(
        "selected 3 of 5 rows; 1 was infeasible; the front has 1, "
        "so 2 of the selected are dominated or repeat another\n"
    )


def test_select_draws_its_rows_on_the_whole_front(cli):
    FRAME.to_csv("results.csv", index=False)
    for picture in "p.html", "p.svg":
        assert cli(f"select results.csv -k 4 {ASKED} --plot {picture} --label n").status == 0
        n_front = pa.is_nondominated(FRAME, **OPTIONS).sum()
        text = Path(picture).read_text(encoding="utf-8")
        assert f"{n_front} best trade-offs of 150 rows in results.csv" in text
        assert "selected" in text


def test_select_names_a_row_that_steers_or_stops_it(cli):
    table = "a,b\n1,5\n2,4\n3,3\n4,2\n5,1\n"
    assert "1 distant row, at 1e+10 in b" in cli("select in -k 2", table + "0,1e10\n").err
    assert "line 7, column 2 (b)" in cli("select in -k 2", table + "0,inf\n").refusal()
    assert cli("select in -k 2 --skip-invalid").lines == cli("select in -k 2", table).lines


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("", "required: -k"),
        ("-k 0", "at least 1"),
        ("-k 1 --keep-extremes", "at least 2, to keep the extremes"),
        ("-k 2 --method drop --estimate", "only with --method greedy"),
        ("-k 2 --reference 1,2,3", "one for each objective"),
    ],
)
def test_a_selection_that_makes_no_sense_is_misuse(cli, words, cause):
    assert cause in cli(f"select in {words}", "1 3\n2 2\n3 1\n").refusal(2)


def grouped(count):
    """Groups of every size, from one row to thousands, with ties and invalid rows."""
    random = np.random.default_rng(1)
    a = random.integers(200, size=count)
    return pd.DataFrame(
        {
            "n": range(count),
            "key": (3000 * random.random(count) ** 5).astype(int),
            "a": np.where(random.random(count) < 0.02, np.nan, a),
            "b": 200 - a + random.integers(9, size=count),
            "g": random.integers(-5, 3, count),
        }
    )


@pytest.mark.parametrize(
    ("words", "rule"),
    [
        ("--keep-duplicates", pa.Unbounded()),
        ("--rule adaptive-grid --capacity 6", pa.AdaptiveGrid(6)),
        ("--capacity 2", pa.Hypervolume(2)),
        ("--epsilon 20", pa.EpsilonPareto(20)),
    ],
)
def test_each_of_many_groups_keeps_what_an_archive_of_its_own_keeps(cli, monkeypatch, words, rule):
    monkeypatch.setattr("pareto_archive._cli.archives._LEAST_WAITING_ROWS", 500)
    monkeypatch.setattr("pareto_archive._cli.reading.sources.CHUNK_BYTES", 4000)
    frame, expected = grouped(15_000), []
    for rows in frame.groupby("key").indices.values():
        own = frame.to_numpy()[rows]
        archive = pa.Archive(rule, seed=3, on_invalid="skip", keep_duplicates="--keep" in words)
        archive.extend(own[:, 2:4], rows.tolist(), violations=own[:, 4])
        expected += archive.payloads + [
            n for twins in archive.duplicates.values() for _, n in twins
        ]
    asked = f"reduce in --objectives a,b --violation g --by key --skip-invalid --seed 3 {words}"
    assert numbers(cli(asked, frame.to_csv(index=False))) == sorted(expected)


PEAK = """
import sys
from pareto_archive._cli import main

assert main(sys.argv[1:]) == 0
print(next(line for line in open("/proc/self/status") if line.startswith("VmHWM")).split()[1])
"""


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
def test_memory_grows_with_the_rows_of_many_groups_and_not_with_those_of_a_few(write):
    def kilobytes(count, n_groups):
        write("in", "".join(f"k{n % n_groups},{n % 997},{-n % 991}\n" for n in range(count)))
        words = ["reduce", "in", "--by=1", "--rule=bounded", "--capacity=9", "-o", "out"]
        return int(subprocess.check_output([sys.executable, "-c", PEAK, *words]))

    few = kilobytes(200_000, 20)
    assert kilobytes(1_000_000, 20) - few < 8000
    # An archive for each group would take 3.6 kB a row.
    assert kilobytes(200_000, 200_000) - few < 0.8 * 200_000


def test_rows_with_no_key_are_told_of(cli):
    assert "in which k is empty" in cli("reduce in --by k", "k,a,b\nx,1,2\n,2,1\n").err
    assert "in which k is empty" in cli("reduce in --by k,a --objectives b").err


@pytest.mark.parametrize(
    "words",
    [
        "",
        "--keep-duplicates",
        "--by site",
        "--rule bounded --capacity 2",
        "--capacity 3 --by site",
        "--epsilon 0.5",
        "--where a<9",
    ],
)
def test_the_counts_of_the_summary_do_not_depend_on_the_order_of_the_rows(cli, words):
    random = np.random.default_rng(2)
    a = random.integers(12, size=200)
    frame = pd.DataFrame({"a": a, "b": 12 - a + random.integers(3, size=200)})
    frame = frame.assign(g=random.integers(-2, 4, 200), site=random.choice(["x", "y"], 200))
    orders = [frame.sort_values(list(frame), ascending=up) for up in (True, False)]
    orders += [frame.sort_values("g", ascending=False), frame, frame[::-1]]
    asked = f"reduce in --violation g {words}"
    [summary] = {cli(asked, rows.to_csv(index=False)).err.splitlines()[-1] for rows in orders}
    taken = frame[frame.a < 9] if "where" in words else frame
    assert f"; {(taken.g > 0).sum()} were infeasible" in summary
    if "capacity" in words:
        n_kept, n_rows, *reasons = map(int, re.findall(r"\d+", summary.replace("in 2 fronts", "")))
        assert n_kept + sum(reasons) == n_rows
