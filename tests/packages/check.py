"""Builds each package, and uses it outside the checkout: `make test-packages`.

The wheel is built once. To run only some parts, name them: wheel, 3.10 to 3.13, oldest-numpy,
oldest-frameworks, sources or crate. A path that ends in `.whl` is used in place of the build.
"""

import functools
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
PYPROJECT = (ROOT / "pyproject.toml").read_text()
WHEELS_GIVEN = [Path(word).resolve() for word in sys.argv[1:] if word.endswith(".whl")]
VERSIONS = "3.10", "3.11", "3.12", "3.13"
FRAMEWORKS = "pymoo", "platypus", "deap", "jmetal", "optuna", "dask"
# These hold the native code to the naive reference, at length. That code is the same on every
# Python, and `make test` runs them. The traces, which come from the reference, do run here.
SAME_ON_EVERY_PYTHON = "theorems", "agreement/test_reference_*.py"
# One folder for all builds spares compiling the dependencies again.
TARGET = Path(os.environ.setdefault("CARGO_TARGET_DIR", str(ROOT / "target"))).resolve()
os.environ.pop("PYTHONPATH", None)


def run(*command, **options):
    print("$", *(str(word).split("\n")[0] for word in command), flush=True)
    done = subprocess.run(command, stdout=subprocess.PIPE, text=True, **options)
    assert done.returncode == 0, done.stdout
    return done.stdout


def requirements(key):
    """The list that `pyproject.toml` has under this key."""
    return re.findall(r'"(.*?)"', re.search(rf"^{key} = \[(.*?)\]$", PYPROJECT, re.S | re.M)[1])


def oldest(*keys):
    return [wanted.replace(">=", "==") for key in keys for wanted in requirements(key)]


@functools.cache
def pythons():
    """The interpreter of each supported version that is on the path, or that pyenv has."""
    pyenv = Path(os.environ.get("PYENV_ROOT", Path.home() / ".pyenv"))
    found = {"{}.{}".format(*sys.version_info): sys.executable}
    for version in VERSIONS:
        installed = pyenv.glob(f"versions/{version}.*/bin/python")
        for python in filter(None, [shutil.which(f"python{version}"), *installed]):
            # A shim of pyenv is on the path even for a version that it will not start.
            if subprocess.run([python, "-c", ""], capture_output=True).returncode == 0:
                found.setdefault(version, python)
    return {version: found[version] for version in VERSIONS if version in found}


@functools.cache
def wheel():
    if WHEELS_GIVEN:
        return WHEELS_GIVEN[0]
    run(sys.executable, "-m", "maturin", "build", "--release", "--out", Path.cwd(), cwd=ROOT)
    [built] = Path.cwd().glob("*-cp310-abi3-*.whl")
    return built


def run_tests(name, python, wanted, *arguments):
    """Runs pytest on the wheel in a new environment. uv fills one far sooner than pip does."""
    uv = sys.executable, "-m", "uv", "--quiet", "--native-tls"
    tools = Path(name, "bin").resolve()
    run(*uv, "venv", "--python", python, name)
    run(*uv, "pip", "install", "--python", tools / "python", *wanted, "pytest-xdist")
    printed = run(tools / "pytest", "-q", "-n", "auto", "-p", "no:cacheprovider", *arguments)
    print(f"{name}: {printed.splitlines()[-1]}", flush=True)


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
    assert {"pareto_archive/py.typed", "pareto_archive/_core.pyi"} <= {
        *zipfile.ZipFile(wheel()).namelist()
    }
    run(sys.executable, "-m", "abi3audit", "--strict", wheel())
    tools = environment("wheel", wheel(), "mypy")
    run(tools / "python", "-m", "mypy.stubtest", "pareto_archive._core")


def check_python(version):
    if version not in pythons():
        print(f"python-{version}: not found, and so not tested")
        return
    extras = re.search(r"^EXTRAS := (.*)", (ROOT / "Makefile").read_text(), re.M)[1].split(",")
    arguments = [f"--ignore-glob={ROOT / 'tests' / name}" for name in SAME_ON_EVERY_PYTHON]
    if version == "3.10":
        # jMetalPy needs Python 3.11.
        extras.remove("jmetal")
        arguments += [f"--ignore-glob={ROOT / 'tests' / '*jmetal*'}", "-k", "not jmetal"]
    packages = f"{wheel()}[{','.join(extras)}]", *requirements("test")
    run_tests(f"python-{version}", pythons()[version], packages, *arguments, ROOT / "tests")


def check_oldest_numpy():
    # An old NumPy has no wheel for a new Python, so the oldest that has one is tried.
    version, python = next(iter(pythons().items()))
    newer = {"3.12": "numpy==1.26.0", "3.13": "numpy==2.1.0"}.get(version)
    pins = [newer if newer and "numpy" in pin else pin for pin in oldest("dependencies")]
    names = ["archive/test_archive.py", "agreement/test_vectors.py"]
    names += ["state/test_fixtures.py", "state/test_saving.py"]
    packages = wheel(), *pins, "hypothesis", "pandas"
    run_tests("oldest-numpy", python, packages, *(ROOT / "tests" / name for name in names))


def check_oldest_frameworks():
    python = next(python for version, python in pythons().items() if version != "3.10")
    tools = "dask[distributed]", "hypothesis", "jsonpickle", "scikit-learn"
    packages = wheel(), *oldest(*FRAMEWORKS), *tools
    run_tests("oldest-frameworks", python, packages, ROOT / "tests" / "integrations")


def check_sources():
    # These show that the sources are whole, for which the quicker build is enough.
    quick = {**os.environ, "MATURIN_PEP517_ARGS": "--profile dev"}
    run(sys.executable, "-m", "maturin", "sdist", "--out", Path.cwd(), cwd=ROOT)
    environment("sdist", *Path.cwd().glob("*.tar.gz"), env=quick)
    environment("git", f"git+{ROOT.as_uri()}", env=quick)


def check_crate():
    run("cargo", "package", "--quiet", "--package", "pareto-archive", cwd=ROOT)
    crate = max((TARGET / "package").glob("*.crate"), key=os.path.getmtime)
    with tarfile.open(crate) as files:
        files.extractall(filter="data")
    run("cargo", "new", "--quiet", "--vcs=none", "downstream")
    shutil.copy(Path(__file__).with_name("downstream.rs"), "downstream/src/main.rs")
    run("cargo", "add", "--quiet", f"--path=../{crate.stem}", "--features=serde", cwd="downstream")
    run("cargo", "run", "--quiet", cwd="downstream")


PARTS = {
    "wheel": check_wheel,
    **{version: functools.partial(check_python, version) for version in VERSIONS},
    "oldest-numpy": check_oldest_numpy,
    "oldest-frameworks": check_oldest_frameworks,
    "sources": check_sources,
    "crate": check_crate,
}

if __name__ == "__main__":
    chosen = {name: PARTS[name] for name in sys.argv[1:] if not name.endswith(".whl")} or PARTS
    failed = []
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        for name, part in chosen.items():
            # The parts are slow, so one run reports on them all.
            try:
                part()
            except AssertionError as error:
                print(error, flush=True)
                failed.append(name)
    if failed:
        sys.exit(f"failed: {', '.join(failed)}")
    print("nothing failed; the Pythons found were", ", ".join(pythons()))
