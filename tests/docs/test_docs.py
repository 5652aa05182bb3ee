"""The examples in the README, the manual and the docstrings run, and their links lead somewhere."""

import doctest
import importlib
import pkgutil
import re
import runpy
import shlex
import sys
from pathlib import Path

import pytest

import pareto_archive
from pareto_archive._cli import main

ROOT = Path(__file__).parents[2]
MANUAL = [path for path in sorted(ROOT.glob("docs/**/*.md")) if path.parent.name != "generated"]
OTHERS = [ROOT / "README.md", ROOT / "CHANGELOG.md", ROOT / "tests" / "vectors" / "README.md"]
PAGES = {path.relative_to(ROOT).as_posix(): path for path in [*OTHERS, *MANUAL]}
TEXTS = {name: path.read_text(encoding="utf-8") for name, path in PAGES.items()}
EXAMPLES = [
    pytest.param(code, id=name)
    for name, text in TEXTS.items()
    for code in re.findall(r"```python\n(.*?)```", text, re.DOTALL)
]
COMMANDS = re.findall(r"(?:^|: `)pareto-archive ([a-z][^`\n]*)", "\n".join(TEXTS.values()), re.M)


@pytest.fixture(autouse=True)
def in_a_new_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("code", EXAMPLES)
def test_example(code):
    exec(code, {})


@pytest.mark.parametrize("command", COMMANDS)
def test_command(command, capfd):
    rows = (f"design {n},{n / 10},{n**0.5}\n" for n in range(1, 60))
    Path("results.csv").write_text("".join(["name,cost,yield\n", *rows]))
    assert main(shlex.split(command)) == 0
    assert capfd.readouterr().out or Path("best.csv").exists()


def test_the_first_example_draws_its_picture(capsys):
    runpy.run_path(str(ROOT / "examples" / "nsga2_grid.py"))
    assert "100 of 20000 offers kept" in capsys.readouterr().out
    assert Path("out/front.png").read_bytes().startswith(b"\x89PNG")


def test_docstrings():
    found = pkgutil.walk_packages(pareto_archive.__path__, "pareto_archive.")
    names = [module.name for module in found if not module.name.endswith("__main__")]
    if sys.version_info < (3, 11):
        # jMetalPy cannot be installed there.
        names.remove("pareto_archive.integrations.jmetal")
    results = [doctest.testmod(importlib.import_module(name)) for name in names]
    assert sum(result.failed for result in results) == 0
    assert sum(result.attempted for result in results) > 20


@pytest.mark.parametrize("name", PAGES)
def test_links(name):
    for target, heading in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", TEXTS[name]):
        path = PAGES[name].parent / (target or PAGES[name].name)
        assert path.exists(), target
        if path.name == "bibliography.md" and heading:
            assert f"{{{heading}," in path.with_name("references.bib").read_text(encoding="utf-8")
        elif heading:
            headings = re.findall(r"^#+ (.*)", path.read_text(encoding="utf-8"), re.M)
            assert heading in [found.lower().replace(" ", "-") for found in headings]


def test_the_index_lists_every_page():
    listed = re.findall(r"^- \[.*\]\((.*)\)", TEXTS["docs/index.md"], re.M)
    assert {ROOT / "docs" / target for target in ["index.md", *listed]} >= set(MANUAL)


def test_the_citation_has_the_package_s_version():
    citation = (ROOT / "CITATION.cff").read_text(encoding="utf-8")
    assert f"\nversion: {pareto_archive.__version__}\n" in citation
