"""
Where the grid fails to converge
================================

In three objectives the grid can move for ever, as Section 5 of Knowles and Corne's paper shows.
Only (6, 3, 1) dominates (7, 3, 2). Whenever crowding evicts the first, the second can come back and
stretch the grid. ``Hypervolume`` settles on the same offers.
"""

import matplotlib.pyplot as plt
import numpy as np

from pareto_archive import AdaptiveGrid, Archive, Hypervolume, theory

# The paper's three points, three extremes, and two crowds that compete for the other places.
space = [(6, 1, 3), (6, 3, 1), (7, 3, 2), (0, 4, 4), (5, 0, 4), (5, 4, 0)]
space += [(6 - i / 4, 3.5, 1 + i / 8) for i in range(1, 8)]
space += [(i / 4, 3.5, 4 - i / 8) for i in range(1, 8)]
print("The paper's condition for convergence holds:", theory.upper_bounds_converge(space))

offers = np.random.default_rng(1).choice(space, 2000)
figure, panels = plt.subplots(2, figsize=(7, 4.6), sharex=True, sharey=True, layout="constrained")
for panel, rule in zip(panels, [AdaptiveGrid(15, divisions=2), Hypervolume(15)], strict=True):
    archive, worst = Archive(rule), []
    for point in offers:
        archive.add(point)
        worst.append(archive.points[:, 0].max())
    panel.plot(worst, drawstyle="steps-post")
    panel.set(title=repr(rule), ylabel="worst f1 kept", ylim=(5.7, 7.3), yticks=[6, 7])
panel.set_xlabel("offers")
plt.show()
