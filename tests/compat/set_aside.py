"""Reads `set_aside.txt`. As a pytest plugin, it expects the tests named there to fail."""

from pathlib import Path

import pytest

# This looks for today's names in the release's manual. It tests no behaviour, and any new name
# fails it. Today's suite has the same test, for today's manual.
NOT_OF_BEHAVIOUR = "tests/test_docs.py::test_the_api_page_has_every_public_name"


def wrong_results():
    """The wrong result that each test pinned, by the test's name."""
    results, names, is_explained = {}, [], False
    for line in Path(__file__).with_suffix(".txt").read_text(encoding="utf-8").splitlines():
        if not line.strip() or line.startswith("#"):
            continue
        if line[0].isspace():
            is_explained = True
            for name in names:
                results[name] = f"{results[name]} {line.strip()}".strip()
        else:
            names, is_explained = [line.strip()] if is_explained else [*names, line.strip()], False
            results[line.strip()] = ""
    if unexplained := [name for name, result in results.items() if not result]:
        raise SystemExit(f"set_aside.txt does not say which wrong result {unexplained} pinned")
    return results


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(config, items):
    results = {name: why for name, why in wrong_results().items() if name.startswith("tests/")}
    is_whole_suite = config.args_source != config.ArgsSource.ARGS
    if is_whole_suite and (unknown := set(results) - {item.nodeid for item in items}):
        raise pytest.UsageError(f"the release has no tests named {sorted(unknown)}")
    items[:] = [item for item in items if item.nodeid != NOT_OF_BEHAVIOUR]
    for item in items:
        if item.nodeid in results:
            item.add_marker(pytest.mark.xfail(reason=results[item.nodeid], strict=True))
