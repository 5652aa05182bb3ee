"""The folders show the design: few loose files at the top of each, and no imports in a circle."""

import ast
import graphlib
import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
FOLDERS = [
    "python/pareto_archive",
    "rust/pareto-archive-py/src",
    "tests",
    "benches",
]
MOST_LOOSE_FILES = 10
BUILT = ".so", ".pyd"


def python_imports(path, package):
    """Each dotted name that a file imports, even inside a function, as a tuple of its parts."""
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (tuple(alias.name.split(".")) for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            start = package[: len(package) + 1 - node.level] if node.level else ()
            module = node.module.split(".") if node.module else ()
            yield from ((*start, *module, alias.name) for alias in node.names)


def rust_paths(path, module):
    """Each path that a file names outside its tests, as it would be written from the root."""
    text = re.sub(r"//.*", "", path.read_text(encoding="utf-8")).partition("#[cfg(test)]")[0]
    children = re.findall(r"\bmod (\w+);", text)

    def spread(group):
        return ", ".join(f"{group[1]}::{item.strip()}" for item in group[2].split(","))

    # From the inside outwards, `a::{b, c}` becomes `a::b, a::c`.
    while (flatter := re.sub(r"((?:\w+::)*\w+)::\{([^{}]*)\}", spread, text)) != text:
        text = flatter
    for found in re.findall(r"\w+(?:::\w+)+", text):
        parts = found.split("::")
        start = () if parts[0] == "crate" else module[: len(module) - parts.count("super")]
        if parts[0] in ("crate", "super", "self", *children):
            yield (*start, *(part for part in parts if part not in ("crate", "super", "self")))


def imports_in(folder):
    """For each source file, the files of this folder that it imports."""
    top = folder.parent if (folder / "__init__.py").exists() else folder
    is_rust = (folder / "lib.rs").exists()
    files = {}
    for path in folder.rglob("*.rs" if is_rust else "*.py*"):
        if path.suffix != ".pyc":
            parts = path.relative_to(top).with_suffix("").parts
            files[parts[:-1] if path.stem in ("__init__", "mod", "lib") else parts] = path

    def file_of(name):
        starts = (name[:length] for length in range(len(name), -1, -1))
        return next((files[start] for start in starts if start in files), None)

    graph = {}
    for module, path in files.items():
        package = path.parent.relative_to(top).parts
        if is_rust:
            found = map(file_of, rust_paths(path, module))
        elif (path.parent / "__init__.py").exists():
            found = map(file_of, python_imports(path, package))
        else:
            # Scripts and tests outside a package can also import the files beside them.
            names = python_imports(path, package)
            found = (file_of((*package, *name)) or file_of(name) for name in names)
        graph[path] = set(found) - {None, path}
    return graph


@pytest.mark.parametrize("folder", FOLDERS)
def test_few_files_lie_loose(folder):
    files = (path for path in (ROOT / folder).glob("[!.]*") if path.is_file())
    loose = [path.name for path in files if path.suffix not in BUILT]
    assert 0 < len(loose) <= MOST_LOOSE_FILES


@pytest.mark.parametrize("folder", FOLDERS)
def test_no_imports_go_in_a_circle(folder):
    graph = imports_in(ROOT / folder)
    assert any(graph.values())
    try:
        graphlib.TopologicalSorter(graph).prepare()
    except graphlib.CycleError as error:
        circle = (str(path.relative_to(ROOT)) for path in reversed(error.args[1]))
        pytest.fail(" imports ".join(circle), pytrace=False)
