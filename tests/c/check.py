"""Compiles the C and C++ programs against the library, and runs them.

With no argument, this is `make test-c`: it checks the header against cbindgen, installs the
libraries, links with each through pkg-config, and runs under valgrind. `--quick`, for `make test`,
runs the same programs once, on the shared library that `cargo test` has left (`--quick release`
for that profile's). `--write-header` only brings the header up to date.
"""

import json
import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

HERE = Path(__file__).parent.resolve()
ROOT = HERE.parents[1]
CRATE = ROOT / "rust" / "pareto-archive-c"
TARGET = Path(os.environ.setdefault("CARGO_TARGET_DIR", str(ROOT / "target"))).resolve()
TRACES = sorted((ROOT / "tests" / "vectors").glob("*.json"))
# Another version may lay the header out differently.
CBINDGEN_VERSION = "0.29.4"
WARNINGS = "-Wall", "-Wextra", "-Wpedantic", "-Werror"
SHARED = ".so", ".dylib"
VALGRIND = "valgrind", "--quiet", "--error-exitcode=1", "--leak-check=full"
SUPPRESSIONS = f"--suppressions={HERE / 'valgrind.supp'}"


def run(*command, **options):
    done = subprocess.run(command, stdout=subprocess.PIPE, text=True, **options)
    assert done.returncode == 0, f"{shlex.join(map(str, command))} failed after:\n{done.stdout}"
    return done.stdout


def cbindgen(*arguments):
    tools = TARGET / "tools"
    if not (tools / "bin" / "cbindgen").exists():
        package = f"cbindgen@{CBINDGEN_VERSION}"
        run("cargo", "install", "--quiet", "--locked", "--debug", "--root", tools, package)
    header = CRATE / "include" / "pareto_archive.h"
    command = tools / "bin" / "cbindgen", "--quiet", "--config=cbindgen.toml", "--output", header
    return subprocess.run([*command, *arguments, "src/lib.rs"], cwd=CRATE).returncode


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


def check_programs(flags, runner=()):
    from pareto_archive import AdaptiveGrid, Archive, __version__

    def compiled_and_run(source, *arguments, **options):
        if source.suffix == ".c":
            compiler = *shlex.split(os.environ.get("CC", "cc")), "-std=c99"
        else:
            compiler = *shlex.split(os.environ.get("CXX", "c++")), "-std=c++11"
        run(*compiler, *WARNINGS, "-g", source, *flags, "-lm", "-pthread", "-o", "program")
        return run(*runner, "./program", *arguments, **options)

    words = " ".join(str(word) for path in TRACES for word in words_of(path))
    replayed = compiled_and_run(HERE / "replay.c", "halfway.archive", input=words).split()
    assert replayed == [path.name for path in TRACES] != []

    payload = {"z": (1, float("inf")), "a": 10**30}
    for_c = Archive(names=["cost", "risk"])
    for_c.add([1, 2], payload)
    for_c.save("python.archive")
    assert compiled_and_run(HERE / "calls.c").strip() == __version__
    both = Archive.load("both.archive")
    assert (both.names, both.points.tolist()) == (("cost", "risk"), [[1, 2], [2, 1]])
    assert repr(both.payloads) == repr([payload, None])
    from_c, same = (
        Archive.load("c.archive"),
        Archive(AdaptiveGrid(10), maximize=[False, True], seed=7),
    )
    same.extend([[(step * 37 % 101) ** 2, step * 37 % 101] for step in range(101)])
    later = [[(x + 0.5) ** 2, x + 0.5] for x in range(100)]
    assert from_c.extend(later).tolist() == same.extend(later).tolist()
    assert from_c.points.tolist() == same.points.tolist()

    # ZDT1's whole front has a volume of two thirds.
    said = compiled_and_run(ROOT / "examples" / "c" / "paes.c")
    assert 0.6 < float(re.match(r"50 solutions with a hypervolume of (\S+);", said)[1]) < 2 / 3, (
        said
    )
    assert compiled_and_run(ROOT / "examples" / "c" / "front.cpp") == "row 2\nrow 3\nrow 4\n"
    print(f"{len(replayed)} traces, every call and both examples are right")


def check_doors(folder):
    """The questions that every door must answer alike, put to the shared library in this folder."""
    [library] = (path for path in folder.glob("libpareto_archive_c.*") if path.suffix in SHARED)
    environment = {**os.environ, "PARETO_C_LIBRARY": str(library)}
    tests = sys.executable, "-m", "pytest", "-q", "tests/doors", "-k", "in_c"
    print(run(*tests, cwd=ROOT, env=environment).splitlines()[-1])


def check_installed():
    missing = [tool for tool in ("valgrind", "pkg-config") if not shutil.which(tool)]
    assert not missing, f"install {' and '.join(missing)} first"
    assert cbindgen("--verify") == 0, "the header was out of date; commit the new one"
    prefix = Path("a prefix").resolve()
    run("make", "install-c", f"PREFIX={prefix}", cwd=ROOT)
    os.environ["PKG_CONFIG_PATH"] = str(prefix / "lib" / "pkgconfig")
    os.environ["LD_LIBRARY_PATH"] = str(prefix / "lib")

    def flags(*options):
        return shlex.split(run("pkg-config", "--cflags", "--libs", *options, "pareto-archive"))

    print("shared, under valgrind:", end=" ", flush=True)
    check_programs(flags(), (*VALGRIND, SUPPRESSIONS))
    # The linker takes the static library once there is no other.
    for shared in {*prefix.glob("lib/*.*")} - {*prefix.glob("lib/*.a")}:
        shared.unlink()
    print("static:", end=" ", flush=True)
    check_programs(flags("--static"))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        if sys.argv[1:] == ["--write-header"]:
            sys.exit(cbindgen())
        elif sys.argv[1:2] == ["--quick"]:
            built = TARGET / (sys.argv[2:] or ["debug"])[0] / "deps"
            link = f"-L{built}", f"-Wl,-rpath,{built}", "-lpareto_archive_c"
            check_programs([f"-I{CRATE / 'include'}", *link])
            check_doors(built)
        else:
            check_installed()
