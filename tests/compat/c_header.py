"""Turns a released C header into a program that builds only if today's interface still has it all.

The compiler is the judge. It refuses a function or a typedef that is declared again with another
type, and the linker refuses a function that the library lacks.
"""

import re
import subprocess

ENUM = re.compile(r"enum \w+\s*\{(.*?)\};", re.DOTALL)
STRUCT = re.compile(r"typedef struct (\w+) \{(.*?)\} \1;", re.DOTALL)


def preprocessed(header, *options):
    """The header's own text, without its comments, its conditions or the headers that it uses."""
    text = re.sub(r"^#include .*", "", header.read_text(encoding="utf-8"), flags=re.MULTILINE)
    command = "cc", "-std=c11", "-E", "-P", *options, "-"
    return subprocess.check_output(command, input=text, text=True)


def macros(header):
    """The definition of each macro, as a line of C."""
    return set(re.findall(r"^#define PARETO.*", preprocessed(header, "-dM"), re.MULTILINE))


def assertion(condition):
    return f'_Static_assert({condition}, "this differs from the release");\n'


def same_values(enum):
    constants = filter(str.strip, enum[1].split(","))
    return "".join(assertion(constant.strip().replace("=", "==")) for constant in constants)


def same_layout(struct):
    name, fields = struct.groups()
    old = f"struct Released{name}"
    conditions = [f"sizeof({name}) == sizeof({old})"]
    for field in re.findall(r"(\w+);", fields):
        conditions += [
            f"offsetof({name}, {field}) == offsetof({old}, {field})",
            f"_Generic(&(({name} *)0)->{field}, __typeof__(&(({old} *)0)->{field}): 1, default: 0)",
        ]
    return f"{old} {{{fields}}};\n" + "".join(map(assertion, conditions))


def checking_program(header):
    """C source that includes today's header, and then repeats the released one."""
    released = preprocessed(header)
    functions = re.findall(r"\b(pareto_\w+)\(", released)
    assert functions, f"{header} declares no function"
    # These uses come first, where only today's header can have declared the names.
    uses = "".join(f"(void (*)(void)){name},\n" for name in functions)
    types = "".join(
        f"{name} *uses_{name};\n" for name in sorted({*re.findall(r"\bPareto\w+", released)})
    )
    return (
        f"#include <pareto_archive.h>\nvoid (*functions[])(void) = {{\n{uses}}};\n{types}"
        f"{STRUCT.sub(same_layout, ENUM.sub(same_values, released))}"
        "int main(void) { return 0; }\n"
    )
