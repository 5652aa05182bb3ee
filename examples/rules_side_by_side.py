"""
The rules side by side
======================

Six rules each keep up to 20 points of the same run of NSGA-II. ``compare`` measures what each loses
against the whole front, which is drawn in grey.
"""

import matplotlib.pyplot as plt
import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.optimize import minimize
from pymoo.problems import get_problem

import pareto_archive as pa

generations = []
minimize(
    get_problem("zdt1", n_var=10),
    NSGA2(pop_size=50),
    ("n_gen", 120),
    seed=1,
    callback=lambda run: generations.append(run.off.get("F")),
)
stream = np.concatenate(generations)
front = stream[pa.is_nondominated(stream)]

kinds = [pa.Hypervolume, pa.CrowdingDistance, pa.MultiLevelGrid]
kinds += [pa.AdaptiveGrid, pa.EpsilonPareto, pa.Bounded]
results = pa.compare(stream, {kind.__name__: kind(capacity=20) for kind in kinds})

figure, panels = plt.subplots(2, 3, figsize=(9, 6), sharex=True, sharey=True, layout="constrained")
for panel, result in zip(panels.flat, results, strict=True):
    panel.plot(*front.T, ".", color="0.8", markersize=3)
    panel.plot(*result.archive.points.T, "o", markersize=5)
    panel.set_title(f"{result.name}\nkeeps {result.size}, loses {result.hypervolume_lost:.1%}")
figure.supxlabel("f1")
figure.supylabel("f2")
plt.show()
