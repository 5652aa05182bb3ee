"""pymoo's NSGA-II on a constrained problem, with an adaptive grid as its archive."""

from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.optimize import minimize
from pymoo.problems import get_problem

from pareto_archive import AdaptiveGrid
from pareto_archive.integrations.pymoo import PymooArchive

algorithm = NSGA2(pop_size=40, archive=PymooArchive(AdaptiveGrid(20)))
result = minimize(get_problem("bnh"), algorithm, ("n_gen", 20), seed=1)
X, F = result.archive.get("X", "F")
print(f"{len(F)} solutions; the first is {X[0]} with objectives {F[0]}")
