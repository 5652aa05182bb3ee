"""ArchiveCallback inside seeded studies of Optuna."""

import math
import pickle

import optuna
import pytest
from optuna.trial import TrialState

from pareto_archive import AdaptiveGrid, Outcome
from pareto_archive.integrations.optuna import ArchiveCallback

optuna.logging.set_verbosity(optuna.logging.ERROR)


def objective(trial):
    x, y = trial.suggest_float("x", 0, 1), trial.suggest_float("y", 0, 1)
    return x + y, x**2 + 2 * y**2


def gap(trial):
    return [trial.params["x"] - trial.params["y"]]


def constrained(trial):
    values = objective(trial)
    if hasattr(trial, "set_constraint"):
        trial.set_constraint("gap", *gap(trial))
    else:
        # This is what a sampler of Optuna 4 does with the result of its `constraints_func`.
        trial.storage.set_trial_system_attr(trial._trial_id, "constraints", gap(trial))
    return values


def flaky(trial):
    values = objective(trial)
    if trial.number % 5 == 0:
        raise optuna.TrialPruned
    if trial.number % 5 == 1:
        raise OSError
    return (math.nan, 0) if trial.number % 5 == 2 else values


def new_study(**options):
    sampler = optuna.samplers.NSGAIISampler(population_size=10, seed=1)
    return optuna.create_study(directions=["maximize", "minimize"], sampler=sampler, **options)


@pytest.mark.parametrize("function", [objective, constrained])
def test_it_ends_with_the_studys_best_trials(function):
    study, callback = new_study(), ArchiveCallback(keep_duplicates=True)
    study.optimize(function, 80, callbacks=[callback])
    assert callback.best_trials == study.best_trials
    assert bool(callback.archive.counts[Outcome.INFEASIBLE]) == (function is constrained)
    assert callback.archive.points.tolist() == [trial.values for trial in callback.archive.payloads]
    callback[0].params.clear()
    assert all(trial.params for trial in study.trials)


def test_no_trial_is_best_until_one_is_feasible():
    study, callback = new_study(), ArchiveCallback()
    for x in 0.9, 0.6:
        study.enqueue_trial({"x": x, "y": 0.5})
    study.optimize(constrained, 2, callbacks=[callback])
    assert callback.best_trials == study.best_trials == []
    assert [trial.number for trial in callback] == [1]


def test_pruned_and_failed_trials_are_counted():
    study, callback = new_study(), ArchiveCallback()
    study.optimize(flaky, 30, catch=OSError, callbacks=[callback])
    assert (callback.archive.offered, callback.archive.counts[Outcome.INVALID]) == (30, 18)
    assert {tuple(t.values) for t in callback} == {tuple(t.values) for t in study.best_trials}


def test_infinite_values_are_kept_if_the_rule_can_take_them():
    study, callbacks = new_study(), [ArchiveCallback(), ArchiveCallback(AdaptiveGrid(5))]
    study.optimize(lambda _: (math.inf, 1), 1, callbacks=callbacks)
    assert list(map(len, callbacks)) == [1, 0]


def test_threads_offer_each_trial_once():
    study, callback = new_study(), ArchiveCallback(keep_duplicates=True)
    study.optimize(objective, 100, n_jobs=4, callbacks=[callback])
    assert callback.archive.offered == 100
    assert callback.best_trials == study.best_trials


def test_it_catches_up_with_ask_and_tell():
    study, callback = new_study(), ArchiveCallback()
    slow, quick = study.ask(), study.ask()
    study.tell(quick, [1, 1])
    study.optimize(lambda _: (2, 2), 1, callbacks=[callback])
    assert [trial.number for trial in callback] == [1, 2]
    study.tell(slow, [3, 2])
    callback(study)
    callback(study)
    assert ([trial.number for trial in callback], callback.archive.offered) == ([0, 1], 3)


