"""The page in headless Chromium. Only `make test-page` runs this."""

import csv
import io
import itertools
import os
import shutil
from pathlib import Path

import matplotlib.image
import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect, sync_playwright

from pareto_archive import Archive, explore, knee, nondominated_rows, select
from pareto_archive._plot import numbers, style
from support.designs import NAMES, designs, directions

SCREENSHOTS = Path(__file__).parents[2] / "out" / "page"
MARKUP = "</script><img src=x onerror=alert(1)><b>{{data}}&amp;"
LONG = "validation/mean_absolute_error_on_the_held_out_set_of_fold_"


@pytest.fixture(scope="module")
def browser():
    found = os.environ.get("CHROMIUM") or shutil.which("chromium") or shutil.which("google-chrome")
    assert found, "install Chromium, or give its path in CHROMIUM"
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=found)


@pytest.fixture
def shown(browser, request):
    """Open a document, offline. Any error, dialog or request fails the test."""
    context = browser.new_context(offline=True, viewport={"width": 1200, "height": 850})
    page, faults = context.new_page(), []
    page.on("pageerror", lambda error: faults.append(error.message))
    page.on("console", lambda line: faults.extend([line.text] * (line.type == "error")))
    page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
    page.on("request", lambda sent: faults.extend([sent.url] * (not sent.url.endswith(".html"))))

    def show(html, width=1200):
        Path("shown.html").write_text(html, encoding="utf-8")
        page.set_viewport_size({"width": width, "height": 850})
        page.goto(Path("shown.html").resolve().as_uri())
        return page if html.startswith("<iframe") else drawn(page)

    yield show
    page.screenshot(path=SCREENSHOTS / f"{request.node.name}.png")
    context.close()
    assert faults == []


@pytest.fixture
def opened(shown, cli):
    """Open the command's page for a frame, or for the text of a table."""

    def open_page(table, options=""):
        text = table if isinstance(table, str) else table.to_csv(index=False)
        assert cli(f"reduce in --plot front.html {options}", text).lines
        return shown(Path("front.html").read_text(encoding="utf-8"))

    return open_page


def drawn(page):
    page.wait_for_selector("body[data-ready]")
    return page


def saved_text(page):
    with page.expect_download() as download:
        page.get_by_text("Save as CSV").click()
    return Path(download.value.path()).read_bytes().decode("utf-8-sig")


def saved(page):
    return pd.read_csv(io.StringIO(saved_text(page)), converters=dict.fromkeys(NAMES, float))


def listed(page, column=1):
    return page.locator(f"#rows .row td:nth-child({column + 1})").all_text_contents()


def texts(page, selector):
    return page.locator(selector).all_text_contents()


def boxes(page, selector):
    edges = "({left, top, right, bottom}) => [left, top, right, bottom]"
    script = f"nodes => nodes.map(node => node.getBoundingClientRect()).map({edges})"
    return np.reshape(page.eval_on_selector_all(selector, script), (-1, 4))


def middles(page, selector):
    return boxes(page, selector).reshape(-1, 2, 2).mean(axis=1)


def assert_labels_have_room(page, selector="#labels > *"):
    found, [frame] = boxes(page, selector), boxes(page, "#plot")
    assert (found[:, :2] >= frame[:2] - 1).all()
    assert (found[:, 2:] <= frame[2:] + 1).all()
    for (one, a), (other, b) in itertools.combinations(
        zip(texts(page, selector), found, strict=True), 2
    ):
        assert (np.minimum(a[2:], b[2:]) - np.maximum(a[:2], b[:2])).min() < 1.5, (one, other)


def pixels(page):
    return matplotlib.image.imread(io.BytesIO(page.locator("#plot").screenshot()))[..., :3]


def colored(page):
    """Which pixels are not white, grey or black. The text is left out."""
    page.evaluate("labels.hidden = true")
    image = pixels(page)
    page.evaluate("labels.hidden = false")
    return np.ptp(image, axis=2) > 0.12


