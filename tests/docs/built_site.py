"""The site in `out/docs` is whole and needs no network, and a faulty page fails its build.

`make test-docs` builds the site, and then runs this file, which `make test` does not collect.
"""

import functools
import re
import shutil
import subprocess
import sys
from pathlib import Path
from urllib.parse import unquote, urlsplit

from bs4 import BeautifulSoup

ROOT = Path(__file__).parents[2]
SITE = ROOT / "out" / "docs"
FAULTS = {
    "[a page](absent.md)": "absent",
    "[a heading](data.md#no-heading)": "no-heading",
    "[a file](../examples/no_script.py)": "no_script",
    "[a work](bibliography.md#nobody1999)": "nobody1999",
    "![a picture](images/no-picture.png)": "no-picture",
    "#### A heading that skips a level": "Non-consecutive header",
}


@functools.cache
def parsed(page):
    return BeautifulSoup(page.read_text(encoding="utf-8"), "html.parser")


@functools.cache
def ids_in(page):
    return {tag["id"] for tag in parsed(page).select("[id]")}


def test_every_link_leads_somewhere_and_nothing_is_loaded_from_outside():
    pages = list(SITE.rglob("*.html"))
    assert len(pages) > 80
    for page in pages:
        for tag in parsed(page).select("[href], [src]"):
            url = urlsplit(tag.get("href") or tag.get("src") or "")
            if url.scheme or url.netloc:
                assert tag.name == "a", (page, url)
                continue
            target = (page.parent / unquote(url.path)).resolve() if url.path else page
            assert target.is_file(), (page, url)
            assert not url.fragment or unquote(url.fragment) in ids_in(target), (page, url)
    for style in SITE.rglob("*.css"):
        assert not re.search(r"(url\(|@import)\s*[\"']?(https?:)?//", style.read_text("utf-8"))


def test_each_script_that_draws_has_its_picture():
    scripts = [path.stem for path in ROOT.glob("examples/*.py") if path.name[:5] != "with_"]
    assert len(scripts) >= 8
    for name in scripts:
        assert parsed(SITE / "gallery" / f"{name}.html").select("img.sphx-glr-single-img"), name


def test_the_bibliography_has_every_work():
    works = (ROOT / "docs" / "references.bib").read_text(encoding="utf-8").count("\n@") + 1
    assert len(parsed(SITE / "bibliography.html").select(".citation")) == works


def test_each_kind_of_fault_fails_the_build(tmp_path):
    """It builds a copy with the Makefile's own options. The copy's gallery need not run again."""
    skipped = shutil.ignore_patterns(".*", "target", "out")
    copy = shutil.copytree(ROOT, tmp_path / "copy", ignore=skipped)
    with (copy / "docs" / "start.md").open("a", encoding="utf-8") as page:
        page.write("".join(f"\n{fault}\n" for fault in FAULTS))
    options = re.search(r"sphinx-build (.*)", (ROOT / "Makefile").read_text(encoding="utf-8"))[1]
    command = [sys.executable, "-m", "sphinx", *options.split()]
    build = subprocess.run(command, cwd=copy, capture_output=True, text=True)
    warnings = [line for line in build.stderr.splitlines() if "WARNING" in line]
    assert build.returncode == 1
    assert len(warnings) == len(FAULTS)
    for word in FAULTS.values():
        assert any(word in warning for warning in warnings), word
