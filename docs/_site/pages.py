"""Writes the reference's pages, and adds to a Markdown page the parts that only the site has."""

import re
from collections.abc import Callable
from pathlib import Path

from sphinx.application import Sphinx

from _site import DOCS, GENERATED, links, reference

BIBLIOGRAPHY = "```{bibliography}\n:all:\n```\n"


def navigation(index: str) -> str:
    """A part of the sidebar for each heading of the index, with the pages that it lists."""
    parts = []
    for caption, section in reference.SECTION.findall(index):
        targets = re.findall(r"^- \[.+?\]\((.+?)\)", section, re.M)
        entries = "".join(f"/{links.page_for((DOCS / target).resolve())}\n" for target in targets)
        parts.append(f"```{{toctree}}\n:hidden:\n:caption: {caption}\n\n{entries}```\n")
    return "\n".join(parts)


def write_pages(app: Sphinx) -> None:
    """A page is rewritten only if it has changed, so that Sphinx need not read it again."""
    pages = reference.pages() | links.outside_pages()
    GENERATED.mkdir(exist_ok=True)
    for path in GENERATED.iterdir():
        if path.is_file() and path.name not in pages:
            path.unlink()
    for name, text in pages.items():
        path = Path(GENERATED, name)
        if not path.exists() or path.read_text(encoding="utf-8") != text:
            path.write_text(text, encoding="utf-8")


def complete_page(app: Sphinx, name: str, source: list[str]) -> None:
    completions: dict[str, Callable[[str], str]] = {
        "index": lambda page: f"{page}\n{navigation(page)}",
        "api": reference.with_tables,
        "command-options": lambda page: f"{page}\n{reference.command_help()}",
        "bibliography": lambda page: f"{page}\n{BIBLIOGRAPHY}",
    }
    if name in completions:
        source[0] = completions[name](source[0])
        # What was added comes from the package, which may change while the page does not.
        app.env.note_reread()


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("builder-inited", write_pages)
    # The index's links must be read before they are rewritten.
    app.connect("source-read", complete_page, priority=400)
    return {"parallel_read_safe": True}
