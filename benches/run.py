"""Runs the suites named, or all, and rewrites their tables and plots in `docs/`.

A suite rewrites only its own section, so several runs of different suites can go side by side.
"""

import argparse
import importlib
import importlib.metadata
import pkgutil
import platform
import re
import time
from collections import defaultdict
from pathlib import Path

from matplotlib.figure import Figure

import suites
from support.harness import DOCS, Row, duration, markdown, publish, save_rows, saved_rows, show
from support.headlines import publish_headlines

SUITES = sorted(module.name for module in pkgutil.iter_modules(suites.__path__))
PEERS = ["numpy", "moocore", "pygmo", "hvwfg", "py-paretoarchive", "platypus-opt", "jmetalpy"]
PEERS += ["moarchiving", "pymoo", "deap", "optuna", "dask"]
PLOTTED = {
    "archives": ["Unbounded, extend", "is_nondominated"],
    "volumes": ["hypervolume", "hypervolume_contributions"],
}


def times_faster(ratio: float) -> str:
    if ratio < 1:
        return f"{1 / ratio:.2f}× slower"
    return f"{ratio:,.0f}×" if ratio >= 20 else f"{ratio:.1f}×"


def verdict(row: Row) -> str:
    return "" if row.ratio is None else times_faster(row.ratio)


def tables(rows: list[Row]) -> str:
    """Each work's main shape in full, and only the ratios on its other shapes."""
    works = list(dict.fromkeys(row.work for row in rows))
    main_shape = {row.work: row.shape for row in reversed(rows)}
    main_shape |= {row.work: row.shape for row in rows if row.shape == "front"}
    full, ratios = [], defaultdict(dict)
    for row in sorted(rows, key=lambda row: (works.index(row.work), row.objectives, row.size)):
        key = (row.work, row.objectives, f"{row.size:,}")
        if row.shape == main_shape[row.work]:
            peers = ", ".join(f"{name} {duration(took)}" for name, took in row.peers.items())
            full.append([*key, row.shape, duration(row.ours), peers, verdict(row)])
        else:
            ratios[key][row.shape] = verdict(row)
    text = markdown(["work", "K", "n", "shape", "ours", "beside", "ratio"], full, echo=False)
    if shapes := list(dict.fromkeys(shape for cells in ratios.values() for shape in cells)):
        lines = [
            [*key, *(cells.get(shape, "") for shape in shapes)] for key, cells in ratios.items()
        ]
        text += "\n\n" + markdown(["work", "K", "n", *shapes], lines, echo=False)
    return text


def plot(rows: list[Row], works: list[str], path: Path) -> None:
    """Time against size, in a panel for each work and number of objectives."""
    figure, colours = Figure(figsize=(11, 3 * len(works)), layout="constrained"), {}
    for work, panels in zip(works, figure.subplots(len(works), 3, squeeze=False), strict=True):
        for k, panel in zip((2, 3, 5), panels, strict=True):
            curves = defaultdict(list)
            for row in rows:
                if (row.work, row.shape, row.objectives) == (work, "front", k):
                    for name, seconds in {"pareto-archive": row.ours, **row.peers}.items():
                        curves[name].append((row.size, seconds))
            for name, curve in curves.items():
                colour = colours.setdefault(name, f"C{len(colours)}")
                panel.loglog(*zip(*sorted(curve), strict=True), "o-", color=colour, label=name)
            unit = "seconds an offer" if "extend" in work else "seconds"
            panel.set(title=f"{work}, K = {k}", xlabel="points", ylabel=unit)
            panel.legend(fontsize="small")
    figure.savefig(path, dpi=80)


def machine() -> str:
    info = Path("/proc/cpuinfo")
    names = re.findall(r"model name\s*: (.*)", info.read_text()) if info.exists() else []
    versions = ", ".join(f"{name} {importlib.metadata.version(name)}" for name in PEERS)
    processor = f"{len(names)} cores of {names[0]}" if names else platform.processor()
    system = f"{platform.system()}, Python {platform.python_version()}"
    return f"Measured on {processor}, {system}, with {versions}."


def run(name: str) -> None:
    """Run one suite, and write what it found."""
    suite = importlib.import_module(f"suites.{name}")
    if hasattr(suite, "report"):
        text = suite.report()
    else:
        rows = show(suite.rows())
        save_rows(name, rows)
        text = tables(rows)
        if name in PLOTTED:
            plot(rows, PLOTTED[name], DOCS / "images" / f"{name}.png")
    # Each section says this for itself, since a run may leave others from another processor.
    widest = importlib.import_module("pareto_archive._core").instruction_sets()[-1]
    text += f"\n\nVector instructions: {widest}."
    if hasattr(suite, "PAGE"):
        publish(suite.PAGE, name, text)
    else:
        publish("benchmarks.md", name, f"## {suite.TITLE}\n\n{suite.ABOUT.strip()}\n\n{text}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("suites", nargs="*", help=f"of {', '.join(SUITES)}")
    parser.add_argument(
        "--targets", action="store_true", help="only print the last run's rows that have a target"
    )
    arguments = parser.parse_args()
    names = arguments.suites or SUITES
    if unknown := sorted(set(names) - set(SUITES)):
        parser.error(f"there is no suite {', '.join(unknown)}")
    if arguments.targets:
        show(row for name in names for row in saved_rows(name) if row.target)
        return
    for name in names:
        start = time.perf_counter()
        run(name)
        print(f"The suite {name} took {time.perf_counter() - start:.0f} s.", flush=True)
    publish("performance.md", "machine", machine())
    publish_headlines()


if __name__ == "__main__":
    main()
