"""Compiles the C, C++ and Fortran programs against a library, runs them, and checks what they say.

Everything happens in the working folder.
"""

import functools
import json
import os
import re
import shlex
import subprocess
from pathlib import Path

import header

HERE = Path(__file__).parent.resolve()
ROOT = HERE.parents[1]
EXAMPLES = ROOT / "examples"
TRACES = sorted((ROOT / "tests" / "vectors").glob("*.json"))
WARNINGS = "-Wall", "-Wextra", "-Wpedantic", "-Werror"
# Fortran codes often run with these traps.
FORTRAN = "-std=f2018", "-fcheck=all,no-array-temps", "-ffpe-trap=invalid,zero,overflow"
COMPILERS = {
    ".c": ("CC", "cc", "-std=c99"),
    ".cpp": ("CXX", "c++", "-std=c++17", "-Wconversion", "-Wshadow"),
    ".f90": ("FC", "gfortran", *FORTRAN),
}


def run(*command, **options):
    done = subprocess.run(command, stdout=subprocess.PIPE, text=True, **options)
    assert done.returncode == 0, (
        f"{shlex.join(map(str, command))} failed after:\n{done.stdout[-500:]}"
    )
    return done.stdout


def compiler(suffix):
    variable, default, *options = COMPILERS[suffix]
    return *shlex.split(os.environ.get(variable, default)), *options, *WARNINGS, "-g"


@functools.cache
def compiled(source, *options):
    """An object, which serves for each way of linking."""
    name = f"{source.name}.o"
    run(*compiler(source.suffix), *options, "-c", source, "-o", name)
    return name


def words_of(path):
    """A trace as `replay.c` reads it. A list is its length, and then its items."""
    from pareto_archive import Outcome

    def flat(value):
        return [len(value), *value] if isinstance(value, list) else [value]

    trace = json.loads(path.read_text())
    name = trace["rule"].pop("name")
    yield from (path.name, name)
    for setting, value in trace["rule"].items():
        kind = {int: "count", float: "number", list: "numbers", str: "word"}[type(value)]
        yield from (kind, setting, *flat(value))
    maximize = list(map(int, trace["maximize"]))
    yield from ("options", *flat(maximize), trace["seed"], int(trace["keep_duplicates"]))
    for number, step in enumerate(trace["steps"]):
        if number == len(trace["steps"]) // 2 and name != "indicator":
            yield "reload"
        if "remove" in step:
            yield from ("remove", step["remove"])
        else:
            yield from ("offer", *flat(step["offer"]), step.get("violation", 0))
            yield from (Outcome[step["outcome"]].value, *flat(step["evicted"]))
    for attribute, expected in {"members": trace["members"], **trace["state"]}.items():
        yield from (attribute, *flat(expected))
    yield "end"


def is_near_zdt1s_front(said):
    """The whole front has a volume of two thirds."""
    return 0.6 < float(re.match(r"50 solutions with a hypervolume of ([\d.]+)", said)[1]) < 2 / 3


def save_files_to_load():
    from pareto_archive import Archive, Hypervolume

    described = Archive(Hypervolume(7, [9, -1]), names=["cost", "yield"], maximize=["yield"])
    described.add([1, 2])
    described.save("described.archive")
    name, payload = "cost", []
    for _ in range(46):
        name, payload = (name, 0), [payload]
    deep = Archive(names=[("risk", 0), name])
    deep.add([1, 2], payload)
    deep.save("deep.archive")


class Library:
    """One way to link with the library, and to run what is linked."""

    def __init__(self, include, link, runner=()):
        self.include, self.link, self.runner = include, link, runner
        save_files_to_load()

    def built(self, source, *options, beside=()):
        objects = [compiled(source, f"-I{self.include}", *options)]
        run(
            *compiler(source.suffix),
            *objects,
            *beside,
            *self.link,
            "-lm",
            "-pthread",
            "-o",
            "program",
        )
        return "./program"

    def said(self, source, *arguments, options=(), beside=(), stdin=None):
        return run(
            *self.runner, self.built(source, *options, beside=beside), *arguments, input=stdin
        )

    def check_replay(self, source, beside=()):
        words = "".join(f"{word}\n" for path in TRACES for word in words_of(path))
        replayed = self.said(source, "halfway.archive", beside=beside, stdin=words).split()
        assert replayed == [path.name for path in TRACES] != []

    def check_c(self):
        from pareto_archive import AdaptiveGrid, Archive, __version__

        self.check_replay(HERE / "replay.c")
        payload = {"z": (1, float("inf")), "a": 10**30}
        for_c = Archive(names=["cost", "risk"])
        for_c.add([1, 2], payload)
        for_c.save("python.archive")
        assert self.said(HERE / "calls.c").strip() == __version__
        both = Archive.load("both.archive")
        assert (both.names, both.points.tolist()) == (("cost", "risk"), [[1, 2], [2, 1]])
        assert repr(both.payloads) == repr([payload, None])
        from_c = Archive.load("c.archive")
        same = Archive(AdaptiveGrid(10), maximize=[False, True], seed=7)
        same.extend([[(step * 37 % 101) ** 2, step * 37 % 101] for step in range(101)])
        later = [[(x + 0.5) ** 2, x + 0.5] for x in range(100)]
        assert from_c.extend(later).tolist() == same.extend(later).tolist()
        assert from_c.points.tolist() == same.points.tolist()
        assert is_near_zdt1s_front(said := self.said(EXAMPLES / "c" / "paes.c")), said
        return f"C: {len(TRACES)} traces, the calls and the example are right"

    def check_cpp(self):
        self.check_replay(HERE / "replay.cpp")
        self.said(HERE / "calls.cpp")
        # The C header serves older C++ too.
        said = self.said(EXAMPLES / "c" / "front.cpp", options=["-std=c++11"])
        assert said == "row 2\nrow 3\nrow 4\n"
        return f"C++: {len(TRACES)} traces and the calls are right"

    def fortran_module(self):
        return [compiled(self.include / "pareto_archive.f90")]

    def check_fortran(self):
        from pareto_archive import __version__

        module = self.fortran_module()
        self.check_replay(HERE / "replay.f90", module)
        assert self.said(HERE / "calls.f90", beside=module).strip() == __version__
        return f"Fortran: {len(TRACES)} traces and the calls are right, with traps on"

    def check_as_a_guest(self):
        """Valgrind has no traps, flags or flushing, so these never run under it."""
        said = run(self.built(HERE / "guest.c", beside=["-ldl"]), *header.rules())
        left_out = header.function_names() - set(re.findall(r"pareto_\w+", said))
        assert not left_out, f"guest.c does not call {sorted(left_out)}"
        run(self.built(HERE / "host_math.c", "-fno-builtin", beside=["-ldl"]))
        count = len(header.function_names())
        return f"all {count} functions suit every host ({re.search('threads when.*', said)[0]})"
