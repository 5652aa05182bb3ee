"""Holds today's build to the releases: `make test-compat`.

It tests the `pareto_archive` that this Python imports, and the crates in this checkout. Name parts
to run only those. Other arguments go to pytest, with paths as they were in the last release:

    python tests/compat/check.py python-tests tests/cli -k reduce
"""

import copy
import functools
import os
import re
import shutil
import subprocess
import sys
import time
from pathlib import Path

import c_header
import set_aside

RELEASES = "efb802b", "fa4f4a2"
LAST_RELEASE = RELEASES[-1]
HERE = Path(__file__).parent.resolve()
ROOT = HERE.parents[1]
TARGET = Path(os.environ.setdefault("CARGO_TARGET_DIR", str(ROOT / "target"))).resolve()
CRATE = Path("rust", "pareto-archive")
C_CRATE = Path("rust", "pareto-archive-c")
C_HEADER = C_CRATE / "include" / "pareto_archive.h"

# The C crate is here so that one build of the core serves the Rust tests and the C programs.
TEST_MANIFEST = """\
[workspace]

[package]
name = "released-tests"
edition = "2024"

[features]
default = ["ndarray", "rayon", "serde"]
ndarray = []
rayon = []
serde = []

[dependencies]
crc32fast = "1.4"
fastrand = "2"
ndarray = {{ version = "0.17", default-features = false }}
pareto-archive = {{ path = '{crate}', features = ["ndarray", "rayon", "serde"] }}
pareto-archive-c = {{ path = '{c_crate}' }}
serde_json = {{ version = "1", features = ["float_roundtrip"] }}

{profiles}"""


def succeeds(*command, **options):
    print("$", *command, flush=True)
    return subprocess.run(command, **options).returncode == 0


def unpack(release, name, *paths):
    """A new copy of a release's files. They bear its date, so cargo need not build them again."""
    folder = TARGET / "compat" / release / name
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    files = subprocess.run(["git", "archive", release, *paths], cwd=ROOT, stdout=subprocess.PIPE)
    if files.returncode:
        sys.exit(f"this clone lacks the release, {release}; run `git fetch --unshallow`")
    subprocess.run(["tar", "-x", "-C", folder], input=files.stdout, check=True)
    return folder


def pytest_passes(folder, *arguments):
    paths = [HERE, *filter(None, os.environ.get("PYTHONPATH", "").split(os.pathsep))]
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join(map(os.path.abspath, paths))}
    # Some tests cap the address space, of which glibc now and then reserves 64 MB for a thread.
    environment["MALLOC_ARENA_MAX"] = "1"
    return succeeds(sys.executable, "-m", "pytest", "-q", *arguments, cwd=folder, env=environment)


def python_tests(*arguments):
    """The last release's pytest suite, with the examples in its manual."""
    release = unpack(LAST_RELEASE, "python-tests")
    # Without its source, the release cannot be tested in place of today's package.
    shutil.rmtree(release / "python")
    return pytest_passes(release, "-p", "set_aside", *arguments)


def saved_files():
    """The saved files in each release's commit, and the others that its build was made to save."""
    folders = [unpack(release, "saved-files", "pyproject.toml", "tests") for release in RELEASES]
    passed = [pytest_passes(folder, "tests/test_fixtures.py") for folder in folders]
    return all([*passed, pytest_passes(ROOT, HERE / "test_saved_files.py")])


@functools.cache
def crate_of_tests():
    """The last release's crate, with its source replaced by a dependency on today's."""
    paths = CRATE, "tests/vectors", "tests/packages/downstream.rs"
    release = unpack(LAST_RELEASE, "rust-tests", *paths)
    crate = release / CRATE
    sources = [path.read_text(encoding="utf-8") for path in sorted(crate.glob("src/**/*.rs"))]
    comments = "\n".join(re.findall(r"^\s*//[/!] ?(.*)", "\n".join(sources), re.MULTILINE))
    readme = (crate / "README.md").read_text(encoding="utf-8")
    blocks = re.findall(r"^```(\w*)\n(.*?)^```", f"{comments}\n{readme}", re.DOTALL | re.MULTILINE)
    examples = [f"```\n{code}```\n" for language, code in blocks if language in ("", "rust")]
    assert examples, "the release's doc tests were not found"
    shutil.rmtree(crate / "src")
    (crate / "src").mkdir()
    (crate / "examples.md").write_text("\n".join(examples), encoding="utf-8")
    (crate / "src" / "lib.rs").write_text('#![doc = include_str!("../examples.md")]\n')
    shutil.move(release / "tests" / "packages" / "downstream.rs", crate / "examples")
    profiles = re.search(r"^\[profile.*", (ROOT / "Cargo.toml").read_text(), re.DOTALL | re.M)[0]
    manifest = TEST_MANIFEST.format(crate=ROOT / CRATE, c_crate=ROOT / C_CRATE, profiles=profiles)
    (crate / "Cargo.toml").write_text(manifest)
    shutil.copy(ROOT / "Cargo.lock", crate)
    return crate


def cargo(command, *arguments):
    return succeeds("cargo", command, "--quiet", *arguments, cwd=crate_of_tests())