def drag(page, start, end):
    page.mouse.move(*start)
    page.mouse.down()
    page.mouse.move(*end, steps=3)
    page.mouse.up()
    drawn(page)


def values_at(page, ticks, places, way):
    """What a reader takes some places for, going by the labels of an axis."""
    values = [float(text.replace(",", "")) for text in texts(page, ticks)]
    return np.polyval(np.polyfit(middles(page, ticks)[:, way], values, 1), places)


@pytest.mark.parametrize("n_picked", [1, 20])
@pytest.mark.parametrize("n_objectives", [2, 3, 5, 10])
def test_picked_rows_stand_out_with_their_labels(shown, n_objectives, n_picked):
    frame = designs(n_objectives)
    options = {"objectives": directions(frame)}
    picked = (
        [knee(frame, **options)]
        if n_picked == 1
        else select(frame, n_picked, estimate=n_objectives > 5, **options)
    )
    page = shown(explore(frame, label="design", picked=picked, **options).html)
    assert page.title() == page.inner_text("h1") == "700 best trade-offs of 3,000 rows"
    names = frame.design[picked].tolist()
    assert sorted(texts(page, ".tag.picked")) == sorted(names)
    assert listed(page)[:n_picked] == names
    # In space the names of the axes are slanted, so their boxes say little.
    assert_labels_have_room(page, ".tag" if n_objectives == 3 else "#labels > *")
    red = matplotlib.colors.to_rgb(style.PICKED_COLORS[0])
    assert (abs(pixels(page) - red).max(axis=2) < 0.05).sum() > 100


@pytest.mark.parametrize("n_objectives", [2, 3, 5])
def test_the_front_fills_the_view_and_grey_rows_neither_scale_nor_hide_it(shown, n_objectives):
    frame = designs(n_objectives)
    page = shown(explore(nondominated_rows(frame, directions(frame)), directions(frame)).html)
    alone, labels = colored(page), texts(page, "#labels > *")
    rows, columns = np.nonzero(alone)
    assert np.ptp(rows) > (0.6 if n_objectives == 3 else 0.75) * alone.shape[0]
    assert np.ptp(columns) > (0.6 if n_objectives == 3 else 0.8) * alone.shape[1]
    page = shown(explore(frame, directions(frame)).html)
    assert texts(page, "#labels > *") == labels
    assert (colored(page) & alone).sum() > 0.93 * alone.sum()
    page.get_by_label("kept", exact=True).uncheck()
    drawn(page).evaluate("labels.hidden = true")
    # Only the axes are dark.
    assert (pixels(page).max(axis=2) < 0.8).mean() < 0.012


@pytest.mark.parametrize(("maximize", "best"), [(["yield"], "foot"), (True, "top")])
def test_all_parallel_axes_have_the_same_better_end(shown, maximize, best):
    frame = designs(4, 60, 60).round(1).assign(time=np.arange(60.0) + 0.5)
    page = shown(explore(frame, maximize=maximize).html)
    front = nondominated_rows(frame, maximize=maximize).select_dtypes("number")
    wanted = [
        front[name].max() if maximize is True or name in maximize else front[name].min()
        for name in front
    ]
    found = [float(text.replace(",", "")) for text in texts(page, f".end.{best}")]
    assert found == pytest.approx(wanted, rel=1e-4)
    assert texts(page, ".better") == ["better →" if best == "top" else "← better"]


def test_each_axis_of_a_scatter_points_to_its_better_end(shown):
    frame = designs(3, 200, 50)
    page = shown(explore(frame, ["cost", "yield"], maximize="yield").html)
    assert texts(page, ".better") == ["← better", "better →"]
    page = shown(explore(frame, directions(frame)).html)
    arrows = ["costbetter →", "mass← better", "yield (max)← better"]
    assert texts(page, ".name") == arrows
    drag(page, (375, 300), (825, 300))
    assert texts(page, ".name") != arrows


