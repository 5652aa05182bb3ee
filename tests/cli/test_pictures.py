"""`--plot`. What each kind of picture holds is tested with `Archive.plot`."""

from pathlib import Path
from xml.etree import ElementTree

import matplotlib
import matplotlib.image
import numpy as np
import pytest

from pareto_archive._plot import Layer, Subject
from pareto_archive._plot.still import panels
from support.pages import data_of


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


GROUPED = "kind,name,a,b\n_x,p,1,1000\n_x,q,10,10\n_x,r,20,2000\n$y$,s,100,1\n"


def test_groups_grey_rows_labels_and_a_pick_are_drawn_and_named(cli, monkeypatch):
    monkeypatch.setitem(matplotlib.rcParams, "svg.fonttype", "none")
    cli("reduce in --by kind --label name --log b --pick knee --plot out.svg", GROUPED)
    found = {node.text for node in ElementTree.parse("out.svg").findall(".//{*}text")}
    assert {"kind = _x", "kind = $y$", "dominated", "knee", "p", "q", "s"} <= found
    assert {"b (log scale)", "1", "10", "100", "1000"} <= found
    assert "r" not in found


@pytest.mark.parametrize("n_objectives", [3, 5])
def test_a_colour_that_follows_an_objective_has_its_legend(texts, n_objectives):
    assert any("kept, by" in text for text in texts("reduce in", list("abcde")[:n_objectives]))


def test_the_objective_that_colours_can_be_chosen(texts, cli):
    assert "kept, by c" in texts("reduce in --color-by c", list("abcd"))
    assert cli("reduce in --color-by c --plot out.html").lines
    assert page_data("out.html")["colorBy"] == 2
    assert "takes one objective" in cli("reduce in --color-by a,b --plot out.png").refusal(2)
    assert "--color-by needs --plot" in cli("reduce in --color-by a").refusal(2)


@pytest.mark.parametrize("n_objectives", [2, 5])
def test_long_names_do_not_squeeze_the_plot(n_objectives):
    names = [f"{'validation/mean_absolute_error_' * 5}{n}" for n in range(n_objectives)]
    figure = panels({"title": Subject([Layer("kept", np.eye(n_objectives))], False)}, names)
    figure.draw_without_rendering()
    ax = figure.axes[0]
    assert min(ax.get_position().size) > 0.6
    labels = [ax.xaxis.label, ax.yaxis.label] if n_objectives == 2 else ax.get_xticklabels()
    assert [label.get_text()[-1] for label in labels] == [name[-1] for name in names]


def page_data(path):
    return data_of(Path(path).read_text("utf-8"))


def test_a_page_holds_whole_rows_that_cannot_end_its_script(cli):
    label = "</script><!--{{script}}"
    cli("reduce in --plot out.html", f"n,a,b\n{label},1,inf\nx,2,1\ny,3,3\n")
    data = page_data("out.html")
    assert data["fronts"][0]["cells"] == [[label, "1", "inf"], ["x", "2", "1"]]
    assert data["fronts"][0]["points"] == [[1, "+"], [2, 1]]
    assert data["others"] == [{"name": "dominated", "points": [[3, 3]], "cells": [["y", "3", "3"]]}]


def test_many_grey_rows_are_sampled_evenly_and_told_apart_by_their_reason(cli):
    rows = "".join(f"{n},{n % 2 * 10**6 - n},{n % 3 - 1}\n" for n in range(60_000))
    cli("reduce in --violation g --rule bounded --capacity 5 --plot out.html", "a,b,g\n" + rows)
    others = {each["name"]: np.array(each["points"]) for each in page_data("out.html")["others"]}
    reasons = ["dominated", "dropped by the rule", "infeasible"]
    assert list(others) == [f"{reason} (a sample)" for reason in reasons]
    for points in others.values():
        assert 900 < len(points) < 1100
        assert 27_000 < points[:, 0].mean() < 33_000
