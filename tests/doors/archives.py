"""An archive, however it came by its offers."""

import pickle

import dask.dataframe as dd
import pandas as pd
import polars as pl

import pareto_archive as pa
from doors.cases import CONSTRAINTS
from pareto_archive.integrations.dask import archive_of


def asked(case, archive):
    """Each payload is its row's label."""
    rows = [int(label[1:]) for label in archive.payloads]
    members = archive.to_frame()[case.names]
    assert members.to_numpy().tolist() == case.points[rows].tolist()
    reference, tried = (
        case.labelled(case.reference, "reference"),
        case.labelled(case.candidates, "c"),
    )
    weights = case.labelled(case.weights, "weights")
    return {
        "front": rows,
        "volume": archive.hypervolume(reference),
        "gains": archive.improvement(tried, reference),
        "knee": rows[pa.knee(members, maximize=case.maximize)],
        "compromise": rows[pa.compromise(members, weights, maximize=case.maximize)],
    }


def new_archive(case):
    """Its rule has room for every row, and a reference in an order of its own."""
    rule = pa.Hypervolume(len(case.points), case.labelled(case.reference, "rule"))
    return pa.Archive(rule, maximize=case.maximize, on_invalid="skip")


def offered(archive, case, rows, use):
    frame = (pl.DataFrame if case.seed % 2 else pd.DataFrame)(case.columns(use))[rows]
    archive.extend(frame, frame["row"], CONSTRAINTS, objectives=case.shuffled(case.names, use))
    return archive


def halves(case):
    middle = len(case.points) // 2
    return slice(middle), slice(middle, None)


def one_by_one(case):
    archive, history = new_archive(case), []
    for at, (point, constraints) in enumerate(zip(case.points, case.constraints, strict=True)):
        archive.add(case.labelled(point, at), f"r{at}", constraints)
        history.append(archive.hypervolume())
    return asked(case, archive) | {"history": history}


def reopened(case, reopen):
    archive = new_archive(case)
    for use, rows in enumerate(halves(case)):
        archive = offered(reopen(archive), case, rows, use)
    return asked(case, reopen(archive))


def saved_and_loaded(archive):
    archive.save("saved")
    return pa.Archive.load("saved")


def merged(case):
    first, second = (offered(new_archive(case), case, r, use) for use, r in enumerate(halves(case)))
    first.merge(second)
    return asked(case, first)


def through_dask(case):
    frame = dd.from_pandas(pd.DataFrame(case.columns("dask")), npartitions=3)
    options = {"violation": CONSTRAINTS, "payload": "row", "on_invalid": "skip"}
    return asked(case, archive_of(frame, objectives=case.directions("dask"), **options))


DOORS = {
    "archive": one_by_one,
    "saved archive": lambda case: reopened(case, saved_and_loaded),
    "pickled archive": lambda case: reopened(case, lambda old: pickle.loads(pickle.dumps(old))),
    "merged archive": merged,
    "dask": through_dask,
}