def test_the_reader_picks_what_colours_the_lines(opened):
    page = opened(designs(5, 300, 100), "--maximize yield --by alloy")

    def swatches():
        script = "nodes => nodes.map(node => node.style.background)"
        return page.eval_on_selector_all("#rows .swatch", script)

    page.locator("#rows th button", has_text="yield").click()
    by_group = pixels(page)
    assert len(set(zip(swatches(), listed(page, 7), strict=True))) == len(set(swatches())) == 3
    page.get_by_label("Colour by").select_option(label="yield")
    expect(drawn(page).locator("#scale")).to_contain_text("yield")
    assert swatches()[0] == "rgb(70, 16, 107)"
    assert len(set(swatches())) > 20
    assert (pixels(page) != by_group).any(axis=2).mean() > 0.1


def test_many_lines_thin_out_and_all_their_rows_are_listed(shown):
    frame = designs(5, 30_000, 30_000)
    page = shown(explore(frame, directions(frame)).html)
    expect(page.locator("#legend")).to_contain_text("2,000 of 30,000 kept lines are drawn")
    assert (pixels(page).max(axis=2) < 0.45).mean() < 0.05
    page.evaluate("listing.scrollTop = listing.scrollHeight")
    expect(page.locator("#rows .row").last).to_contain_text("design 29999")
    expect(page.locator("#rows .row").last).to_be_in_viewport()
    pd.testing.assert_frame_equal(saved(page), frame, check_exact=True)


def test_the_table_sorts_by_any_column(opened):
    rows = ["d10,1,9,1e3,b", "d9,2,inf,20,", "d1,-inf,1,,a", "d2,3,10,-3.5,C"]
    table = "\n".join(["name,cost,gain,x,note", *rows])
    page = opened(table, "--objectives cost,gain --maximize gain --by name")
    orders = {
        "name": ("d1 d2 d9 d10", "d10 d9 d2 d1"),
        "cost": ("d1 d10 d9 d2", "d2 d9 d10 d1"),
        "gain": ("d9 d2 d10 d1", "d1 d10 d2 d9"),
        "x": ("d2 d9 d10 d1", "d10 d9 d2 d1"),
        "note": ("d1 d10 d2 d9", "d2 d10 d1 d9"),
    }
    for name, both_ways in orders.items():
        for order in both_ways:
            page.get_by_title(f"Sort by {name}").click()
            assert listed(page) == order.split(), name
    assert saved(page).name.tolist() == order.split()


