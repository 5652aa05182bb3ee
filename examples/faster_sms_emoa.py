"""
A faster SMS-EMOA
=================

SMS-EMOA spends most of its time finding the individual that adds the least hypervolume. One
argument hands that step to pareto-archive. The seeded run is the same, and in five objectives it
ends much sooner. The times are those of one run, on the machine that drew the picture.
"""

import time

import matplotlib.pyplot as plt
import numpy as np
from pymoo.algorithms.moo.sms import SMSEMOA
from pymoo.problems import get_problem

from pareto_archive.integrations.pymoo import HypervolumeSurvival

algorithms = {
    "SMSEMOA()": SMSEMOA(),
    "SMSEMOA(survival=HypervolumeSurvival())": SMSEMOA(survival=HypervolumeSurvival()),
}
figure, axes = plt.subplots(figsize=(7, 4.4), layout="constrained")
for name, algorithm in algorithms.items():
    algorithm.setup(get_problem("dtlz2", n_obj=5), termination=("n_gen", 15), seed=1)
    start, seconds = time.perf_counter(), [0.0]
    while algorithm.has_next():
        algorithm.next()
        seconds.append(time.perf_counter() - start)
    axes.plot(seconds, "o-", label=f"{name}: {seconds[-1]:.1f} s")

stock, ours = (algorithm.pop.get("F") for algorithm in algorithms.values())
print("The last populations are equal:", np.array_equal(stock, ours))
axes.set(title="DTLZ2 in five objectives", xlabel="generations", ylabel="seconds")
axes.locator_params("x", integer=True)
axes.legend()
plt.show()
