"""
The grid follows the search
===========================

Knowles and Corne's grid needs no ranges. It is laid over whatever the archive holds, so its regions
shrink as the search closes in, and it makes room in the most crowded one.
"""

import matplotlib.pyplot as plt
import numpy as np

from pareto_archive import AdaptiveGrid, Archive

# A search that starts wide and far from a quarter circle, and closes in on it.
rng = np.random.default_rng(3)
angles = rng.uniform(-0.1, 1.7, 3000).clip(0, np.pi / 2)
radii = 1 + 2.5 * np.exp(-np.arange(3000) / 400) * rng.uniform(0.8, 1, 3000)
stream = radii[:, None] * np.column_stack([np.cos(angles), np.sin(angles)])

archive = Archive(AdaptiveGrid(20, divisions=8), names=["f1", "f2"])
figure, panels = plt.subplots(1, 3, figsize=(9, 4.2), layout="constrained")
for panel, offers in zip(panels, [60, 400, 3000], strict=True):
    archive.extend(stream[archive.offered : offers])
    archive.plot(panel)
    panel.set(title=f"after {offers:,} offers", xlim=(-0.3, 3.6), ylim=(-0.3, 3.6), aspect="equal")
plt.show()
