"""Tests the C library, and the C++ class and the Fortran module on top of it.

With no argument, this is `make test-c`. It checks the header against cbindgen, installs everything
and moves it, links with each library through pkg-config and CMake, and runs under valgrind. It
needs Debian's cmake, gfortran, valgrind and pkg-config.

`--quick`, for `make test`, needs none of them. It runs the C and C++ programs once, on the shared
library that `cargo test` has left (`--quick release` for that profile's). `--write-header` only
brings the header, and the Fortran module's copy of it, up to date.
"""

import dataclasses
import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import fortran_interfaces
import header
from programs import EXAMPLES, FORTRAN, HERE, ROOT, Library, is_near_zdt1s_front, run

CRATE = ROOT / "rust" / "pareto-archive-c"
TARGET = Path(os.environ.setdefault("CARGO_TARGET_DIR", str(ROOT / "target"))).resolve()
# Another version may lay the header out differently.
CBINDGEN_VERSION = "0.29.4"
PACKAGES = "cmake", "gfortran", "valgrind", "pkg-config"
SHARED = ".so", ".dylib"
VALGRIND = "valgrind", "--quiet", "--error-exitcode=1", "--leak-check=full"
VALGRIND += (f"--suppressions={HERE / 'valgrind.supp'}",)
# The archive's and the rule's functions that Fortran has only under their `c_` names.
ONLY_AS_IN_C = {"pareto_archive_grid", "pareto_archive_set_stop", "pareto_rule_set_quality"}


def cbindgen(*arguments):
    tools = TARGET / "tools"
    if not (tools / "bin" / "cbindgen").exists():
        package = f"cbindgen@{CBINDGEN_VERSION}"
        run("cargo", "install", "--quiet", "--locked", "--debug", "--root", tools, package)
    command = tools / "bin" / "cbindgen", "--quiet", "--config=cbindgen.toml", "--output"
    return subprocess.run([*command, header.HEADER, *arguments, "src/lib.rs"], cwd=CRATE).returncode


def check_nothing_has_drifted():
    """The compilers hold each call to the header. This finds what has been left out."""
    from pareto_archive._rules import RULES_BY_NAME, Indicator

    module = fortran_interfaces.MODULE.read_text(encoding="utf-8")
    assert module == fortran_interfaces.module_for_header(), "run `make c-header`"
    methods = {name for name in header.function_names() if re.match("pareto_(archive|rule)_", name)}
    in_fortran = re.findall(r"c_(pareto_\w+)", module.partition(fortran_interfaces.END)[2])
    assert methods - set(in_fortran) == ONLY_AS_IN_C, "the Fortran types lack a function"
    cpp = re.sub("//.*", "", (header.INCLUDE / "pareto_archive.hpp").read_text(encoding="utf-8"))
    lacking = methods - set(re.findall(r"pareto_\w+", cpp))
    assert not lacking, f"the C++ classes lack {sorted(lacking)}"

    def settings(rule):
        names = {field.name for field in dataclasses.fields(rule) if field.init} - {"quality"}
        return names ^ {"bounds", "low", "high"} if "bounds" in names else names

    rules = {**RULES_BY_NAME, "indicator": Indicator}
    assert header.rules() == {name: settings(rule) for name, rule in rules.items()}


def check_doors(folder):
    """The questions that every door must answer alike, put to the shared library in this folder."""
    [library] = (path for path in folder.glob("libpareto_archive_c.*") if path.suffix in SHARED)
    environment = {**os.environ, "PARETO_C_LIBRARY": str(library)}
    tests = sys.executable, "-m", "pytest", "-q", "tests/doors", "-k", "in_c"
    print(run(*tests, cwd=ROOT, env=environment).splitlines()[-1])


def check_exports(lib):
    for options in ("--dynamic", "libpareto_archive.so"), ("--extern-only", "libpareto_archive.a"):
        listed = run("nm", "--defined-only", "--portability", *options, cwd=lib)
        names = {line.split()[0] for line in listed.splitlines() if not line.endswith(":")}
        assert names == header.function_names(), sorted(names ^ header.function_names())
    print("each library exports the header's functions, and nothing else")


def needs_shared_library(program):
    return "libpareto_archive" in run("readelf", "--dynamic", program)


