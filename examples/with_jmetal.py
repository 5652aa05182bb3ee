"""jMetalPy's SMPSO, whose leaders are kept in an adaptive grid."""

import numpy as np
from jmetal.algorithm.multiobjective.smpso import SMPSO
from jmetal.operator.mutation import PolynomialMutation
from jmetal.problem import Kursawe
from jmetal.util.termination_criterion import StoppingByEvaluations

from pareto_archive import AdaptiveGrid
from pareto_archive.integrations.jmetal import JMetalArchive

rng = np.random.default_rng(1)
algorithm = SMPSO(
    Kursawe(),
    swarm_size=40,
    mutation=PolynomialMutation(0.3, rng=rng),
    leaders=JMetalArchive(AdaptiveGrid(20)),
    termination_criterion=StoppingByEvaluations(4000),
    rng=rng,
)
algorithm.run()
print(f"{len(algorithm.result())} solutions; the first has {algorithm.result()[0].objectives}")
