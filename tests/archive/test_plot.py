"""Pictures hold the members, in the user's units, and users' text stays text."""

import io

import matplotlib
import numpy as np
import pytest
from matplotlib.figure import Figure

from pareto_archive import AdaptiveGrid, Archive, Unbounded

pytestmark = pytest.mark.filterwarnings("error")
STEPS = [[3.0, 10.0], [1.0, 30.0], [2.0, 20.0]]


def filled(points, rule=None, **options):
    archive = Archive(rule or Unbounded(), **options)
    archive.extend(points)
    return archive


def drawn(archive, names=None):
    figure = Figure(figsize=(3, 3), dpi=30)
    ax = figure.add_subplot(projection="3d" if archive.n_objectives == 3 else None)
    assert archive.plot(ax, names=names) is ax
    figure.savefig(io.BytesIO(), format="raw")
    return ax


def rectangles(ax, label):
    [found] = [each for each in ax.collections if each.get_label() == label]
    corners = np.array([path.vertices for path in found.get_paths()])
    return corners.min(axis=1), corners.max(axis=1)


@pytest.mark.parametrize("signs", [(1, 1), (1, -1), (-1, 1), (-1, -1)])
def test_the_staircase_bounds_what_the_members_dominate(signs):
    points = np.multiply(STEPS, signs)
    ax = drawn(filled(points, maximize=[sign < 0 for sign in signs]))
    assert ax.collections[0].get_offsets().tolist() == points.tolist()
    path = (ax.lines[0].get_path().vertices * signs).tolist()
    assert path[2:7] == [[1, 30], [2, 30], [2, 20], [3, 20], [3, 10]]
    assert path[0][1] > 30
    assert path[-1][0] > 3
    assert ax.get_ylabel() == "objective 2" + " (max)" * (signs[1] < 0)


@pytest.mark.parametrize("maximize", [False, True])
def test_each_occupied_region_holds_its_population(maximize):
    x = np.random.default_rng(0).uniform(size=200)
    archive = filled(np.c_[x, 50 * (1 - x) ** 3], AdaptiveGrid(20), maximize=maximize)
    low, high = rectangles(drawn(archive), "occupied region")
    inside = (low[:, None] <= archive.points) & (archive.points < high[:, None])
    assert inside.all(axis=2).sum(axis=1).tolist() == archive.grid.populations.tolist()


def test_a_grid_of_very_many_divisions_draws_only_its_occupied_regions():
    ax = drawn(filled(STEPS, AdaptiveGrid(10, 10**9)))
    assert len(rectangles(ax, "occupied region")[0]) == 3


def test_three_objectives_make_a_scatter_in_space():
    ax = drawn(filled([[1, 20, 300], [2, 10, 400]]), ["a", "b", "c"])
    assert [ax.get_xlabel(), ax.get_ylabel(), ax.get_zlabel()] == ["a", "b", "c"]
    assert len(ax.collections[0].get_offsets()) == 2
    assert 250 < ax.get_zlim()[0] < 300 < 400 < ax.get_zlim()[1] < 450


def test_more_objectives_make_parallel_axes_each_with_its_own_range():
    ax = drawn(filled([[1, 20, 300, 1.00001], [2, 10, 400, 1.00002]]))
    heights = [line[:, 1].tolist() for line in ax.collections[0].get_segments()]
    assert heights == [[0, 1, 0, 0], [1, 0, 1, 1]]
    ends = ["1", "2", "10", "20", "300", "400", "1.00001", "1.00002"]
    assert [text.get_text() for text in ax.texts] == ends


@pytest.mark.parametrize("n_objectives", [1, 2, 3, 5])
def test_a_label_is_never_typeset_as_maths(n_objectives):
    name = r"$\nonsense{$ per_unit"
    ax = drawn(filled(np.eye(n_objectives)), [name] * n_objectives)
    labels = [text for text in ax.findobj(matplotlib.text.Text) if text.get_text() == name]
    assert sum(label.get_visible() for label in labels) == n_objectives
    assert not any(label.get_parse_math() for label in labels)


@pytest.mark.parametrize("n_objectives", [2, 3, 4])
@pytest.mark.parametrize("far", [np.inf, 1e308])
def test_a_value_off_the_scale_is_marked(n_objectives, far):
    points = np.ones((3, n_objectives))
    points[:, :2] = [[1, 2], [0, far], [2, 1]]
    ax = drawn(filled(points))
    [marks] = [each for each in ax.collections if "off the scale" in each.get_label()]
    assert len(marks.get_offsets()) == 1
    assert ax.get_ylim()[1] < 3


@pytest.mark.parametrize("n_objectives", [1, 2, 3, 6])
@pytest.mark.parametrize("rows", [[], [0.0], [7e20], [5e-324], [np.inf]])
def test_no_member_or_one_still_gives_axes_with_a_range(n_objectives, rows):
    archive = Archive(maximize=[False] * n_objectives)
    archive.extend([[value] * n_objectives for value in rows])
    low, high = drawn(archive).get_xlim()
    assert -np.inf < low < high < np.inf


def test_a_second_archive_leaves_the_first_in_view():
    ax = drawn(filled(STEPS))
    filled([[100, 200]]).plot(ax)
    assert ax.get_xlim()[0] < 1 < 100 < ax.get_xlim()[1]


def test_without_axes_it_makes_a_pyplot_figure():
    matplotlib.use("agg")
    from matplotlib import pyplot

    ax = filled(np.eye(3)).plot()
    assert (ax.name, ax.figure) == ("3d", pyplot.gcf())
    pyplot.close(ax.figure)


def test_wrong_names_or_axes_are_refused():
    with pytest.raises(ValueError, match="names has length 1, but the archive has 2"):
        drawn(filled(STEPS), ["only"])
    with pytest.raises(TypeError, match="one string"):
        drawn(filled(STEPS), "ab")
    with pytest.raises(ValueError, match="3-D axes show 3 objectives"):
        filled(STEPS).plot(Figure().add_subplot(projection="3d"))