def test_an_error_loses_no_later_trial():
    study, callback = new_study(), ArchiveCallback(on_invalid="raise")
    study.tell(study.ask(), state=TrialState.FAIL)
    study.tell(study.ask(), [1, 1])
    with pytest.raises(ValueError, match="no objective values"):
        callback(study)
    callback(study)
    assert [trial.number for trial in callback] == [1]


def test_a_stored_study_resumes_with_a_pickled_callback_or_a_new_one(tmp_path):
    def stored():
        backend = optuna.storages.journal.JournalFileBackend(str(tmp_path / "journal"))
        storage = optuna.storages.JournalStorage(backend)
        return new_study(storage=storage, study_name="stored", load_if_exists=True)

    kept = ArchiveCallback(AdaptiveGrid(5))
    stored().optimize(constrained, 20, callbacks=[kept])
    callbacks = [kept, pickle.loads(pickle.dumps(kept)), ArchiveCallback(AdaptiveGrid(5))]
    stored().optimize(constrained, 15, callbacks=callbacks)
    assert (len(kept), kept.archive.offered) == (5, 35)
    for callback in callbacks[1:]:
        assert callback.best_trials == kept.best_trials
        assert callback.archive.counts == kept.archive.counts


def test_another_study_is_refused():
    callback = ArchiveCallback()
    new_study().optimize(objective, 1, callbacks=[callback])
    with pytest.raises(ValueError, match="make another"):
        new_study().optimize(objective, 1, callbacks=[callback])


@pytest.mark.parametrize("n_trials", [3, 5])
def test_a_second_study_of_the_same_name_and_seed_is_refused(n_trials):
    callback, second = ArchiveCallback(), new_study(study_name="same")
    new_study(study_name="same").optimize(objective, 3, callbacks=[callback])
    second.optimize(objective, n_trials)
    with pytest.raises(ValueError, match="a second of that name; make another"):
        callback(second)
    assert callback.archive.offered == 3


def test_a_study_loaded_again_from_a_database_is_the_same_study(tmp_path):
    callback, storage = ArchiveCallback(), f"sqlite:///{tmp_path}/studies.db"
    for _ in range(2):
        study = new_study(storage=storage, study_name="stored", load_if_exists=True)
        study.optimize(objective, 2, callbacks=[callback])
    assert callback.archive.offered == 4


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("name", ["NSGAIISampler", "NSGAIIISampler", "TPESampler"])
def test_constraints_that_a_sampler_computes(name):
    sampler = getattr(optuna.samplers, name)(seed=1, constraints_func=gap)
    study = optuna.create_study(directions=["maximize", "minimize"], sampler=sampler)
    callback = ArchiveCallback()
    study.optimize(objective, 15, callbacks=[callback])
    assert callback.best_trials == study.best_trials
    assert callback.archive.counts[Outcome.INFEASIBLE] > 0


@pytest.mark.parametrize("added_after", [0, 10])
def test_a_trial_with_no_constraints_counts_as_the_study_counts_it(added_after):
    """Optuna 4 takes it as infeasible, and Optuna 5 as feasible."""
    study, callback = new_study(), ArchiveCallback()
    study.optimize(constrained, added_after, callbacks=[callback])
    study.add_trial(optuna.trial.create_trial(values=[9, -9]))
    callback(study)
    assert callback.best_trials == study.best_trials
    study.optimize(constrained, 9 - added_after // 2, callbacks=[callback])
    assert callback.best_trials == study.best_trials != []
    assert callback.archive.offered == len(study.trials)


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("name", ["NSGAIISampler", "NSGAIIISampler", "TPESampler"])
def test_it_leaves_the_search_alone(name):
    def searched(callbacks):
        options = {} if name == "TPESampler" else {"population_size": 5}
        sampler = getattr(optuna.samplers, name)(seed=1, constraints_func=gap, **options)
        study = optuna.create_study(directions=["maximize", "minimize"], sampler=sampler)
        study.optimize(objective, 20, callbacks=callbacks)
        return [trial.params for trial in study.trials]

    assert searched([ArchiveCallback()]) == searched([])
