"""A knapsack in DEAP: the least weight and the most value."""

import random

import numpy as np
from deap import algorithms, base, creator, tools

from pareto_archive import AdaptiveGrid
from pareto_archive.integrations.deap import DeapArchive, sel_nsga2

random.seed(1)
items = np.random.default_rng(1).random((30, 2))
creator.create("Fitness", base.Fitness, weights=(-1.0, 1.0))
creator.create("Knapsack", list, fitness=creator.Fitness)
toolbox = base.Toolbox()
toolbox.register("evaluate", lambda bits: (bits @ items).tolist())
toolbox.register("mate", tools.cxTwoPoint)
toolbox.register("mutate", tools.mutFlipBit, indpb=0.1)
toolbox.register("select", sel_nsga2)  # as tools.selNSGA2, but faster
population = [creator.Knapsack(random.choices([0, 1], k=30)) for _ in range(40)]

hall = DeapArchive(AdaptiveGrid(20))
algorithms.eaMuPlusLambda(population, toolbox, 40, 40, 0.6, 0.4, 20, halloffame=hall, verbose=False)
print(f"{len(hall)} solutions; the lightest has weight and value {hall[0].fitness.values}")
