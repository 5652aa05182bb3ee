"""Holds today's build to the release: `make test-compat`.

It tests the `pareto_archive` that this Python imports, and the crate in this checkout. Name parts
to run only those. Other arguments go to pytest, with paths as they were in the release:

    python tests/compat/check.py python-tests tests/cli -k reduce
"""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

from set_aside import wrong_results

RELEASE = "efb802b"
HERE = Path(__file__).parent.resolve()
ROOT = HERE.parents[1]
TARGET = Path(os.environ.setdefault("CARGO_TARGET_DIR", str(ROOT / "target"))).resolve()
CRATE = Path("rust", "pareto-archive")

TEST_MANIFEST = """\
[workspace]

[package]
name = "released-tests"
edition = "2024"

[features]
default = ["rayon", "serde"]
rayon = []
serde = []

[dependencies]
crc32fast = "1.4"
fastrand = "2"
pareto-archive = {{ path = '{crate}', features = ["rayon", "serde"] }}
serde_json = {{ version = "1", features = ["float_roundtrip"] }}

{profiles}"""


def succeeds(*command, **options):
    print("$", *command, flush=True)
    return subprocess.run(command, **options).returncode == 0


def unpack(name, *paths):
    """A new copy of the release's files. They bear its date, so cargo need not build them again."""
    folder = TARGET / "compat" / name
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    files = subprocess.run(["git", "archive", RELEASE, *paths], cwd=ROOT, stdout=subprocess.PIPE)
    if files.returncode:
        sys.exit(f"this clone lacks the release, {RELEASE}; run `git fetch --unshallow`")
    subprocess.run(["tar", "-x", "-C", folder], input=files.stdout, check=True)
    return folder


def python_tests(*arguments):
    """The release's pytest suite, with the examples in its manual."""
    release = unpack("python-tests")
    # Without its source, the release cannot be tested in place of today's package.
    shutil.rmtree(release / "python")
    paths = [HERE, *filter(None, os.environ.get("PYTHONPATH", "").split(os.pathsep))]
    search_path = os.pathsep.join(map(os.path.abspath, paths))
    command = sys.executable, "-m", "pytest", "-q", "-p", "set_aside", *arguments
    return succeeds(*command, cwd=release, env={**os.environ, "PYTHONPATH": search_path})


def rust_tests():
    """The release's integration tests, examples and doc tests, as a crate that uses today's."""
    release = unpack("rust-tests", CRATE, "tests/vectors", "tests/packages/downstream.rs")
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
    (crate / "Cargo.toml").write_text(TEST_MANIFEST.format(crate=ROOT / CRATE, profiles=profiles))
    shutil.copy(ROOT / "Cargo.lock", crate)

    def cargo(command, *arguments):
        return succeeds("cargo", command, "--quiet", *arguments, cwd=crate)

    aside = [name.split("::", 2)[1:] for name in wrong_results() if name.startswith("rust::")]
    skips = [f"--skip={function}" for _, function in aside]
    passed = [cargo("test", "--no-fail-fast", "--", "--exact", *skips)]
    passed += [cargo("run", "--example", path.stem) for path in sorted(crate.glob("examples/*.rs"))]
    for file, function in aside:
        # Cargo also succeeds when no test has the name.
        exists = (crate / "tests" / f"{file}.rs").exists()
        if not exists or cargo("test", "--test", file, "--", "--exact", function):
            print(f"rust::{file}::{function} is set aside, but passes or does not exist")
            passed.append(False)
    return all(passed)


def python_interface():
    """Every public name, parameter and default of the release, read from the source by griffe."""
    import griffe

    def load(folder):
        # The stubs stand for the extension, and stubtest holds them to it.
        options = {"allow_inspection": False, "resolve_aliases": True, "resolve_external": False}
        return griffe.load(
            "pareto_archive", search_paths=[folder], try_relative_path=False, **options
        )

    released = load(unpack("python-interface", "python") / "python")
    # What an attribute is set to, in the source's words, is no part of the interface.
    breakages = [
        breakage
        for breakage in griffe.find_breaking_changes(released, load(ROOT / "python"))
        if breakage.kind is not griffe.BreakageKind.ATTRIBUTE_CHANGED_VALUE
    ]
    for breakage in breakages:
        print(breakage.explain())
    return not breakages


def rust_interface():
    """The crate's public items, by cargo-semver-checks."""
    if not succeeds("cargo", "semver-checks", "--version"):
        # Unoptimised, it builds several times faster, and is quick enough for one small crate.
        quick = "--debug", "--config=profile.dev.debug=false"
        unoptimised = '--config=profile.dev.package."*".opt-level=0'
        if not succeeds("cargo", "install", "--locked", *quick, unoptimised, "cargo-semver-checks"):
            return False
    release = unpack("rust-interface", "Cargo.toml", "Cargo.lock", "rust")
    # Judged as a minor release, no break is allowed, whatever the version numbers say.
    options = "--package=pareto-archive", f"--baseline-root={release}", "--release-type=minor"
    return all(
        succeeds("cargo", "semver-checks", *options, features, cwd=ROOT)
        for features in ("--all-features", "--default-features")
    )


PARTS = {
    "python-interface": python_interface,
    "rust-interface": rust_interface,
    "rust-tests": rust_tests,
    "python-tests": python_tests,
}


def main(arguments):
    if {"-h", "--help"} & {*arguments}:
        print(__doc__, *(f"{name}: {part.__doc__}" for name, part in PARTS.items()), sep="\n")
        return 0
    for_pytest = [argument for argument in arguments if argument not in PARTS]
    passed = {
        name: PARTS[name](*(for_pytest if name == "python-tests" else ()))
        for name in [argument for argument in arguments if argument in PARTS] or PARTS
    }
    for name, has_passed in passed.items():
        print(f"{name}: {'holds' if has_passed else 'FAILS'} against {RELEASE}")
    return 0 if all(passed.values()) else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
