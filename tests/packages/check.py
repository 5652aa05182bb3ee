"""Builds each package, and uses it outside the checkout: `make test-packages`."""

import os
import re
import shutil
import subprocess
import sys
import tarfile
import tempfile
import zipfile
from pathlib import Path

ROOT = Path(__file__).parents[2].resolve()
EXAMPLE = re.search(r"```python\n(.*?)```", (ROOT / "README.md").read_text(), re.DOTALL)[1]
OLDEST_NUMPY = re.search(r'"numpy>=([\d.]+)"', (ROOT / "pyproject.toml").read_text())[1]
# One folder for all builds spares compiling the dependencies again.
os.environ["CARGO_TARGET_DIR"] = str(ROOT / "target")
os.environ.pop("PYTHONPATH", None)


def run(*command, **options):
    print("$", *(str(word).split("\n")[0] for word in command), flush=True)
    done = subprocess.run(command, stdout=subprocess.PIPE, text=True, **options)
    assert done.returncode == 0, done.stdout


def environment(name, *requirements, **options):
    """A new one with these installed, in which the README's examples run."""
    run(sys.executable, "-m", "venv", name)
    tools = Path(name, "bin").resolve()
    run(
        tools / "pip", "install", "--quiet", "--disable-pip-version-check", *requirements, **options
    )
    run(tools / "python", "-c", EXAMPLE)
    Path("results.csv").write_text("cost,yield\n1,2\n2,3\n3,1\n")
    run(tools / "pareto-archive", "reduce", "results.csv", "--maximize=yield", "--capacity=100")
    return tools


def check_wheel():
    run(sys.executable, "-m", "maturin", "build", "--release", "--out", Path.cwd(), cwd=ROOT)
    [wheel] = Path.cwd().glob("*-cp310-abi3-*.whl")
    assert {"pareto_archive/py.typed", "pareto_archive/_core.pyi"} <= {
        *zipfile.ZipFile(wheel).namelist()
    }
    run(sys.executable, "-m", "abi3audit", "--strict", wheel)
    tools = environment("wheel", wheel, "mypy")
    run(tools / "python", "-m", "mypy.stubtest", "pareto_archive._core")

    # An old NumPy has no wheel for a new Python, so the oldest that has one is tried.
    oldest = {10: OLDEST_NUMPY, 11: OLDEST_NUMPY, 12: "1.26.0"}.get(sys.version_info.minor)
    if oldest:
        tools = environment("old", wheel, f"numpy=={oldest}", "pytest", "hypothesis", "pandas")
        tests = "test_archive.py", "test_vectors.py", "test_fixtures.py", "state/test_saving.py"
        run(tools / "pytest", "-q", *(ROOT / "tests" / name for name in tests))


def check_sources():
    # These show that the sources are whole, for which the quicker build is enough.
    quick = {**os.environ, "MATURIN_PEP517_ARGS": "--profile dev"}
    run(sys.executable, "-m", "maturin", "sdist", "--out", Path.cwd(), cwd=ROOT)
    environment("sdist", *Path.cwd().glob("*.tar.gz"), env=quick)
    environment("git", f"git+{ROOT.as_uri()}", env=quick)


def check_crate():
    run("cargo", "package", "--quiet", "--package", "pareto-archive", cwd=ROOT)
    crate = max((ROOT / "target" / "package").glob("*.crate"), key=os.path.getmtime)
    with tarfile.open(crate) as files:
        files.extractall(filter="data")
    run("cargo", "new", "--quiet", "--vcs=none", "downstream")
    shutil.copy(Path(__file__).with_name("downstream.rs"), "downstream/src/main.rs")
    run("cargo", "add", "--quiet", f"--path=../{crate.stem}", "--features=serde", cwd="downstream")
    run("cargo", "run", "--quiet", cwd="downstream")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        check_wheel()
        check_sources()
        check_crate()
    print("every package works")
