"""Reads `set_aside.txt`. As a pytest plugin, it applies that file to a release's Python tests."""

import inspect
import pkgutil
import sys
from pathlib import Path

import pytest

LIST_OF_NAMES = "List of names:"
GROUNDS = "Private name:", LIST_OF_NAMES, "Refusal:", "Wrong result:"


def entries():
    """The reason for each line of the file that names something."""
    reasons, names, is_explained = {}, [], False
    for line in Path(__file__).with_suffix(".txt").read_text(encoding="utf-8").splitlines():
        if not line.strip() or line.startswith("#"):
            continue
        if line[0].isspace():
            is_explained = True
            for name in names:
                reasons[name] = f"{reasons[name]} {line.strip()}".strip()
        else:
            names, is_explained = [line.strip()] if is_explained else [*names, line.strip()], False
            reasons[line.strip()] = ""
    if unexplained := [name for name, reason in reasons.items() if not reason.startswith(GROUNDS)]:
        sys.exit(f"in set_aside.txt, the reason for {unexplained} must start with one of {GROUNDS}")
    return reasons


def pytest_configure():
    """Put each private name that has moved back where the release's tests look for it."""
    for old, new in (entry.split(" -> ") for entry in entries() if " -> " in entry):
        owner, _, name = old.rpartition(".")
        if "._" not in old:
            raise pytest.UsageError(f"{old} is public, so it cannot move")
        value = None if new == "gone" else pkgutil.resolve_name(new)
        setattr(pkgutil.resolve_name(owner), name, value)
        if inspect.ismodule(value):
            sys.modules[old] = value


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(config, items):
    reasons = {name: reason for name, reason in entries().items() if name.startswith("tests/")}
    unknown = set(reasons)
    for item in items:
        for name in reasons.keys() & {item.nodeid, item.nodeid.partition("[")[0]}:
            unknown.discard(name)
            # A list of names is right until a name is added, so such a test need not fail yet.
            must_fail = not reasons[name].startswith(LIST_OF_NAMES)
            item.add_marker(pytest.mark.xfail(reason=reasons[name], strict=must_fail))
    is_whole_suite = config.args_source != config.ArgsSource.ARGS
    if unknown and is_whole_suite:
        raise pytest.UsageError(f"the release has no tests named {sorted(unknown)}")
