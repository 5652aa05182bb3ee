"""The command, on a CSV file."""

import contextlib
import io

import numpy as np
import pandas as pd

from doors.cases import N_SELECTED
from pareto_archive._cli import main


def printed(*words):
    with contextlib.redirect_stdout(io.StringIO()) as output:
        assert main(list(words)) == 0
    return output.getvalue()


def command(case):
    pd.DataFrame(case.columns("command")).to_csv("in.csv", index=False, float_format="%.17e")
    order = case.shuffled(range(len(case.names)), "objectives")
    table = ["in.csv", "--objectives", ",".join(case.names[at] for at in order), "--skip-invalid"]
    table += ["--violation", "g1,g2", *(f"--maximize={name}" for name in case.maximize)]

    def listed(option, values):
        return f"--{option}={','.join(map(repr, values[order].tolist()))}"

    def rows_of(*words):
        frame = pd.read_csv(io.StringIO(printed(*words, *table)))
        return frame.set_axis([int(label[1:]) for label in frame["row"]])

    def ranks(*words):
        # The command leaves out the rows that it skips, and the functions rank them last.
        found = rows_of("rank", *words)["rank"]
        groups = pd.Series(case.groups if words else 0, range(len(case.points))).fillna("")
        last = found.groupby(groups).max().reindex(groups).fillna(0).to_numpy() + 1
        return found.reindex(groups.index).fillna(pd.Series(last))

    def selected(*words):
        return rows_of(
            "select", f"-k{N_SELECTED}", listed("reference", case.reference), *words
        ).index

    def volumes(*words):
        text = printed("hypervolume", listed("reference", case.reference), *words, *table)
        return list(map(float, text.split()))

    contributions = volumes("--contributions")
    assert np.flatnonzero(~np.isnan(contributions)).tolist() == case.valid
    weights = listed("weights", case.weights)
    return {
        "front": rows_of("reduce").index,
        "fronts of groups": rows_of("reduce", "--by=site").index,
        "ranks": ranks(),
        "ranks in groups": ranks("--by=site"),
        "knee": rows_of("reduce", "--pick=knee").index.item(),
        "compromise": rows_of("reduce", "--pick=compromise", weights).index.item(),
        "selection": selected(),
        "left by dropping": selected("--method=drop"),
        "volume": volumes()[0],
        "estimate": volumes("--estimate", "--rays=4096")[0],
        "contributions": np.nan_to_num(contributions),
        "history": volumes("--history"),
    }


DOORS = {"command": command}
