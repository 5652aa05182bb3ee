"""Still pictures follow the rules of the page, on 3,000 rows of which 700 are kept."""

import itertools
import pickle
from dataclasses import replace

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import to_hex
from matplotlib.figure import Figure
from matplotlib.text import Text

from pareto_archive import Archive, is_nondominated, select
from pareto_archive._plot import Heading, Layer, Subject, style
from pareto_archive._plot.page import html_of
from pareto_archive._plot.scene import Scene
from pareto_archive._plot.still import panels
from support.designs import NAMES, designs, directions
from support.pages import data_of

pytestmark = pytest.mark.filterwarnings("error")


def subject_of(n_objectives, n_picked=0, **sizes):
    frame = designs(n_objectives, **sizes)
    ways = directions(frame)
    is_kept = is_nondominated(frame, objectives=ways)

    def layer(name, rows):
        return Layer(name, rows[list(ways)].to_numpy(), rows.astype(str).to_numpy().tolist())

    picked = select(frame, n_picked, objectives=ways, estimate=n_objectives > 5)
    return Subject(
        [layer("kept", frame[is_kept])],
        [way == "max" for way in ways.values()],
        backdrop=[layer("dominated", frame[~is_kept])],
        picked=layer("selected", frame.iloc[picked]) if n_picked else None,
        heading=Heading(list(frame), range(1, n_objectives + 1), 0 if n_picked else None),
    )


def drawn(subject):
    figure = panels({"title": subject}, NAMES[: len(subject.maximize)])
    FigureCanvasAgg(figure).draw()
    return figure.axes[0]


def texts(ax):
    return [text for text in ax.findobj(Text) if text.get_visible() and text.get_text()]


@pytest.mark.parametrize("n_objectives", [2, 3, 5, 10])
def test_the_front_fills_the_view_and_grey_rows_lie_behind_it(n_objectives):
    subject = subject_of(n_objectives)
    ax, front = drawn(subject), subject.fronts[0].points
    grey, kept = ax.collections[:2]
    assert (grey.get_label(), len(front)) == ("dominated", 700)
    assert grey.get_zorder() < kept.get_zorder()
    if n_objectives > 3:
        heights = np.array(kept.get_segments())[:, :, 1]
        assert {*heights.min(axis=0)} == {0}
        assert {*heights.max(axis=0)} == {1}
    else:
        limits = [getattr(ax, f"get_{letter}lim")() for letter in "xyz"[:n_objectives]]
        assert (np.ptp(front, axis=0) > 0.9 * np.ptp(limits, axis=1)).all()
        assert [text.get_text() for text in texts(ax) if "better" in text.get_text()] == [
            "← better" if n_objectives == 2 else "better"
        ] * n_objectives


@pytest.mark.parametrize(("maximize", "best"), [([0, 0, 1, 0], 0), ([1, 1, 0, 1], 1)])
def test_all_parallel_axes_have_the_same_better_end(maximize, best):
    signs = np.where(maximize, -1, 1)
    ax = drawn(Subject([Layer("kept", (1 - np.eye(4)) * signs)], list(map(bool, maximize))))
    heights = np.array(ax.collections[0].get_segments())[:, :, 1]
    assert ((heights == best) == np.eye(4)).all()
    assert ax.get_ylabel() == ["← better", "better →"][best]
    [arrowheads] = ax.lines
    assert (list(arrowheads.get_ydata()), arrowheads.get_marker()) == ([best] * 4, "v^"[best])


@pytest.mark.parametrize("n_picked", [1, 20])
@pytest.mark.parametrize("n_objectives", [2, 3, 5, 10])
def test_picked_rows_lie_on_top_and_each_has_room_for_its_label(n_objectives, n_picked):
    subject = subject_of(n_objectives, n_picked)
    ax, names = drawn(subject), [row[0] for row in subject.picked.cells]
    [picked] = [each for each in ax.collections if each.get_label() == "selected"]
    assert picked.get_zorder() > ax.collections[1].get_zorder()
    tags = [text for text in texts(ax) if text.get_text().startswith("design")]
    assert sorted(tag.get_text() for tag in tags) == sorted(names)
    boxes = [Text.get_window_extent(tag) for tag in tags]
    assert not any(a.overlaps(b) for a, b in itertools.combinations(boxes, 2))
    assert all(ax.figure.bbox.contains(*box.max) for box in boxes)


def test_lines_thin_out_as_they_grow_many():
    counts = 10, 100, 700, 20_000
    lines = [drawn(subject_of(4, n_rows=n, n_kept=n)).collections[1] for n in counts]
    for sizes in [each.get_alpha() for each in lines], [each.get_linewidth()[0] for each in lines]:
        assert (np.diff(sizes) < 0).all()
    heights = np.array(lines[-1].get_segments())[:, :, 1]
    assert len(heights) == style.MOST_LINES
    assert np.ptp(heights, axis=0).tolist() == [1] * 4


@pytest.mark.parametrize(("color_by", "best"), [(None, 0), ("c", 2), (1, 1)])
def test_lines_are_coloured_by_the_objective_that_is_asked_for(color_by, best):
    archive = Archive(names=list("abcd"), maximize="c")
    archive.extend((1 - np.eye(4)) * [1, 1, -1, 1])
    ax = archive.plot(Figure().add_subplot(), color_by=color_by)
    colors = list(map(to_hex, ax.collections[0].get_colors()))
    assert colors == [style.RAMP[0 if row == best else -1] for row in range(4)]
    with pytest.raises(ValueError, match="color_by names 'e', but the objectives are"):
        archive.plot(ax, color_by="e")


def test_a_figure_can_be_sent_to_another_process():
    ax = drawn(subject_of(4, 1, n_rows=9, n_kept=5))
    assert len(texts(pickle.loads(pickle.dumps(ax)))) == len(texts(ax))


def test_groups_past_the_last_colour_share_an_entry():
    fronts = [Layer(f"g{n}", np.full((1, 4), n)) for n in range(30)]
    ax = drawn(Subject(fronts, [False] * 4))
    assert list(map(to_hex, ax.collections[0].get_colors()))[:12] == list(style.GROUP_COLORS)
    assert ax.get_legend().get_texts()[-1].get_text() == "19 other groups"


def test_a_still_picture_and_a_page_have_the_same_ticks():
    subject = replace(subject_of(2), is_log=[False, True])
    ax, axes = drawn(subject), data_of(html_of(subject, "title"))["axes"]
    for labels, axis in zip((ax.get_xticklabels(), ax.get_yticklabels()), axes, strict=True):
        assert [label.get_text() for label in labels] == [text for _, text in axis["ticks"]]
    assert "40,000" in [label.get_text() for label in ax.get_xticklabels()]


def test_grey_rows_show_up_a_penalty_on_a_small_front():
    front, grey = [[1, 2], [2, 1], [1e10, 0]], np.random.default_rng(0).uniform(2, 3, (20, 2))
    scene = Scene.of(Subject([Layer("kept", front)], False, None, [Layer("", grey)]), ["a", "b"])
    assert (scene.low.tolist(), scene.high.tolist()) == ([1, 0], [2, 2])


def test_the_whole_front_stays_in_view_behind_what_a_rule_kept():
    archive = Archive()
    archive.extend([[1, 2], [2, 1]])
    scene = Scene.of(Subject.of(archive, [Layer("all", [[0, 9], [9, 0]])]), ["a", "b"])
    assert scene.high.tolist() == [9, 9]
