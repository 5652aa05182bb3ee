"""Checks Windows and macOS as far as Linux can: `make test-windows`.

It needs micromamba, and Debian's wine, wine64 and gcc-mingw-w64-x86-64-win32. Rust's libraries for
other systems come from rustup. If that fails, or with WINDOWS_RUST=conda, it uses conda-forge's
Rust. Name parts to run only those. Other arguments go to pytest, in place of those in `tests.txt`:

    python tests/windows/check.py wheel tests/cli -k state
"""

import functools
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

HERE = Path(__file__).parent.resolve()
ROOT = HERE.parents[1]
WORK = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target")).resolve() / "windows"
PYTHON = WORK / "python"
BUILT_FOR = "x86_64-pc-windows-gnu"
CHECKED_FOR = "x86_64-pc-windows-msvc", "aarch64-apple-darwin"
CONDA_RUST = "1.96.0"
GCC = "x86_64-w64-mingw32-gcc"
NEEDS = {
    "wine": "Debian's wine and wine64",
    GCC: "Debian's gcc-mingw-w64-x86-64-win32",
    "micromamba": "micromamba",
}
EXTRAS = "cli,plot,html,parquet,excel"


def run(*command, **options):
    print("$", *command, flush=True)
    if subprocess.run(command, **{"cwd": ROOT, **options}).returncode:
        sys.exit(f"{command[0]} failed")


def conda_environment(folder, *arguments):
    run("micromamba", "create", "--yes", "--quiet", "-c", "conda-forge", "-p", folder, *arguments)


@functools.cache
def toolchain():
    """The environment in which cargo builds for other systems, and its options for BUILT_FOR."""
    rust = WORK / f"rust-{CONDA_RUST}"
    paths = [Path(sys.executable).parent, os.environ["PATH"]]
    environment = {**os.environ, "CARGO_TARGET_DIR": str(WORK), "PYO3_PYTHON": sys.executable}
    options = ["--locked", "--target", BUILT_FOR]
    rustup = "rustup", "target", "add", BUILT_FOR, *CHECKED_FOR
    tries_rustup = os.environ.get("WINDOWS_RUST") != "conda" and shutil.which("rustup")
    if not tries_rustup or subprocess.run(rustup, cwd=ROOT).returncode:
        if not (rust / "bin" / "cargo").exists():
            names = "rust", "rust-src", *(f"rust-std-{target}" for target in CHECKED_FOR)
            conda_environment(rust, *(f"{name}={CONDA_RUST}" for name in names))
        # conda-forge has no standard library for MinGW, so cargo builds one.
        paths.insert(0, rust / "bin")
        environment["RUSTC_BOOTSTRAP"] = "1"
        options.append("-Zbuild-std")
    return {**environment, "PATH": os.pathsep.join(map(str, paths))}, options


@functools.cache
def wine_environment():
    """Sets up Python for Windows, and Wine, the first time."""
    if not (shim := PYTHON / "bcryptprimitives.dll").exists():
        shutil.rmtree(PYTHON, ignore_errors=True)
        conda_environment(PYTHON, "--platform", "win-64", "python=3.12")
        # Wine would take the first for Lib, and the second crashes it.
        shutil.rmtree(PYTHON / "lib")
        (PYTHON / "DLLs" / "_wmi.pyd").unlink()
        run(GCC, "-shared", HERE / "process_prng.c", "-ladvapi32", "-o", shim)
    environment = {name: value for name, value in os.environ.items() if "PYTHON" not in name}
    environment |= {
        "WINEPREFIX": str(WORK / "wine"),
        "WINEDEBUG": "-all",
        "WINEDLLOVERRIDES": "ucrtbase=n,b;winedbg.exe=d;mscoree=d;mshtml=d",
        "WINEPATH": f"{PYTHON};{PYTHON / 'Library' / 'bin'}",
        "LC_ALL": "C.UTF-8",
    }
    if not (WORK / "wine").exists():
        run("wine", "winecfg", "-v", "win10", env=environment)
    return environment


def under_wine(*command):
    """Shows what a program prints. Python starts only if all its standard streams are pipes."""
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    print("$ wine", *command, flush=True)
    with subprocess.Popen(["wine", *command], cwd=ROOT, env=wine_environment(), **pipes) as process:
        process.stdin.close()
        for line in process.stdout:
            print(line.decode(errors="replace").rstrip(), flush=True)
    if process.returncode:
        sys.exit(f"{command[0]} failed under Wine")


def line_ends():
    """A clone with core.autocrlf=true has the same bytes as any other."""
    with tempfile.TemporaryDirectory() as folder:
        for value in "true", "false":
            prefix = f"--prefix={folder}/{value}/"
            run("git", "-c", f"core.autocrlf={value}", "checkout-index", "--all", prefix)
        run("diff", "--recursive", "--brief", "true", "false", cwd=folder)


def compiles():
    """Every crate, with its tests and examples, compiles for Windows with MSVC and for macOS."""
    targets = [f"--target={target}" for target in CHECKED_FOR]
    everything = "--workspace", "--all-features", "--all-targets"
    run("cargo", "check", "--quiet", "--locked", *everything, *targets, env=toolchain()[0])


def wheel(*tests):
    """The traces, and the tests of saving and of the command, on a wheel for Windows."""
    environment, options = toolchain()
    wheels, site = WORK / "wheels", PYTHON / "Lib" / "site-packages"
    shutil.rmtree(wheels, ignore_errors=True)
    run("maturin", "build", "--quiet", "--profile=dev", "--out", wheels, *options, env=environment)
    [built] = wheels.glob("*.whl")
    wine_environment()
    shutil.rmtree(site)
    for_windows = "--platform=win_amd64", "--python-version=3.12", "--only-binary=:all:"
    pip = sys.executable, "-m", "pip", "install", "--quiet", "--no-compile", *for_windows
    packages = f"{built}[{EXTRAS}]", "--requirement", HERE / "requirements.txt"
    run(*pip, "--no-warn-conflicts", "--target", site, *packages)
    pytest = "-m", "pytest", "-q", "-rfEs", "-p", "no:cacheprovider"
    under_wine(PYTHON / "python.exe", *pytest, *(tests or ["@tests/windows/tests.txt"]))


PARTS = {"line-ends": line_ends, "compiles": compiles, "wheel": wheel}


def main(arguments):
    if {"-h", "--help"} & {*arguments}:
        print(__doc__, *(f"{name}: {part.__doc__}" for name, part in PARTS.items()), sep="\n")
        return
    if missing := [package for tool, package in NEEDS.items() if not shutil.which(tool)]:
        sys.exit(f"install these first: {'; '.join(missing)}")
    WORK.mkdir(parents=True, exist_ok=True)
    for_pytest = [argument for argument in arguments if argument not in PARTS]
    for name in [argument for argument in arguments if argument in PARTS] or PARTS:
        PARTS[name](*(for_pytest if name == "wheel" else ()))


if __name__ == "__main__":
    main(sys.argv[1:])
