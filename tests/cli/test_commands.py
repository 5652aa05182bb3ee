"""`hypervolume`, `compare` and `size`."""

import numpy as np
import pytest

from pareto_archive import AdaptiveGrid, Bounded, compare, hypervolume, theory
from pareto_archive._cli.arguments import RULE_NAMES

SETS = "# the first of three sets\n1 2\n2 1\n\n\n2 2\n# the third\n0 2.5\n\n"
POINTS = np.random.default_rng(0).dirichlet(np.ones(3), 80)


@pytest.mark.parametrize("block_bytes", [1, 4, 7, 1000])
def test_each_set_has_its_volume(cli, monkeypatch, block_bytes):
    monkeypatch.setattr("pareto_archive._cli.reading.sources.CHUNK_BYTES", block_bytes)
    assert cli("hypervolume in --reference 3,3", SETS * 60).lines == ["3.0", "1.0", "1.5"] * 60


def test_a_union_has_one_volume(cli):
    assert cli("hypervolume in --reference 3,3 --union", SETS).lines == ["3.5"]


def test_empty_rows_do_not_part_a_csv_file(cli):
    assert cli("hypervolume in --reference 3,3", "a,b\n1,2\n\n2,1\n").lines == ["3.0"]


def test_a_volume_is_printed_with_every_digit(cli):
    np.savetxt("in", POINTS)
    [printed] = cli("hypervolume in --reference 1,1,1").lines
    assert float(printed) == hypervolume(POINTS, [1, 1, 1])


def test_a_reference_is_in_the_users_signs(cli):
    assert cli("hypervolume in --reference 1,6 --maximize 1", "3 2\n5 4\n").lines == ["12.0"]
    assert cli("hypervolume in --reference -1,-1", "-3 -2\n").lines == ["2.0"]


def test_contributions_stay_in_step_with_the_rows(cli):
    table = "1 1\nnan 0\n2 2\n0 5\n\n1 2\n"
    result = cli("hypervolume in --reference 3,3 --contributions --skip-invalid", table)
    assert result.lines == ["3.0", "nan", "0.0", "0.0", "", "2.0"]
    assert "no volume comes from 1 row" in result.err


def test_an_infinite_volume_has_no_contributions(cli):
    assert cli("hypervolume in --reference 3,3", "1 1\n2 -inf\n").lines == ["inf"]
    assert "line 2, column 2" in cli("hypervolume in --reference 3,3 --contributions").refusal()


def test_a_reference_needs_a_value_for_each_objective(cli):
    assert "each objective: a, b" in cli("hypervolume in --reference 3", "a,b\n1,2\n").refusal(2)


def test_a_code_page_matters_only_where_text_is_shown_or_looked_up(cli):
    table = "name,Größe,°C\ncafé,1,2\n".encode("cp1252")
    assert cli("hypervolume in --reference 3,3", table).lines == ["2.0"]
    assert "--encoding cp1252" in cli("hypervolume in --reference 0,3 --maximize größe").refusal()


def test_compare_prints_what_the_library_finds(cli):
    np.savetxt("in", POINTS)
    options = "--capacity 10 --rules bounded,adaptive-grid --seed 3 --reference 2,2,-1 --maximize 3"
    heading, *rows = map(str.split, cli(f"compare in {options}").lines)
    rules, signs = [Bounded(10), AdaptiveGrid(10)], [False, False, True]
    results = compare(POINTS, rules, reference=[2, 2, -1], maximize=signs, seed=3)
    assert heading[:3] == ["rule", "size", "volume-lost"]
    assert [row[0] for row in rows] == ["bounded", "adaptive-grid"]
    for row, found in zip(rows, results, strict=True):
        lost = 100 * found.hypervolume_lost
        expected = [found.size, lost, found.additive_epsilon, found.igd_plus, found.dominated]
        assert [float(cell.rstrip("%")) for cell in row[1:6]] == pytest.approx(expected, 1e-3)


def test_compare_runs_every_rule_that_fits_the_capacity(cli):
    np.savetxt("in", POINTS)
    result = cli("compare in --capacity 6")
    names = {line.split()[0] for line in result.lines[1:]}
    assert names == set(RULE_NAMES) - {"unbounded", "adaptive-grid"}
    assert "left out the rule adaptive-grid" in result.err
    assert "more than 6" in cli("compare in --capacity 6 --rules adaptive-grid").refusal(2)


def test_size_goes_both_ways(cli):
    least = theory.guaranteed_capacity(3, 8)
    lines = cli("size --objectives 3 --divisions 8").lines
    assert lines[:3] == ["objectives: 3", "divisions: 8", f"least capacity: {least}"]
    assert "most non-inferior regions: 169" in lines
    assert cli(f"size --objectives 3 --capacity {least}").lines == lines
    assert "divisions: 7" in cli(f"size --objectives 3 --capacity {least - 1}").lines


def test_size_says_when_a_capacity_is_too_small_or_makes_no_sense(cli):
    assert "too small for the guarantee" in cli("size --objectives 8 --capacity 100").err
    assert "at least 2" in cli("size --objectives 2 --divisions 1").refusal(2)
