"""
Keep the best of a run
======================

Every evaluation of pymoo's NSGA-II is offered to an archive of 100 points. Its adaptive grid keeps
them spread over all five pieces of the front.
"""

from pathlib import Path

import matplotlib.pyplot as plt
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.optimize import minimize
from pymoo.problems import get_problem

from pareto_archive import AdaptiveGrid, Archive

archive = Archive(AdaptiveGrid(100))
minimize(
    get_problem("zdt3"),
    NSGA2(pop_size=100),
    ("n_gen", 200),
    seed=1,
    callback=lambda run: archive.extend(run.off.get("F"), payloads=run.off.get("X")),
)

print(archive)
for outcome, count in archive.counts.items():
    if count:
        print(f"  {outcome.name:<16}{count:>6}")
print(f"hypervolume up to (1.1, 1.1): {archive.hypervolume([1.1, 1.1]):.4f}")

picture = Path("out", "front.png")
picture.parent.mkdir(exist_ok=True)
archive.plot(names=["f1", "f2"]).set_title("ZDT3 in AdaptiveGrid(100)")
plt.savefig(picture, dpi=110)
print(f"saved {picture}")
