"""
A run with failed evaluations
=============================

Some evaluations crash, and report a penalty of 1e10. One such point is nondominated, so a rule
that sizes its own boxes makes them wider than the whole front, and warns. Report a failure as NaN
instead, and it plays no part.
"""

import warnings

import matplotlib.pyplot as plt
import numpy as np

from pareto_archive import Archive, EpsilonPareto, Outcome

rng = np.random.default_rng(1)
x = rng.random(2000)
stream = np.column_stack([x, 1 - x**0.5])
has_failed = rng.random(2000) < 0.05

figure, panels = plt.subplots(1, 2, figsize=(9, 4), sharex=True, sharey=True, layout="constrained")
for panel, report in zip(panels, [1e10, np.nan], strict=True):
    reported = stream.copy()
    reported[has_failed, 0] = report
    reported[has_failed, 1] = 0

    archive = Archive(EpsilonPareto(capacity=30), on_invalid="skip")
    with warnings.catch_warnings(record=True) as caught:
        archive.extend(reported)
    for warning in caught:
        print(f"Warning: {warning.message}")

    good = archive.points[~has_failed[archive.ids]]
    skipped = archive.counts[Outcome.INVALID]
    panel.plot(*stream.T, ".", color="0.82", markersize=3)
    panel.plot(*good.T, "o")
    panel.set(title=f"failures as {report:g}: {len(good)} kept, {skipped} skipped", xlabel="f1")
panels[0].set_ylabel("f2")
plt.show()
