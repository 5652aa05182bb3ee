"""Makes the links of the repository work on the site.

A link to a script of the gallery leads to its page, and one to a work of the bibliography becomes a
citation. Any other file outside `docs/` is copied to a page, so that the site needs no repository.
"""

import os
import re
from collections.abc import Iterator
from pathlib import Path

from pygments.lexers import find_lexer_class_for_filename
from sphinx.application import Sphinx

from _site import DOCS, GENERATED, ROOT

LINK = re.compile(r"(?<=\]\()(?!\w+:)([^)#\s]+)(?=[#)])")
CITATION = re.compile(r"\[[^]]+\]\((?:\.\./)*bibliography\.md#([\w-]+)\)")
EXAMPLES = ROOT / "examples"


def page_for(path: Path) -> str:
    """The page that shows a file of the repository, as a path within `docs/`."""
    if path.is_relative_to(DOCS):
        return path.relative_to(DOCS).as_posix()
    if path == EXAMPLES:
        return "gallery/index.rst"
    if path.parent == EXAMPLES and (DOCS / "gallery" / f"{path.stem}.rst").exists():
        return f"gallery/{path.stem}.rst"
    name = "-".join(path.relative_to(ROOT).parts).removesuffix(".md")
    return f"{GENERATED.name}/{name}.md"


def relinked(text: str, origin: Path, folder: Path) -> str:
    """The Markdown of a file in the folder `origin`, with its links as seen from `folder`."""

    def moved(link: re.Match[str]) -> str:
        target = (origin / link[0]).resolve()
        # A broken link stays as it is, and Sphinx reports it.
        if not target.exists():
            return link[0]
        return Path(os.path.relpath(DOCS / page_for(target), folder)).as_posix()

    return LINK.sub(moved, text)


def linked_from(page: Path) -> Iterator[Path]:
    targets = ((page.parent / link).resolve() for link in LINK.findall(page.read_text("utf-8")))
    return (target for target in targets if target.exists())


def copy_of(path: Path) -> str:
    name, text = path.relative_to(ROOT).as_posix(), path.read_text(encoding="utf-8")
    if path.suffix == ".md":
        body = relinked(text, path.parent, GENERATED)
        body = body if body.startswith("# ") else f"# {name}\n\n{body}"
    else:
        lexer = find_lexer_class_for_filename(path.name)
        language = lexer.aliases[0] if lexer else "text"
        body = f"# {name}\n\n`````{{code-block}} {language}\n:force:\n\n{text}`````\n"
    return f"---\norphan: true\n---\n\n{body}"


def outside_pages() -> dict[str, str]:
    """The text of a page for each file outside `docs/` that the manual leads to."""
    pages = {}
    unread = [page for page in DOCS.rglob("*.md") if not page.is_relative_to(GENERATED)]
    while unread:
        for target in linked_from(unread.pop()):
            page = DOCS / page_for(target)
            if page.parent == GENERATED and page.name not in pages:
                pages[page.name] = copy_of(target)
                if target.suffix == ".md":
                    unread.append(target)
    return pages


def rewrite_links(app: Sphinx, name: str, source: list[str]) -> None:
    path = Path(app.env.doc2path(name))
    if path.suffix == ".md" and path.parent != GENERATED:
        source[0] = relinked(CITATION.sub(r"{cite:t}`\1`", source[0]), path.parent, path.parent)


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("source-read", rewrite_links)
    return {"parallel_read_safe": True}
