"""Every public name has a docstring in NumPy's form, which names its parameters, and an example."""

import doctest
import inspect
import re
import typing

import pytest

import pareto_archive
from pareto_archive import Archive, Rule, theory

NAMES = {
    **{name: getattr(pareto_archive, name) for name in pareto_archive.__all__},
    **{f"theory.{name}": getattr(theory, name) for name in theory.__all__},
    **{f"Archive.{name}": getattr(Archive, name) for name in dir(Archive) if name[0] != "_"},
    "Rule.__call__": Rule.__call__,
}
CALLABLES = {name: value for name, value in NAMES.items() if callable(value)}


def sections_of(value):
    _, *parts = re.split(r"^(\w+)\n-+$", inspect.cleandoc(value.__doc__), flags=re.M)
    return dict(zip(parts[::2], parts[1::2], strict=True))


def entries_of(section):
    heads = re.findall(r"^(\S.*?) : ", section, re.M)
    return [name.lstrip("*") for head in heads for name in head.split(", ")]


@pytest.mark.parametrize("name", [name for name in NAMES if name != "__version__"])
def test_it_has_a_summary(name):
    assert NAMES[name].__doc__.splitlines()[0].endswith(".")


@pytest.mark.parametrize("name", CALLABLES)
def test_it_names_its_parameters_and_result(name):
    value = CALLABLES[name]
    if inspect.isclass(value) and issubclass(value, Warning | int):
        return
    sections, signature = sections_of(value), inspect.signature(value)
    listed = entries_of(sections.get("Parameters", sections.get("Attributes", "")))
    assert listed == [parameter for parameter in signature.parameters if parameter != "self"]
    if not inspect.isclass(value) and signature.return_annotation not in (None, signature.empty):
        assert sections["Returns"].strip()


@pytest.mark.parametrize("name", CALLABLES)
def test_its_example_runs(name):
    example = sections_of(CALLABLES[name])["Examples"]
    known = {**vars(theory), **vars(pareto_archive)}
    test = doctest.DocTestParser().get_doctest(example, known, name, None, None)
    result = doctest.DocTestRunner().run(test)
    assert result.failed == 0 < result.attempted


@pytest.mark.parametrize("name", CALLABLES)
def test_its_signature_is_short_and_its_types_resolve(name):
    value = CALLABLES[name]
    if not (inspect.isclass(value) and issubclass(value, Warning | int)):
        assert len(str(inspect.signature(value))) <= 500
    if name not in ("Archive.plot", "Archive.to_frame"):
        hints = typing.get_type_hints(value.__init__ if value is Archive else value)
        assert not any(isinstance(hint, str) for hint in hints.values())
