"""Each integration's example runs, and no framework is needed until its integration is used."""

import importlib
import pkgutil
import runpy
import subprocess
import sys
from pathlib import Path

import pytest

from pareto_archive import integrations

MODULES = [module.name for module in pkgutil.iter_modules(integrations.__path__)]
FRAMEWORKS = [name for name in MODULES if not name.startswith("_")]
EXAMPLES = Path(__file__).parents[2] / "examples"


@pytest.mark.filterwarnings("ignore:A class named")
@pytest.mark.parametrize("framework", FRAMEWORKS)
def test_the_example_fills_its_archive(framework, capsys):
    runpy.run_path(str(EXAMPLES / f"with_{framework}.py"), run_name="__main__")
    assert capsys.readouterr().out.startswith("20 solutions; ")


@pytest.mark.parametrize("framework", FRAMEWORKS)
def test_a_missing_framework_names_its_extra(framework, monkeypatch):
    module = f"{integrations.__name__}.{framework}"
    monkeypatch.delitem(sys.modules, module, raising=False)
    for name in {framework, *(name for name in sys.modules if name.startswith(f"{framework}."))}:
        monkeypatch.setitem(sys.modules, name, None)
    with pytest.raises(ModuleNotFoundError, match=rf"pareto-archive\[{framework}\]"):
        importlib.import_module(module)


def test_importing_the_package_imports_no_framework():
    code = "import sys, pareto_archive.integrations; print(*sys.modules)"
    imported = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert len(FRAMEWORKS) == 6
    assert set(FRAMEWORKS).isdisjoint(imported)
