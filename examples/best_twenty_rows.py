"""
The best 20 rows, by each method
================================

``select`` picks 20 of 3,000 trade-offs. Three methods seek hypervolume, which on this front favours
the edges. ``"spread"`` seeks a low IGD, the mean distance from a row to the nearest pick, and so
covers the front evenly.
"""

import matplotlib.pyplot as plt
import numpy as np

from pareto_archive import hypervolume, igd, select

front = np.abs(np.random.default_rng(1).normal(size=(3000, 3)))
front /= np.linalg.norm(front, axis=1, keepdims=True)

# The front is an eighth of a sphere, and is drawn as seen along the diagonal.
across, up = (front[:, 1] - front[:, 0]) / 2**0.5, front @ [-1, -1, 2] / 6**0.5

figure, panels = plt.subplots(2, 2, figsize=(7, 6.6), layout="constrained")
for panel, method in zip(panels.flat, ["greedy", "swap", "drop", "spread"], strict=True):
    rows = select(front, 20, reference=1.1, method=method)
    volume, distance = hypervolume(front[rows], 1.1), igd(front[rows], front)
    panel.plot(across, up, ".", color="0.82", markersize=3)
    panel.plot(across[rows], up[rows], "o", markersize=8)
    panel.set(title=f'"{method}"\nvolume {volume:.3f}, IGD {distance:.3f}', aspect="equal")
    panel.set_axis_off()
plt.show()
