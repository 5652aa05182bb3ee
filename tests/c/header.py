"""What `pareto_archive.h` declares."""

import re
from pathlib import Path
from typing import NamedTuple

INCLUDE = Path(__file__).resolve().parents[2] / "rust" / "pareto-archive-c" / "include"
HEADER = INCLUDE / "pareto_archive.h"


class Variable(NamedTuple):
    """A parameter, a field or a function's result."""

    name: str
    type: str
    stars: int
    is_const: bool

    @classmethod
    def of(cls, declaration):
        *_, kind, name = re.findall(r"\w+", declaration)
        return cls(name, kind, declaration.count("*"), declaration.strip().startswith("const "))


def code():
    return re.sub(r"//.*", "", HEADER.read_text(encoding="utf-8"))


def functions():
    """Each function, as a variable of its result's type, with its parameters."""
    found = re.findall(r"^([\w ]+[ *]pareto_\w+)\((.*?)\);", code(), re.MULTILINE | re.DOTALL)
    return {
        Variable.of(start): [Variable.of(each) for each in inside.split(",") if each != "void"]
        for start, inside in found
    }


def function_names():
    return {function.name for function in functions()}


def structs():
    found = re.findall(r"typedef struct (\w+) \{(.*?);\s*\}", code(), re.DOTALL)
    return {name: list(map(Variable.of, fields.split(";"))) for name, fields in found}


def constants():
    """The whole numbers: the enumerators and the parts of the version."""
    return dict(re.findall(r"\b(PARETO_\w+) (?:= )?(-?\d+)\b", code()))


def rules():
    """The settings that the comment on `pareto_rule_new` lists for each rule."""
    listed = re.findall(r"^//     ([a-z-]+)(.*)", HEADER.read_text(encoding="utf-8"), re.MULTILINE)
    return {name: set(re.findall(r"\w+", settings)) for name, settings in listed}
