"""A table of results, as the pictures are tried on."""

import numpy as np
import pandas as pd

NAMES = ["cost", "mass", "yield", "time", "noise", "power", "drag", "wear", "heat", "risk"]


def designs(n_objectives, n_rows=3000, n_kept=700):
    """Exactly `n_kept` rows are on the front. "yield" is to be maximised, and the units differ."""
    random = np.random.default_rng(0)
    front = random.dirichlet(np.full(n_objectives, 1.5), n_kept) ** 1.4
    behind = front[random.integers(n_kept, size=n_rows - n_kept)]
    behind = behind + random.exponential(0.5 / n_objectives, behind.shape)
    points = random.permutation(np.vstack([front, behind]))
    units = np.array([90_000, 40, -60, 0.004, 30, 1500, 0.3, 2e-6, 400, 1])[:n_objectives]
    starts = np.array([12_000, 3, 98, 0.001, 45, 200, 0.2, 1e-7, -50, 0])[:n_objectives]
    frame = pd.DataFrame(starts + units * points, columns=NAMES[:n_objectives])
    frame.insert(0, "design", [f"design {n}" for n in range(n_rows)])
    return frame.assign(alloy=random.choice(["steel", "brass", "tin"], n_rows))


def directions(frame):
    return {name: "max" if name == "yield" else "min" for name in NAMES if name in frame}
