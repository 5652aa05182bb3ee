"""The generated reference has a page for every public name."""

import importlib
import inspect
import re
import sys
from pathlib import Path

import pytest

import pareto_archive

ROOT = Path(__file__).parents[2]
DOCS = ROOT / "docs"
PACKAGE = Path(pareto_archive.__file__).parent
PARTS = [path.relative_to(PACKAGE.parent).with_suffix("").parts for path in PACKAGE.rglob("*.py")]
MODULES = ["pareto_archive", *(".".join(p) for p in PARTS if not any(n[0] == "_" for n in p))]

pytestmark = pytest.mark.skipif(sys.version_info < (3, 11), reason="jMetalPy needs Python 3.11")


@pytest.fixture
def reference(monkeypatch):
    monkeypatch.syspath_prepend(DOCS)
    return importlib.import_module("_site.reference")


@pytest.mark.parametrize("module", MODULES)
def test_each_public_name_has_a_page_that_the_reference_lists(reference, module):
    module = importlib.import_module(module)
    names = [n for n in module.__all__ if n[0] != "_" and not inspect.ismodule(getattr(module, n))]
    pages, tables = reference.pages(), reference.with_tables((DOCS / "api.md").read_text("utf-8"))
    assert names
    for name in names:
        page = pages[reference.stem_of(f"{module.__name__}.{name}") + ".rst"]
        assert re.search(rf"auto\w+:: {name}\n", page)
        assert f"~{module.__name__}.{name}\n" in tables


def test_the_page_of_archive_has_every_member(reference):
    members = re.findall(
        r"   \.\. auto\w+:: (\w+)", reference.pages()["pareto_archive.Archive-class.rst"]
    )
    assert sorted(members) == [name for name in dir(pareto_archive.Archive) if name[0] != "_"]


def test_no_two_pages_differ_only_in_case(reference):
    assert len({name.lower() for name in reference.pages()}) == len(reference.public_names())
