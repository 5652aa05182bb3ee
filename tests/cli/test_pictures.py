"""`--plot`. What each kind of picture holds is tested with `Archive.plot`."""

from pathlib import Path
from xml.etree import ElementTree

import matplotlib
import matplotlib.image
import numpy as np
import pytest


@pytest.fixture
def texts(cli, monkeypatch):
    """Every text in the picture that a command draws. Typeset maths would be in pieces."""
    monkeypatch.setitem(matplotlib.rcParams, "svg.fonttype", "none")

    def run(command, names):
        points = np.random.default_rng(0).dirichlet(np.ones(len(names)), 40)
        np.savetxt("in", points, delimiter=",", header=",".join(names), comments="")
        assert cli(f"{command} --plot out.svg").lines
        return [node.text for node in ElementTree.parse("out.svg").findall(".//{*}text")]

    return run


@pytest.mark.parametrize("n_objectives", [2, 3, 4])
def test_the_axes_bear_the_names_of_the_columns_as_plain_text(texts, n_objectives):
    names = ["gain", r"$\cost_{$", "$a$ per $b$", "<x>&"][:n_objectives]
    found = texts("reduce in --maximize gain", names)
    assert {"gain (max)", *names[1:]} <= set(found)


@pytest.mark.parametrize(
    ("options", "legend"),
    [("--rule adaptive-grid --capacity 12", "occupied region"), ("--epsilon 0.1", "epsilon box")],
)
def test_the_boxes_of_the_rule_are_drawn(texts, options, legend):
    assert legend in texts(f"reduce in {options}", ["a", "b"])


def test_compare_draws_a_panel_for_each_rule(texts):
    found = texts("compare in --capacity 10 --rules bounded,adaptive-grid", ["cost", "mass"])
    assert [found.count(text) for text in ("bounded", "adaptive-grid", "cost")] == [1, 1, 2]


def test_a_png_is_written_beside_the_rows(cli):
    assert cli("reduce in -o out --plot out.png", "1 2\n2 1\n").status == 0
    assert Path("out").read_text() == "1 2\n2 1\n"
    assert matplotlib.image.imread("out.png").std() > 0