def rust_tests():
    """The last release's integration tests, examples and doc tests, on today's crate."""
    crate, passed, skips = crate_of_tests(), [], []
    for name in (name for name in set_aside.entries() if name.startswith("rust::")):
        _, file, *function = name.split("::", 2)
        path = crate / "tests" / f"{file}.rs"
        print(f"{name} is set aside, and so must fail:", flush=True)
        # Cargo also succeeds when no test has the name.
        if not path.exists() or cargo("test", "--test", file, "--", "--exact", *function):
            print(f"{name} is set aside, but passes or does not exist")
            passed.append(False)
        elif function:
            skips.append(f"--skip={function[0]}")
        else:
            path.unlink()
    passed += [cargo("test", "--no-fail-fast", "--", "--exact", *skips)]
    passed += [cargo("run", "--example", path.stem) for path in sorted(crate.glob("examples/*.rs"))]
    return all(passed)


def c_tests():
    """The last release's C programs and examples, built with its header, on today's library."""
    release = unpack(LAST_RELEASE, "c-tests", C_HEADER, "tests/c", "tests/vectors", "examples/c")
    command = sys.executable, release / "tests/c/check.py", "--quick"
    passed = [cargo("build")]
    for name in (name for name in set_aside.entries() if name.startswith("c::")):
        _, file, function = name.split("::")
        path = release / "tests" / "c" / f"{file}.c"
        print(f"{name} is set aside, and so must fail:", flush=True)
        if succeeds(*command) or f"{function}();" not in path.read_text():
            print(f"{name} is set aside, but passes or does not exist")
            passed.append(False)
        path.write_text(path.read_text().replace(f"{function}();", f"(void){function};"))
    return all([*passed, succeeds(*command)])


def c_interface():
    """The last release's functions, types, constants and macros. The first had no C library."""
    release = unpack(LAST_RELEASE, "c-interface", C_HEADER)
    lost = c_header.macros(release / C_HEADER) - c_header.macros(ROOT / C_HEADER)
    for macro in sorted(lost):
        print(f"today's header lacks `{macro}`")
    (release / "check.c").write_text(c_header.checking_program(release / C_HEADER))
    paths = f"-I{(ROOT / C_HEADER).parent}", f"-L{TARGET / 'debug' / 'deps'}"
    command = "cc", "-std=c11", "-Werror", *paths, "check.c", "-lpareto_archive_c"
    return cargo("build") and succeeds(*command, cwd=release) and not lost


def python_interface():
    """Every public name, parameter and default of each release, read from the source by griffe."""
    import griffe

    def public_part(source, name):
        # griffe passes over whatever has become an alias, as a moved class or an inherited method
        # does. So it is given a copy in which every public name is defined where users find it.
        if not (source.is_module or source.is_class):
            part = copy.copy(source)
        else:
            part = griffe.Module(name) if source.is_module else griffe.Class(name)
            for key, member in source.all_members.items():
                if member.is_public:
                    target = member.final_target if member.is_alias else member
                    part.set_member(key, public_part(target, key))
        part.name, part.public = name, True
        return part

    def load(folder):
        # The stubs stand for the extension, and stubtest holds them to it.
        options = {"allow_inspection": False, "try_relative_path": False}
        package = griffe.load("pareto_archive", search_paths=[folder], **options)
        return public_part(package, package.name)

    today = load(ROOT / "python")
    released = [load(unpack(each, "python-interface", "python") / "python") for each in RELEASES]
    # What an attribute is set to, in the source's words, is no part of the interface.
    breakages = [
        breakage
        for release in released
        for breakage in griffe.find_breaking_changes(release, today)
        if breakage.kind is not griffe.BreakageKind.ATTRIBUTE_CHANGED_VALUE
    ]
    for breakage in breakages:
        change = f"{breakage.old_value} -> {breakage.new_value}"
        print(f"{breakage.obj.path}: {breakage.kind.value}: {change}")
    return not breakages


def rust_interface():
    """The crate's public items in each release, by cargo-semver-checks."""
    if not succeeds("cargo", "semver-checks", "--version"):
        # Unoptimised, it builds several times faster, and is quick enough for one small crate.
        quick = "--debug", "--config=profile.dev.debug=false"
        unoptimised = '--config=profile.dev.package."*".opt-level=0'
        if not succeeds("cargo", "install", "--locked", *quick, unoptimised, "cargo-semver-checks"):
            return False
    sources = "Cargo.toml", "Cargo.lock", "rust"
    baselines = [unpack(release, "rust-interface", *sources) for release in RELEASES]
    # Judged as a minor release, no break is allowed, whatever the version numbers say.
    command = "cargo", "semver-checks", "--package=pareto-archive", "--release-type=minor"
    return all(
        succeeds(*command, f"--baseline-root={baseline}", features, cwd=ROOT)
        for features in ("--all-features", "--default-features")
        for baseline in baselines
    )


PARTS = {
    "python-interface": python_interface,
    "rust-interface": rust_interface,
    "c-interface": c_interface,
    "saved-files": saved_files,
    "c-tests": c_tests,
    "rust-tests": rust_tests,
    "python-tests": python_tests,
}


def main(arguments):
    if {"-h", "--help"} & {*arguments}:
        print(__doc__, *(f"{name}: {part.__doc__}" for name, part in PARTS.items()), sep="\n")
        return 0
    for_pytest = [argument for argument in arguments if argument not in PARTS]
    passed, verdicts = [], []
    for name in [argument for argument in arguments if argument in PARTS] or PARTS:
        start = time.monotonic()
        passed.append(PARTS[name](*(for_pytest if name == "python-tests" else ())))
        verdict = "holds" if passed[-1] else "FAILS"
        verdicts.append(f"{name}: {verdict} ({time.monotonic() - start:.0f} s)")
    print(*verdicts, sep="\n")
    return 0 if all(passed) else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
