"""Whatever pandas writes gives the frame's own front, or a refusal that names the cause."""

import os
import random
import re
from collections import Counter

import pandas as pd
import pytest

from pareto_archive import Archive

N_FRAMES = int(os.environ.get("FRAMES", "60"))
NAMES = ["cost", "mass (kg)", "f1", "run time", "Größe", "yield, net", "t", "CO2"]
LABELS = [
    ["ash", "box", "cob", "dun", "elm", "fir"],
    ["Random Forest", "SVM", "k nearest", "deep net v2", "Lasso"],
    ["#1", "#2", "#red", "a", "b"],
    ["x,y", "é;ü", "=1+1", "v1.2", "%a", "//b/c"],
]
WRITERS = {
    "to_csv": lambda frame, index, header: frame.to_csv(index=index, header=header),
    "to_csv, tabs": lambda frame, index, header: frame.to_csv(sep="\t", index=index, header=header),
    "to_string": lambda frame, index, header: frame.to_string(index=index, header=header),
    "to_markdown": lambda frame, index, header: frame.to_markdown(
        index=index, headers="keys" if header else ()
    ),
}


def random_frame(rng, has_header):
    """A frame and its objectives. Their values have few digits, so that no writer rounds them."""
    n_rows, n_objectives = rng.choice([1, 2, 3, 4, 6, 12, 30]), rng.randint(2, 4)
    if not has_header:
        # Without names, only several rows can show that the first column counts them.
        n_rows = max(n_rows, 4)
    columns = [
        [rng.randint(10, 99) for _ in range(n_rows)]
        if n_rows > 2 and rng.random() < 0.2
        else [rng.randint(-400, 4000) / 4 for _ in range(n_rows)]
        for _ in range(n_objectives)
    ]
    n_numbered = rng.choice([0, 0, n_objectives, n_objectives, 2])
    names = [*range(n_numbered), *rng.sample(NAMES, n_objectives - n_numbered)]
    frame = pd.DataFrame(dict(zip(names, columns, strict=True)))
    if rng.random() < 0.4:
        labels = rng.choices(rng.choice(LABELS), k=n_rows)
        frame.insert(rng.choice([0, 0, n_objectives]), rng.choice(["name", "alloy"]), labels)
    index = rng.choice(["count", "count", "named", "words", "shuffled" if has_header else "count"])
    if index == "words":
        frame.index = [f"r{n}x" for n in range(n_rows)]
    elif index == "shuffled":
        frame.index = rng.sample(range(100), n_rows)
    elif index == "named":
        frame.index.name = rng.choice(["id", "trial", "run"])
    return frame, frame[names].to_numpy(float).tolist()


def front_of(points):
    return [
        point
        for n, point in enumerate(points)
        if point not in points[:n]
        and not any(other != point and all(map(float.__le__, other, point)) for other in points)
    ]


@pytest.mark.parametrize("writer", WRITERS)
def test_a_frame_gives_its_own_front_or_a_refusal_that_names_the_cause(cli, writer):
    endings = Counter()
    for seed in range(N_FRAMES):
        rng = random.Random(f"{writer} {seed}")
        has_index, has_header = rng.random() < 0.6, rng.random() < 0.8
        frame, points = random_frame(rng, has_header)
        text = WRITERS[writer](frame, has_index, has_header)
        result = cli(f"reduce in --state {seed}", text)
        if result.status == 0:
            found = Archive.load(str(seed)).points.tolist()
            is_told = "with the cells of a row" in result.err or "above the table" in result.err
            assert found == front_of(points) or (is_told and "#" in text), f"{text}\n{result.err}"
        else:
            message = result.refusal()
            cause = r"--header \d|--delimiter \w|has \d+ cells?, not|is not a number|no column of"
            assert re.search(cause, message), f"{text}\n{message}"
            assert "--skip-invalid" not in message, f"{text}\n{message}"
        endings[result.status] += 1
    assert endings[0] > 0.75 * N_FRAMES
