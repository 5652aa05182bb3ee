"""An offer from C++ and Fortran, beside one from Rust. It needs a C++ compiler and gfortran."""

import itertools
import os
import subprocess
import tempfile
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

from suites.beside_rust import built
from support.harness import duration, markdown
from support.workloads import CAPACITY, OBJECTIVES, closing, cloud, front

TITLE = "Offers from other languages"
ABOUT = """
Processor time for one offer, made one at a time from an empty archive, and its ratio to Rust's.
Each is the least of 60 alternating runs. Rust calls the crate. C++ and Fortran call the class and
the module, compiled with `-O2` and linked with the installed static library. A payload is one
integer. On *cloud* nearly every offer is dominated at once, which shows the fixed cost of a call:
much of that is saving the host's floating-point environment.
"""
ROOT = Path(__file__).parents[2]
SOURCES = ROOT / "benches" / "languages"
N_OFFERS = 200_000
ROUNDS = 20
WORKLOADS = [
    *(("adaptive-grid", shape, k) for shape in (front, closing) for k in OBJECTIVES),
    *((rule, front, 3) for rule in ("crowding-distance", "hypervolume")),
    *(("adaptive-grid", cloud, k) for k in OBJECTIVES),
]


def compiled(folder: Path) -> tuple[Path, Path]:
    """The C++ program and the Fortran one."""
    subprocess.run(["make", "--silent", "install-c", f"PREFIX={folder}"], cwd=ROOT, check=True)
    include, link = folder / "include", [folder / "lib" / "libpareto_archive.a", "-pthread", "-ldl"]
    for command in (
        [os.environ.get("CXX", "c++"), "-std=c++17", f"-I{include}", SOURCES / "offers.cpp"],
        [os.environ.get("FC", "gfortran"), include / "pareto_archive.f90", SOURCES / "offers.f90"],
    ):
        program = f"offers{Path(command[-1]).suffix}.out"
        subprocess.run([*command, "-O2", *link, "-o", program], cwd=folder, check=True)
    return folder / "offers.cpp.out", folder / "offers.f90.out"


def lines(folder: Path) -> Iterator[list[object]]:
    (cpp, fortran), rust = compiled(folder), built() / "offers"
    runs = [(program, "plain") for program in (rust, cpp, fortran)]
    runs += [(program, "payloads") for program in (rust, cpp)]
    samples, answers = defaultdict(list), defaultdict(set)
    # Each round takes every workload, so that a busy spell of the machine cannot cover one whole.
    for _, workload in itertools.product(range(ROUNDS), WORKLOADS):
        rule, shape, k = workload
        shape(N_OFFERS, k).tofile(folder / "points")
        for program, kind in runs:
            command = [program, folder / "points", str(k), rule, str(CAPACITY), kind]
            seconds, sum_of_ids = subprocess.check_output(command, text=True).split()
            samples[workload, (program, kind)].append(float(seconds))
            answers[workload].add(sum_of_ids)
    for workload in WORKLOADS:
        rule, shape, k = workload
        assert len(answers[workload]) == 1, "the members differ"
        plain, *others, with_payloads, from_cpp = (min(samples[workload, run]) for run in runs)
        yield [
            *(rule, shape.__name__, k, duration(plain)),
            *(beside(seconds, plain) for seconds in others),
            *(duration(with_payloads), beside(from_cpp, with_payloads)),
        ]


def beside(seconds: float, rusts: float) -> str:
    return f"{duration(seconds)} ({seconds / rusts:.2f})"


def report() -> str:
    header = ["rule", "shape", "K", "Rust", "C++", "Fortran", "Rust, payloads", "C++, payloads"]
    with tempfile.TemporaryDirectory() as folder:
        return markdown(header, lines(Path(folder)))
