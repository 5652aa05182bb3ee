"""Writes the header's constants, structs and functions into the Fortran module."""

import textwrap

import header

MODULE = header.INCLUDE / "pareto_archive.f90"
START = "    ! `make c-header` writes what follows from pareto_archive.h.\n"
END = "    ! Here ends what `make c-header` writes.\n"
POINTER = "type(c_ptr)"
HANDLES = "ParetoArchive", "ParetoRule", "void"
TYPES = {
    "bool": "logical(c_bool)",
    "char": "character(kind=c_char)",
    "double": "real(c_double)",
    "int": "integer(c_int)",
    "size_t": "integer(c_size_t)",
    "uint64_t": "integer(c_int64_t)",
    "ParetoOptions": "type(ParetoOptions)",
    "ParetoOutcome": "integer(c_int8_t)",
    "ParetoQuality": "type(c_funptr)",
    "ParetoStatus": "integer(c_int32_t)",
    "ParetoStop": "type(c_funptr)",
    "ParetoTable": "type(ParetoTable)",
}
# Unlike C, Fortran must say whether a pointer is to one value or to several. These are to one.
SINGLE = {"count", "covers", "divisions", "dominates", "error", "n_objectives", "offered"}
SINGLE |= {"options", "outcome", "progress", "row", "size", "table", "value", "violation", "volume"}


def statement(text, depth):
    indent = "    " * depth
    lines = textwrap.wrap(text, 98, initial_indent=indent, subsequent_indent=f"{indent}    ")
    return " &\n".join(lines) + "\n"


def by_value(variable):
    return POINTER if variable.stars else TYPES[variable.type]


def dummy(parameter):
    """Its type with its attributes, and its name with its shape."""
    name, kind, stars, is_const = parameter
    if stars == 2:
        return f"{POINTER}, intent(out)", name
    if stars == 0 or kind in HANDLES:
        return f"{by_value(parameter)}, value", name
    # A call that fails leaves its outputs as they were, which `out` would not promise.
    attributes = f"{TYPES[kind]}, intent({'in' if is_const else 'inout'}), optional"
    return attributes, name if name in SINGLE and kind != "char" else f"{name}(*)"


def interface(function, parameters):
    name, kind = function.name, "subroutine" if function.type == "void" else "function"
    dummies = ", ".join(parameter.name for parameter in parameters)
    declared = {} if function.type == "void" else {by_value(function): [f"c_{name}"]}
    for attributes, entity in map(dummy, parameters):
        declared.setdefault(attributes, []).append(entity)
    yield statement(f'{kind} c_{name}({dummies}) bind(c,name="{name}")', 2)
    yield statement("import", 3)
    for attributes, entities in declared.items():
        yield statement(f"{attributes} :: {', '.join(entities)}", 3)
    yield statement(f"end {kind}", 2)


def declarations():
    yield "\n"
    for name, value in header.constants().items():
        yield statement(f"integer, parameter, public :: {name} = {value}", 1)
    for name, fields in header.structs().items():
        yield "\n" + statement(f"type, bind(c), public :: {name}", 1)
        for field in fields:
            zero = "c_null_ptr" if field.stars else ".false." if field.type == "bool" else "0"
            yield statement(f"{by_value(field)} :: {field.name} = {zero}", 2)
        yield statement("end type", 1)
    functions = header.functions()
    yield "\n" + statement(f"public :: {', '.join(f'c_{each.name}' for each in functions)}", 1)
    yield "\n" + statement("interface", 1)
    for function, parameters in functions.items():
        yield from interface(function, parameters)
    yield statement("end interface", 1) + "\n"


def module_for_header():
    """The module's text as it must be."""
    before, rest = MODULE.read_text(encoding="utf-8").split(START)
    return "".join([before, START, *declarations(), rest[rest.index(END) :]])