def check_beside_rust(static):
    other = "libother.a"
    run("rustc", "--edition=2024", "--crate-type=staticlib", HERE / "beside_rust.rs", "-o", other)
    for link in [other, *static.link], [*static.link, other]:
        program = Library(static.include, ["-Wl,--no-as-needed", *link]).built(
            HERE / "beside_rust.c"
        )
        assert not needs_shared_library(program)
        run(program)
    print("the static library links beside another from Rust, and needs no shared one")


def check_examples(prefix):
    from pareto_archive import Archive

    def said(folder, name, *options):
        quiet = "-Wno-dev", f"-DCMAKE_PREFIX_PATH={prefix}"
        run("cmake", "-S", EXAMPLES / folder, "-B", folder, *quiet, *options)
        run("cmake", "--build", folder)
        # The one example names the static library, and the other the shared one.
        assert needs_shared_library(f"{folder}/{name}") == (folder == "fortran")
        run(*VALGRIND, f"{folder}/{name}")
        return run(f"{folder}/{name}")

    beams = re.findall(r"(\S+) by +(\S+): area +(\S+),", said("cpp", "beams"))
    assert len(beams) == 5
    for beam, point in zip(beams, Archive.load("beams.archive").points, strict=True):
        width, height, area = map(float, beam)
        assert abs(area - point[0]) < 0.1
        # The best beams are as high as they may be.
        assert abs(height - min(4 * width, 10)) < 0.5, beams
    searched = said("fortran", "search", f"-DCMAKE_Fortran_FLAGS={' '.join(FORTRAN)}")
    assert is_near_zdt1s_front(searched), searched
    print("both examples build with CMake, and are right")


def check_manual(library):
    page = (ROOT / "docs" / "c-and-rust.md").read_text(encoding="utf-8")
    programs = dict(re.findall(r"```(c|cpp|fortran)\n(.*?)```", page, re.DOTALL))
    for language, suffix, expected in (
        ("c", ".c", "FILL\n"),
        ("cpp", ".cpp", "second 2\n"),
        ("fortran", ".f90", "FILL 15.0\n"),
    ):
        source = Path("manual").with_suffix(suffix)
        source.write_text(programs[language])
        beside = library.fortran_module() if language == "fortran" else ()
        assert library.said(source, beside=beside) == expected
    print("the manual's programs are right")


def check_installed():
    missing = [tool for tool in PACKAGES if not shutil.which(tool)]
    assert not missing, f"install these Debian packages first: {' '.join(missing)}"
    assert cbindgen("--verify") == 0, "the header was out of date; run `make c-header`"
    run("make", "install-c", f"PREFIX={Path('first').resolve()}", cwd=ROOT)
    prefix = Path("first").rename("moved prefix").resolve()
    os.environ["PKG_CONFIG_PATH"] = str(prefix / "lib" / "pkgconfig")
    os.environ.pop("LD_LIBRARY_PATH", None)
    check_exports(prefix / "lib")
    check_examples(prefix)

    def library(package, *more, runner=()):
        [include] = shlex.split(run("pkg-config", "--cflags", package))
        link = shlex.split(run("pkg-config", "--libs", package))
        return Library(Path(include.removeprefix("-I")), [*link, *more], runner)

    shared = library("pareto-archive", f"-Wl,-rpath,{prefix / 'lib'}", runner=VALGRIND)
    static = library("pareto-archive-static")
    check_beside_rust(static)
    check_manual(shared)
    for name, each in {"shared, under valgrind": shared, "static": static}.items():
        print(f"{name}:")
        for check in each.check_c, each.check_cpp, each.check_fortran, each.check_as_a_guest:
            print(f"  {check()}", flush=True)


def check_quickly(profile):
    built = TARGET / profile / "deps"
    library = Library(header.INCLUDE, [f"-L{built}", f"-Wl,-rpath,{built}", "-lpareto_archive_c"])
    for check in library.check_c, library.check_cpp, library.check_as_a_guest:
        print(check(), flush=True)
    check_doors(built)


def main(arguments):
    if arguments == ["--write-header"]:
        status = cbindgen()
        fortran_interfaces.MODULE.write_text(fortran_interfaces.module_for_header(), "utf-8")
        return status
    check_nothing_has_drifted()
    if arguments[:1] == ["--quick"]:
        return check_quickly((arguments[1:] or ["debug"])[0])
    return check_installed()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        sys.exit(main(sys.argv[1:]))
