"""The traces in `vectors/`: they are the reference's, they miss no rule, and the product agrees."""

import json

import numpy as np
import pytest

import pareto_archive
from pareto_archive import Archive, Outcome
from pareto_archive._rules import RULES_BY_NAME
from write_vectors import FOLDER, rule_of, traces

TEXTS = {path.name: path.read_text() for path in sorted(FOLDER.glob("*.json"))}


def test_the_files_are_what_the_reference_writes():
    assert traces() == TEXTS, "run `python tests/write_vectors.py`, and delete files that it omits"


def test_every_rule_and_every_outcome_has_a_trace():
    files = list(map(json.loads, TEXTS.values()))
    assert {trace["rule"]["name"] for trace in files} == set(RULES_BY_NAME)
    outcomes = {step["outcome"] for trace in files for step in trace["steps"] if "offer" in step}
    assert outcomes == set(Outcome.__members__)


@pytest.mark.parametrize("name", TEXTS)
def test_replay(name):
    trace = json.loads(TEXTS[name])
    options = {option: trace[option] for option in ("maximize", "seed", "keep_duplicates")}
    archive = Archive(rule_of(trace["rule"], pareto_archive), **options, on_invalid="skip")
    for step in trace["steps"]:
        if "remove" in step:
            archive.remove(step["remove"])
            continue
        point, violation = list(map(float, step["offer"])), float(step.get("violation", 0))
        assert archive.add(point, violation=violation).name == step["outcome"], step
        assert archive.evicted.tolist() == step["evicted"], step
    assert archive.ids.tolist() == trace["members"]
    for attribute, expected in trace["state"].items():
        assert np.asarray(getattr(archive, attribute)).tolist() == expected, attribute
