"""What the tests of every algorithm share: finding the algorithms, and the front of a log."""

import copy
import importlib
import inspect
import pickle
import pkgutil

import cloudpickle

COPIES = {
    "itself": lambda algorithm: algorithm,
    "copy": copy.copy,
    "deepcopy": copy.deepcopy,
    # Some of pymoo's algorithms hold local functions, which plain pickle refuses.
    "pickle": lambda algorithm: pickle.loads(cloudpickle.dumps(algorithm)),
}


def defined_in(package):
    """Every public class and function that a module, or the modules of a package, define."""
    found = pkgutil.walk_packages(getattr(package, "__path__", []), f"{package.__name__}.")
    modules = [package, *(importlib.import_module(module.name) for module in found)]
    return {
        name: value
        for module in modules
        for name, value in vars(module).items()
        if (inspect.isclass(value) or inspect.isfunction(value))
        and value.__module__ == module.__name__
        and not name.startswith("_")
    }


def subclasses_in(package, base):
    classes = {name: kind for name, kind in defined_in(package).items() if inspect.isclass(kind)}
    return {name: kind for name, kind in classes.items() if issubclass(kind, base)}


def build(make, offered):
    """Call it with those of the offered arguments that it, or a base class, has a name for."""
    signatures = [inspect.signature(make)]
    for base in getattr(make, "__mro__", [])[1:-1]:
        if all(each.kind != each.VAR_KEYWORD for each in signatures[-1].parameters.values()):
            break
        signatures.append(inspect.signature(base.__init__))
    names = {name for signature in signatures for name in signature.parameters}
    return make(**{name: value for name, value in offered.items() if name in names})


def front_of(log):
    """The sorted, distinct, nondominated objectives of a log of (variables, objectives)."""
    points = {tuple(objectives) for _, objectives in log}

    def is_dominated(point):
        return any(
            other != point and all(a <= b for a, b in zip(other, point, strict=True))
            for other in points
        )

    return sorted(point for point in points if not is_dominated(point))


def excess(x):
    """The tests' constraint, which holds where this is at most 0. It cuts off part of the front."""
    return 0.3 - x[0]


def assert_holds_the_front(adapter, held, log, is_constrained=False):
    """`held` is (variables, objectives) for each of the adapter's solutions, as they are now."""
    assert adapter.archive.offered == len(log) > 20
    assert [objectives for _, objectives in held] == adapter.archive.points.tolist()
    feasible = [(x, objectives) for x, objectives in log if not is_constrained or excess(x) <= 0]
    assert sorted(tuple(objectives) for _, objectives in held) == front_of(feasible)
    assert all(solution in log for solution in held)