@pytest.mark.parametrize("n_objectives", [1, 2, 3, 5])
def test_pointing_lights_up_a_row_in_the_picture_and_in_the_table(opened, n_objectives):
    frame = designs(n_objectives, 400, 200)
    page = opened(frame, "--label design" + " --maximize yield" * (n_objectives > 2))
    before, line = pixels(page), page.locator("#rows .row").first
    rows, columns = np.nonzero(colored(page))
    line.hover()
    expect(page.locator("#rows .lit")).to_have_count(1)
    assert texts(page, ".tag.lit") == listed(page)[:1]
    assert (pixels(page) != before).any()

    [[left, top, _, _]] = boxes(page, "#plot")
    page.mouse.move(left + columns[len(rows) // 2], top + rows[len(rows) // 2])
    cells = texts(page, "#tip td")
    assert cells in list(csv.reader(io.StringIO(frame.to_csv(index=False))))
    expect(page.locator("#rows .lit td").nth(1)).to_have_text(cells[0])
    expect(page.locator("#rows .lit")).to_be_in_viewport()


def test_the_table_shows_a_few_digits_with_the_rest_at_hand(opened):
    rows = ["0.123456789,1.000001234567,123456789012", "0.5,1.000000987654,7"]
    page = opened("\n".join(["a,b,seed", *rows]), "--objectives a,b")
    short = [["0.1235", "0.5"], ["1.000001235", "1.000000988"], ["123456789012", "7"]]
    assert [listed(page, column) for column in (1, 2, 3)] == short
    assert page.get_by_text("0.1235", exact=True).last.get_attribute("title") == "0.123456789"
    page.get_by_label("Every digit").check()
    assert listed(page, 2) == ["1.000001234567", "1.000000987654"]


def test_saved_text_stays_text(shown):
    names = ["=1+1", "-O3", "007", 'a "b", c', "two\nlines", "@x", " é ", "1e5", "-5"]
    frame = pd.DataFrame({"=name": names, "a": np.arange(9) / 7, "b": -np.arange(9) / 3})
    frame["code"] = [f"{n}0" for n in range(9)]
    text = saved_text(shown(explore(frame, ["a", "b"]).html))
    header, *rows = csv.reader(io.StringIO(text), quoting=csv.QUOTE_NONNUMERIC)
    assert header == ["'=name", "a", "b", "code"]
    guarded = frame.replace({name: f"'{name}" for name in ("=1+1", "-O3", "@x")})
    assert rows == guarded.to_numpy().tolist()


def test_saved_cells_are_as_the_file_had_them(opened):
    page = opened("id;a;b\n007;1,23456789012345678901;2 kg\n8;2;1 kg\n", "--objectives a,b")
    assert listed(page, 2) == ["1,235", "2"]
    assert saved_text(page) == '"id";"a";"b"\n"007";1,23456789012345678901;"2 kg"\n"8";2;"1 kg"\n'


def test_zooming_lists_and_saves_the_rows_in_view(opened):
    frame = designs(2)
    front, page = nondominated_rows(frame), opened(frame, "--label design")
    low, high = values_at(page, ".tick:text-matches(',000')", [500, 530], 0)
    drag(page, (500, 300), (530, 301))
    inside = front[front.cost.between(low, high)].reset_index(drop=True)
    pd.testing.assert_frame_equal(saved(page), inside, check_exact=True)
    expect(page.locator("#count")).to_have_text(f"{len(inside)} of 700 kept rows in view")
    assert set() < set(texts(page, ".tag")) <= set(inside.design)
    page.locator("#plot").dblclick()
    assert len(saved(drawn(page))) == 700


def test_ticks_after_a_zoom_are_those_of_a_still_picture(shown):
    page, random = shown(explore([[1, 2]]).html), np.random.default_rng(0)
    lows = random.normal(size=300) * 10.0 ** random.integers(-12, 13, 300)
    highs = lows + abs(lows) * 10 ** random.uniform(-8, 2, 300)
    cases = [(low, high, False) for low, high in zip(lows.tolist(), highs.tolist(), strict=True)]
    starts, spans = random.uniform(-12, 12, 100).tolist(), 10 ** random.uniform(-2, 1.5, 100)
    cases += [(low, low + span, True) for low, span in zip(starts, spans.tolist(), strict=True)]
    found = page.evaluate("cases => cases.map(each => ticks(...each).map(t => t[1]))", cases)
    assert found == [[label for _, label in numbers.ticks(*case)] for case in cases]


def test_a_range_on_a_parallel_axis_keeps_its_rows_in_every_view(opened):
    frame = designs(5, 600, 200)
    front, page = nondominated_rows(frame, maximize="yield"), opened(frame, "--maximize yield")
    (x, top), (_, foot) = middles(page, ".end.top")[2], middles(page, ".end.foot")[2]
    # The labels of the ends stand a little beyond them.
    top, foot = top + 12.3, foot - 12.3
    drag(page, (x, top + 0.3 * (foot - top)), (x, top + 0.7 * (foot - top)))
    shares = (front["yield"] - front["yield"].min()) / np.ptp(front["yield"])
    kept = set(saved(page).design)
    assert set() < set(front.design[shares.between(0.305, 0.695)]) <= kept
    assert kept <= set(front.design[shares.between(0.295, 0.705)])
    page.get_by_text("Two at a time").click()
    page.get_by_label("Across").select_option(label="time")
    assert texts(drawn(page), ".name") == ["time", "mass"]
    assert set(saved(page).design) == kept
    page.locator("#ranges button").click()
    assert len(saved(drawn(page))) == 200


def test_a_group_can_be_switched_off(opened):
    page = opened(designs(2, 300, 40), "--by alloy --log all")
    page.get_by_label("alloy = tin").uncheck()
    assert set(saved(drawn(page)).alloy) == {"steel", "brass"}


def test_a_picked_row_that_is_dominated_is_in_view_and_said_to_be_so(shown):
    page = shown(explore([[1, 2], [2, 1], [5, 5]], picked=[2, 0]).html)
    assert sorted(texts(page, ".tag.picked")) == ["#1", "#2"]
    assert listed(page, 0) == ["#1, not kept", "#2", ""]
    assert saved(page).row.tolist() == [2, 0, 1]


@pytest.mark.parametrize("width", [380, 800, 1280])
@pytest.mark.parametrize("n_objectives", [2, 3, 10])
def test_nothing_scrolls_sideways(shown, n_objectives, width):
    frame = designs(n_objectives, 300, 100)
    objectives = {LONG + name: way for name, way in directions(frame).items()}
    frame = frame.rename(columns={name.removeprefix(LONG): name for name in objectives})
    frame = frame.assign(group=np.arange(300) % 20, **{f"x{n}": LONG for n in range(12)})
    options = {"by": "group", "label": "design", "picked": [1, 2], "title": LONG * 2}
    page = shown(explore(frame, objectives, **options).html, width)
    assert_labels_have_room(page, ".tag" if n_objectives == 3 else "#labels > *")
    reached = set()
    for _ in frame:
        assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
        assert page.evaluate("listing.scrollWidth <= listing.clientWidth")
        script = "nodes => nodes.map(node => node.title)"
        reached.update(page.eval_on_selector_all("#rows th button", script))
        page.evaluate("document.getElementById('more-columns').click()")
    assert reached == {f"Sort by {name}" for name in frame}


@pytest.mark.parametrize("n_objectives", [1, 2, 3, 4])
def test_cells_and_names_stay_text(shown, n_objectives):
    frame = pd.DataFrame(np.eye(n_objectives + 1)[:, 1:]).add_prefix("<i>")
    frame["name"], frame["kind"] = MARKUP, ["<a href='x'>a</a>", *"b" * n_objectives]
    frame.iloc[0, 0] = -np.inf
    page = shown(explore(frame, label="name", by="kind", picked=0, title=MARKUP).html)
    assert {page.title(), page.inner_text("h1"), *listed(page, n_objectives + 1)} == {MARKUP}
    page.locator("#rows .row").first.hover()
    expect(page.locator("#legend")).to_contain_text("<a href='x'>a</a>")
    expect(page.locator("#legend")).to_contain_text("infinite or off the scale")
    expect(page.locator("#plot")).to_contain_text("<i>0")
    assert page.locator("img, i, a").count() == 0


@pytest.mark.parametrize("n_objectives", [1, 2, 3, 4])
@pytest.mark.parametrize("values", [[], [0.0], [np.inf], [1e308, 5e-324]])
def test_every_view_bears_an_odd_front(shown, n_objectives, values):
    points = np.outer(values, np.ones(n_objectives))
    page = shown(explore(points, by=range(len(values)), log=[0]).html)
    for button in page.locator("#views button:visible").all():
        button.click()
        assert not {"NaN", "∞"} & set(texts(drawn(page), "#labels > *"))
    assert len(listed(page)) == len(values)


def test_several_pages_stand_in_one_notebook(shown):
    archive = Archive(names=["cost", "mass"])
    archive.extend([[1, 2], [2, 1], [3, 3]], payloads=[MARKUP, '"', "c"])
    pages = explore(archive, label="payload"), explore(designs(5, 90, 30), maximize="yield")
    notebook = shown("".join(page._repr_html_() for page in pages))
    first, second = notebook.frames[1:]
    # A browser may not lay a frame out until it is scrolled to.
    for frame in second, first:
        frame.frame_element().scroll_into_view_if_needed()
        drawn(frame)
    assert (listed(first, 4), len(listed(second))) == ([MARKUP, '"'], 30)
    assert second.evaluate("document.documentElement.scrollHeight <= innerHeight")
    with notebook.expect_download() as download:
        first.get_by_text("Save as CSV").click()
    assert pd.read_csv(download.value.path()).payload.tolist() == [MARKUP, '"']
