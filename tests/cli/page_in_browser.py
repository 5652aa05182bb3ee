"""`--plot front.html` in headless Chromium. Only `make test-page` runs this."""

import os
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect, sync_playwright

from pareto_archive import is_nondominated

SCREENSHOTS = Path(__file__).parents[2] / "out" / "page"
MARKUP = "</script><img src=x onerror=alert(1)><b>%{x}&amp;"
LONG = "validation/mean_absolute_error_on_the_held_out_set_of_fold_"


@pytest.fixture(scope="module")
def browser():
    found = os.environ.get("CHROMIUM") or shutil.which("chromium") or shutil.which("google-chrome")
    assert found, "install Chromium, or give its path in CHROMIUM"
    with sync_playwright() as playwright:
        # Without a graphics card, WebGL must be drawn in software.
        arguments = ["--use-angle=swiftshader", "--enable-unsafe-swiftshader"]
        yield playwright.chromium.launch(executable_path=found, args=arguments)


@pytest.fixture
def opened(browser, cli, request):
    """Open the page for a frame, offline. Any error, dialog or request fails the test."""
    context = browser.new_context(offline=True, viewport={"width": 1200, "height": 850})
    page, faults = context.new_page(), []
    page.set_default_timeout(90_000)
    page.on("pageerror", lambda error: faults.append(error.message))
    page.on("console", lambda line: faults.extend([line.text] * (line.type == "error")))
    page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
    page.on("request", lambda sent: faults.extend([sent.url] * (not sent.url.endswith(".html"))))

    def open_page(frame, options=""):
        assert cli(f"reduce in --plot front.html {options}", frame.to_csv(index=False)).lines
        page.goto(Path("front.html").resolve().as_uri())
        page.wait_for_selector("body[data-ready]")
        return page

    yield open_page
    page.screenshot(path=SCREENSHOTS / f"{request.node.name}.png")
    context.close()
    assert faults == []


def designs(names, count=400):
    random = np.random.default_rng(0)
    points = random.dirichlet(np.ones(len(names)), count) ** 2 + random.exponential(0.1, (count, 1))
    frame = pd.DataFrame((points * 10.0 ** np.arange(len(names))).round(4), columns=names)
    frame.insert(0, "design", [f"design {n}" for n in range(count)])
    return frame.assign(alloy=random.choice(["steel", "brass", "tin"], count))


def front_of(frame):
    return frame[is_nondominated(frame.select_dtypes("number").to_numpy())]


def listed(page):
    return page.locator("#rows tr td:first-child").all_text_contents()


def drag(page, start, end):
    page.mouse.move(*start)
    page.mouse.down()
    page.mouse.move(*end, steps=4)
    page.mouse.up()


def sweep_for_tip(page, start, end):
    """Move the pointer along a line until a row is shown, and return that row."""
    for x, y in np.linspace(start, end, 60):
        page.mouse.move(x, y)
        page.wait_for_timeout(60)
        if page.locator("#tip").is_visible():
            return page.locator("#tip td").all_text_contents()
    raise AssertionError("no row was shown")


def test_pointing_at_a_dot_shows_its_whole_row(opened):
    frame = designs(["cost", "mass"])
    page = opened(frame, "--label design --pick knee")
    assert listed(page) == front_of(frame).design.tolist()
    assert page.locator("#legend label").all_text_contents() == ["kept", "dominated", "knee"]
    page.locator(".scatterlayer .trace").nth(2).locator(".point").first.hover(force=True)
    expect(page.locator("#tip td")).to_have_text(list(map(str, front_of(frame).iloc[0])))


def test_zooming_lists_the_rows_in_view(opened):
    frame = designs(["cost", "mass"])
    page = opened(frame, "--by alloy --log all")
    everything, box = listed(page), page.locator(".nsewdrag").bounding_box()
    left, top, width, height = box.values()
    drag(page, (left + 5, top + 5), (left + width / 2, top + height - 5))
    expect(page.locator("#rows tr")).not_to_have_count(len(everything) + 1)
    low, high = 10 ** np.array(page.evaluate("plot.layout.xaxis.range"))
    inside = frame.design[frame.design.isin(everything) & frame.cost.between(low, high)]
    assert sorted(listed(page)) == sorted(inside) != []
    page.get_by_label("alloy = tin").uncheck()
    expect(page.locator("#rows")).not_to_contain_text("tin")


def test_three_objectives_are_a_scatter_in_space(opened):
    frame = designs(["cost", LONG + "1", "time"])
    page = opened(frame, "--log time")
    row = sweep_for_tip(page, (600, 250), (600, 620))
    assert row in frame.astype(str).to_numpy().tolist()


def test_brushing_parallel_axes_keeps_the_rows_in_that_range(opened):
    frame = designs([LONG + str(n) for n in range(4)] + ["time"], 150)
    page = opened(frame, "--log time")
    front, axis = front_of(frame), page.locator(".axis-brush .background").nth(1).bounding_box()
    middle, top, bottom = axis["x"] + axis["width"] / 2, axis["y"], axis["y"] + axis["height"]
    drag(page, (middle, top + 0.3 * axis["height"]), (middle, top + 0.8 * axis["height"]))
    expect(page.locator("#rows tr")).not_to_have_count(len(front) + 1)
    low, high = page.evaluate("plot.data[0].dimensions[1].constraintrange")
    brushed = frame[frame[LONG + "1"].between(low, high)]
    assert listed(page) == [name for name in front.design if name in set(brushed.design)] != []
    row = sweep_for_tip(page, (middle + 40, top + 150), (middle + 40, bottom))
    assert row in brushed.astype(str).to_numpy().tolist()


@pytest.mark.parametrize("n_objectives", [1, 2, 3, 4])
def test_cells_and_names_stay_text(opened, n_objectives):
    frame = designs([f"<i>{n}</i>" for n in range(n_objectives)], 6)
    frame["design"], frame["alloy"] = MARKUP, ["<a href='x'>a</a>", "b"] * 3
    frame.iloc[0, 1] = -np.inf
    page = opened(frame, "--label design --by alloy")
    assert set(listed(page)) == {MARKUP}
    expect(page.locator("#legend")).to_contain_text("<a href='x'>a</a>")
    expect(page.locator("#legend")).to_contain_text("infinite or off the scale")
    assert page.locator("img, i, #legend a, .main-svg a, tspan[style*=italic]").count() == 0
    if n_objectives != 3:
        expect(page.locator("#plot")).to_contain_text("<i>0</i>")
