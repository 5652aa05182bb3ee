"""
From trials to one choice
=========================

An Optuna study looks for a light, stiff beam. Its table of trials gives the front, the search's
progress, and one beam to build.
"""

import matplotlib.pyplot as plt
import optuna

import pareto_archive as pa


def design_beam(trial: optuna.Trial) -> tuple[float, float]:
    material = trial.suggest_categorical("material", ["steel", "aluminium"])
    density, modulus = {"steel": (7.8, 200), "aluminium": (2.7, 70)}[material]
    width, height = trial.suggest_float("width", 1, 5), trial.suggest_float("height", 1, 9)
    if height > 4 * width:
        raise optuna.TrialPruned("it would buckle")
    return density * width * height, modulus * width * height**3 / 12


optuna.logging.set_verbosity(optuna.logging.WARNING)
sampler = optuna.samplers.NSGAIISampler(seed=1)
study = optuna.create_study(directions=["minimize", "maximize"], sampler=sampler)
study.optimize(design_beam, n_trials=200)
trials = study.trials_dataframe().rename(columns={"values_0": "mass", "values_1": "stiffness"})

# Pruned trials have no values, so they are skipped.
options = {"objectives": {"mass": "min", "stiffness": "max"}, "on_invalid": "skip"}
front = pa.nondominated_rows(trials, **options)
volumes = pa.hypervolume_history(trials, pa.reference_point(trials, **options), **options)
choice = pa.compromise(trials, {"mass": 2, "stiffness": 1}, **options)
print(f"Build trial {choice}: {study.trials[choice].params}")

figure, (left, right) = plt.subplots(1, 2, figsize=(9, 4), layout="constrained")
left.plot("mass", "stiffness", ".", data=trials, color="0.75", label="all trials")
left.plot("mass", "stiffness", "o", data=front, markersize=5, label="the front")
left.plot("mass", "stiffness", "r*", data=trials.iloc[[choice]], markersize=16, label="the choice")
left.set(title="Mass matters twice as much", xlabel="mass", ylabel="stiffness")
left.legend()
right.step(trials["number"], volumes, where="post")
right.set(title="The search levels off", xlabel="trial", ylabel="hypervolume")
plt.show()
