"""
Ten objectives
==============

In ten objectives nearly every point is nondominated, and an exact hypervolume is too slow to steer
by. ``EstimatedHypervolume`` steers by an estimate, and keeps far more volume than the rules that
only spread their points.
"""

import matplotlib.pyplot as plt
import numpy as np

import pareto_archive as pa

stream = np.abs(np.random.default_rng(1).normal(size=(5000, 10)))
stream /= np.linalg.norm(stream, axis=1, keepdims=True)
reference = pa.reference_point(stream)

figure, axes = plt.subplots(figsize=(7, 4.4), layout="constrained")
offers = range(250, 5001, 250)
for kind in (pa.EstimatedHypervolume, pa.NearestNeighbor, pa.CrowdingDistance, pa.AdaptiveGrid):
    archive, estimates = pa.Archive(kind(50)), []
    for count in offers:
        archive.extend(stream[archive.offered : count])
        estimates.append(pa.estimate_hypervolume(archive.points, reference))
    values, errors = np.transpose(estimates)
    axes.plot(offers, values, ".-", label=kind.__name__)
    print(f"{kind.__name__:<21}{values[-1]:.4f} ± {errors[-1]:.4f}")
axes.set(title="50 points in ten objectives", xlabel="offers", ylabel="estimated hypervolume")
figure.legend(loc="outside lower center", ncols=2, frameon=False)
plt.show()
