"""pymoo's NSGA-II on a constrained problem. An adaptive grid keeps the best that it evaluates."""

from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.optimize import minimize
from pymoo.problems import get_problem

from pareto_archive import AdaptiveGrid
from pareto_archive.integrations.pymoo import PymooArchive

algorithm = NSGA2(pop_size=40)
best = PymooArchive(AdaptiveGrid(20)).attach(algorithm)
minimize(get_problem("bnh"), algorithm, ("n_gen", 20), seed=1)
X, F = best.get("X", "F")
print(f"{len(F)} solutions; the first is {X[0]} with objectives {F[0]}")
