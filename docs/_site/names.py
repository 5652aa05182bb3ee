"""Links each public name that a page or a docstring writes as code to its page in the reference."""

import functools
import re

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx

from _site import reference

# There, such words as `select` and `hypervolume` are subcommands, settings or names in Rust.
OTHER_LANGUAGES = ("c-and-rust", "command-line", "formats", "internals/saved-format")
NOT_PROSE = (nodes.reference, nodes.title, addnodes.pending_xref, addnodes.desc_signature)


@functools.cache
def targets() -> dict[str, str]:
    names = reference.public_names()
    found = {name.rpartition(".")[2]: name for name in names}
    for prefix in ("", "pa."):
        found |= {name.replace("pareto_archive.", prefix): name for name in names}
    for member in reference.members_of(names[found["Archive"]]):
        found[f"Archive.{member}"] = found[f"archive.{member}"] = f"{found['Archive']}.{member}"
    return found


def is_theirs(code: nodes.literal) -> bool:
    """On the page about other libraries, a table's first column has their names, and not ours."""
    cell = code.parent.parent
    return isinstance(cell, nodes.entry) and cell is cell.parent[0]


def link_names(app: Sphinx, page: nodes.document) -> None:
    if app.env.docname in OTHER_LANGUAGES:
        return
    for code in list(page.findall(nodes.literal)):
        name = re.fullmatch(r"([\w.]+)(\(.*\))?", code.astext())
        target = name and targets().get(name[1])
        if not target or isinstance(code.parent, NOT_PROSE):
            continue
        if app.env.docname == "coming-from" and is_theirs(code):
            continue
        if app.env.docname != f"generated/{reference.stem_of(target)}":
            link = addnodes.pending_xref(refdomain="py", reftype="obj", reftarget=target)
            link["refwarn"] = True
            code.replace_self(link)
            link.append(code)


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("doctree-read", link_names)
    return {"parallel_read_safe": True}
