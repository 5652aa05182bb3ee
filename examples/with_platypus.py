"""Platypus's PAES, the algorithm that the adaptive grid was made for."""

import random

from platypus import DTLZ2, PAES

from pareto_archive import AdaptiveGrid
from pareto_archive.integrations.platypus import PlatypusArchive

random.seed(1)
algorithm = PAES(DTLZ2(3))
algorithm.archive = PlatypusArchive(AdaptiveGrid(20))
algorithm.run(1000)
print(f"{len(algorithm.result)} solutions; the first has {algorithm.result[0].objectives}")
