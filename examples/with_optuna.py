"""An Optuna study, of which a well-spread few of the best trials are kept."""

import optuna

from pareto_archive import AdaptiveGrid
from pareto_archive.integrations.optuna import ArchiveCallback


def gain_and_risk(trial: optuna.Trial) -> tuple[float, float]:
    x, y = trial.suggest_float("x", 0, 1), trial.suggest_float("y", 0, 1)
    return x + y, x**2 + 2 * y**2


optuna.logging.set_verbosity(optuna.logging.WARNING)
sampler = optuna.samplers.NSGAIISampler(seed=1)
study = optuna.create_study(directions=["maximize", "minimize"], sampler=sampler)
callback = ArchiveCallback(AdaptiveGrid(20))
study.optimize(gain_and_risk, n_trials=150, callbacks=[callback])
print(f"{len(callback.best_trials)} solutions; the first is {callback.best_trials[0].params}")
